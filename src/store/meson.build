store_sources = files('store.c')

store_uses = [core_dep, sqlite]
store_dep = declare_dependency(
  link_with: static_library('myaku-store', store_sources, dependencies: store_uses),
  dependencies: store_uses,
)

formats_sources = files('open.c')

formats_uses = [core_dep, json_glib]
formats_dep = declare_dependency(
  link_with: static_library('myaku-formats', formats_sources, dependencies: formats_uses),
  dependencies: formats_uses,
)

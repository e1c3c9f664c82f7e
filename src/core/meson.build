core_sources = files(
  'beat.c',
  'calendar.c',
  'error.c',
  'install.c',
  'measure.c',
  'packet.c',
  'person.c',
  'phrase.c',
  'role.c',
  'setup.c',
  'source.c',
  'whole-file.c',
)

core_uses = [gio, libm, declare_dependency(include_directories: src_include)]
core_dep = declare_dependency(
  link_with: static_library('myaku-core', core_sources, dependencies: core_uses),
  dependencies: core_uses,
)

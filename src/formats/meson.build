formats_sources = files(
  'bytes.c',
  'file-source.c',
  'labels.c',
  'open.c',
  'wfdb/annotations.c',
  'wfdb/header.c',
  'wfdb/packing.c',
  'wfdb/signal-file.c',
  'wfdb/wfdb.c',
)

formats_uses = [core_dep, json_glib]
formats_dep = declare_dependency(
  link_with: static_library('myaku-formats', formats_sources, dependencies: formats_uses),
  dependencies: formats_uses,
)

formats_sources = files(
  'bytes.c',
  'dates.c',
  'file-source.c',
  'labels.c',
  'open.c',
  'sheet.c',
  'text/cells.c',
  'text/clock.c',
  'text/dialect.c',
  'text/encoding.c',
  'text/grid.c',
  'text/intervals.c',
  'text/layout.c',
  'text/lines.c',
  'text/numbers.c',
  'text/rows.c',
  'text/shape.c',
  'text/text.c',
  'text/titles.c',
  'text/waveforms.c',
  'wfdb/annotations.c',
  'wfdb/header.c',
  'wfdb/packing.c',
  'wfdb/signal-file.c',
  'wfdb/wfdb.c',
)

formats_uses = [core_dep, dsp_dep, json_glib]
formats_dep = declare_dependency(
  link_with: static_library('myaku-formats', formats_sources, dependencies: formats_uses),
  dependencies: formats_uses,
)

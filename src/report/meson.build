report_sources = files(
  'ascii.c',
  'edf/annotations.c',
  'edf/plan.c',
  'edf/writer.c',
  'export.c',
  'fhir/bundle.c',
  'fhir/writer.c',
  'json-text.c',
  'pdf/course.c',
  'pdf/flow.c',
  'pdf/measure-rows.c',
  'pdf/opening.c',
  'pdf/paper-strips.c',
  'pdf/pressure.c',
  'pdf/report.c',
  'pdf/screening.c',
  'pdf/summary.c',
  'strips.c',
  'subject.c',
  'tables/csv.c',
  'tables/interval-table.c',
  'tables/results-table.c',
  'tables/spreadsheet.c',
  'tables/waveform-table.c',
)
report_sources += files('screening-tables.c', 'charts/rhythm.c')
report_sources += files('charts/pressure.c')
report_sources += files('charts/oximeter.c')
report_sources += files('chart.c', 'chart-paint.c', 'chart-scale.c')
report_sources += files('figure.c', 'charts/trend.c')

report_uses = [monitor_dep, edflib, json_glib, pangocairo, xlsxwriter]
report_dep = declare_dependency(
  link_with: static_library('myaku-report', report_sources, dependencies: report_uses),
  dependencies: report_uses,
)

report_sources = files('export.c')
report_sources += files('screening-tables.c', 'charts/rhythm.c')
report_sources += files('charts/pressure.c')
report_sources += files('chart.c', 'chart-paint.c', 'chart-scale.c')
report_sources += files('figure.c', 'charts/trend.c')

report_uses = [monitor_dep, edflib, json_glib, pangocairo]
report_dep = declare_dependency(
  link_with: static_library('myaku-report', report_sources, dependencies: report_uses),
  dependencies: report_uses,
)

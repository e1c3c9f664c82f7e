app_sources += files(
  'lane.c',
  'mark.c',
  'monitor-page.c',
  'numerals.c',
  'pacer.c',
  'sweep.c',
  'trace.c',
  'vitals-bar.c',
)
app_ui += ['monitor/lane.ui', 'monitor/monitor-page.ui', 'monitor/style.css']

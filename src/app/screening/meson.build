app_sources += files(
  'cvrr-panel.c',
  'grade-panel.c',
  'hrv-panel.c',
  'pacer.c',
  'screening-page.c',
  'guide-panel.c',
)
app_ui += [
  'screening/cvrr-panel.ui',
  'screening/grade-panel.ui',
  'screening/hrv-panel.ui',
  'screening/screening-page.ui',
  'screening/style.css',
  'screening/guide-panel.ui',
]

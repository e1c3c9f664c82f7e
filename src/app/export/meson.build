app_sources += files(
  'actions.c',
  'export-dialog.c',
  'report-preview.c',
  'results-dialog.c',
  'saving.c',
)
app_ui += [
  'export/export-dialog.ui',
  'export/report-preview.ui',
  'export/results-dialog.ui',
  'export/style.css',
]

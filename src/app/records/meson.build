app_sources += files(
  'details.c',
  'overview.c',
  'patient-picker.c',
  'questions.c',
  'recording-row.c',
  'records-page.c',
  'review-edits.c',
  'review-moves.c',
  'review-view.c',
  'strip-painter.c',
  'strip.c',
  'tape.c',
  'trends.c',
  'updater.c',
  'wording.c',
)
app_ui += [
  'records/details.ui',
  'records/patient-picker.ui',
  'records/records-page.ui',
  'records/review-view.ui',
  'records/style.css',
]

app_sources += files(
  'birth-date.c',
  'field.c',
  'patient-actions.c',
  'patient-dialog.c',
  'patient-form.c',
  'patient-list.c',
  'patient-model.c',
  'patient-row.c',
)
app_ui += [
  'patients/field.ui',
  'patients/patient-dialog.ui',
  'patients/patient-form.ui',
  'patients/patient-list.ui',
  'patients/style.css',
]

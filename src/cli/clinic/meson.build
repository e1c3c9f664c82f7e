cli_sources += files(
  'audit.c',
  'backup.c',
  'lookup.c',
  'patient-options.c',
  'patient.c',
  'recordings.c',
  'restore.c',
)

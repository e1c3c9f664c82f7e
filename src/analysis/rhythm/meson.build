analysis_sources += files(
  'breathing.c',
  'grading.c',
  'hrv-stage.c',
  'intervals.c',
  'respiration-stage.c',
  'rhythm.c',
  'run.c',
  'screening-stage.c',
  'spectrum.c',
  'time-domain.c',
)

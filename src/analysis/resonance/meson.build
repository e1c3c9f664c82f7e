analysis_sources += files(
  'deflation.c',
  'detuning.c',
  'drowsiness-stage.c',
  'lock.c',
  'oscillometry-stage.c',
  'pulse-filter.c',
  'receiver.c',
  'resonance-stage.c',
  'tuner.c',
)

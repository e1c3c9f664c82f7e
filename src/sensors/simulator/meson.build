sensors_sources += files(
  'body.c',
  'electrodes.c',
  'heart.c',
  'probe.c',
  'scenarios.c',
  'script.c',
  'simulator.c',
)

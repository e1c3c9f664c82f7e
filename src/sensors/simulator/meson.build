sensors_sources += files(
  'body.c',
  'electrodes.c',
  'heart.c',
  'probe.c',
  'resonance-cuff.c',
  'resonance.c',
  'scenarios.c',
  'script.c',
  'simulator.c',
)

waves = {'sources': files('waves.c')}
programs += {
  'beats/bench-beats': {},
  'beats/test-accuracy': waves,
  'beats/test-disturbed': waves,
  'beats/test-dsp': {},
  'beats/test-stream': waves,
}

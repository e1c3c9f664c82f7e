monitor_sources += files(
  'calibration.c',
  'clips.c',
  'cuff-log.c',
  'models.c',
  'pairing.c',
  'reading-time.c',
  'track.c',
)

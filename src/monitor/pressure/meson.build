monitor_sources += files('calibration.c', 'cuff-log.c', 'models.c', 'pairing.c', 'track.c')

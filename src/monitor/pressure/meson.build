monitor_sources += files('calibration.c')

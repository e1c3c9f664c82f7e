monitor_sources += files('alarm-stage.c')

monitor_sources += files('alarm-stage.c', 'alarm.c', 'causes.c', 'limits.c')

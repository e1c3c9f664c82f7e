cli_sources += files('alarms.c')

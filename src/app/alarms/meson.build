app_sources += files('alarm-bar.c', 'alarm-preferences.c')

app_sources += files('gain-strip.c', 'optics-preferences.c')

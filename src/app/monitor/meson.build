app_sources += files('monitor-page.c')

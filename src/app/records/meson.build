app_sources += files('records-page.c')

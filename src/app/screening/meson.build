app_sources += files('screening-page.c')

app_sources += files('pressure-page.c', 'pressure-preferences.c')

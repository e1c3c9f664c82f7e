app_sources += files('patient-list.c')

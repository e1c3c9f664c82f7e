monitor_sources += files('clinic-optics.c', 'oximeter.c', 'p-file.c')

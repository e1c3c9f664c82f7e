sensors_sources += files('simulator.c')

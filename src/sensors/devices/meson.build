sensors_sources += files('device.c')

cli_sources += files('sensors.c')
cli_sources += files('decode.c')
cli_sources += files('upload.c')

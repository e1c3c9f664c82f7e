cli_sources += files('gain.c')
cli_sources += files('oximeter.c')

cli_sources += files('cuff.c')
cli_sources += files('pressure.c')
cli_sources += files('train.c')

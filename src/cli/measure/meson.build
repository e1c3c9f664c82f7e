cli_sources += files('beats.c')
cli_sources += files('analyze.c')
cli_sources += files('record.c')

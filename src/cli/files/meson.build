cli_sources += files('info.c')
cli_sources += files('import.c')

cli_sources += files('import.c', 'info.c', 'input.c', 'tables.c')

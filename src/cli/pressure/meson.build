cli_sources += files('cuff.c', 'model.c', 'pressure.c', 'train.c', 'validation.c')

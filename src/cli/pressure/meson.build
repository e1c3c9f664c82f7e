cli_sources += files('cuff.c', 'inbox.c', 'model.c', 'pressure.c', 'train.c', 'validation.c')

app_sources += files('helpers.c', 'plot.c', 'question.c')

app_sources += files('helpers.c', 'plot.c', 'question.c')
app_sources += files('waveform.c')
app_sources += files('file-chooser.c', 'job.c')

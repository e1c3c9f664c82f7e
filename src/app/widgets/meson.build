app_sources += files('helpers.c', 'plot.c', 'question.c')
app_sources += files('readout.c', 'waveform.c')
app_ui += ['readout.ui']
app_sources += files('file-chooser.c', 'job.c')

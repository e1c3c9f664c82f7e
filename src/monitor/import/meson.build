monitor_sources += files('batch.c', 'diary.c', 'recording.c', 'roster.c')

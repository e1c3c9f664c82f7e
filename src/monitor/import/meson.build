monitor_sources += files('batch.c', 'diary.c', 'preview.c', 'recording.c', 'roster.c')

analysis_sources += files('beat-stage.c', 'condition.c')

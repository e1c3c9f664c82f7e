analysis_sources += files('beat-stage.c')

analysis_sources += files('arrival-stage.c')
analysis_sources += files('shape-stage.c')

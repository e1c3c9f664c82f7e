analysis_sources += files('resonance-stage.c')
analysis_sources += files('drowsiness-stage.c')
analysis_sources += files('oscillometry-stage.c')

analysis_sources += files('oximetry-stage.c')
analysis_sources += files('gain-stage.c')

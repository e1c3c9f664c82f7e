analysis_sources += files('oximetry-stage.c')
analysis_sources += files('gain-stage.c')
analysis_sources += files('initial-gain.c')

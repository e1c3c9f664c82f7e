analysis_sources += files('screening-stage.c')
analysis_sources += files('hrv-stage.c')
analysis_sources += files('respiration-stage.c')
analysis_sources += files('grading.c')

app_sources += files('resonance-strip.c')

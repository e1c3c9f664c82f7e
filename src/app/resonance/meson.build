app_sources += files('resonance-strip.c', 'sweep-view.c')
app_ui += ['resonance/resonance-strip.ui', 'resonance/style.css']

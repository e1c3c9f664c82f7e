app_sources += files('gain-strip.c', 'level-bar.c', 'optics-preferences.c', 'oximeter-group.c')
app_ui += [
  'optics/gain-strip.ui',
  'optics/optics-preferences.ui',
  'optics/oximeter-group.ui',
  'optics/style.css',
]

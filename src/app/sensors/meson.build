app_sources += files(
  'actions.c',
  'connect.c',
  'device-list.c',
  'device-row.c',
  'pairing.c',
  'sensor-dialog.c',
  'traffic-page.c',
  'upload.c',
)
app_ui += [
  'sensors/device-list.ui',
  'sensors/device-row.ui',
  'sensors/sensor-dialog.ui',
  'sensors/traffic-page.ui',
]

sensors_sources += files(
  'capture.c',
  'device-address.c',
  'device.c',
  'timeline.c',
  'traffic.c',
)

sensors_sources += files(
  'capture.c',
  'device-address.c',
  'device.c',
  'download.c',
  'exchange.c',
  'recognise.c',
  'scanner.c',
  'sensor-memory.c',
  'timeline.c',
  'traffic.c',
)

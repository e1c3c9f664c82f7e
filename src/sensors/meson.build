sensors_sources = files('address.c', 'name.c', 'playback.c', 'sensor.c')
subdir('links')
subdir('drivers')
subdir('devices')
subdir('simulator')

sensors_uses = [dsp_dep, formats_dep, serialport]
sensors_dep = declare_dependency(
  link_with: static_library('myaku-sensors', sensors_sources, dependencies: sensors_uses),
  dependencies: sensors_uses,
)

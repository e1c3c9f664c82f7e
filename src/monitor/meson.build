monitor_sources = files(
  'acquisition.c',
  'closing.c',
  'demo.c',
  'device-clock.c',
  'mailbox.c',
  'monitor.c',
  'noise-mask.c',
  'review.c',
  'settings.c',
  'traces.c',
  'upload.c',
  'visit.c',
)
monitor_sources += files('editing.c', 'recorded-signals.c')
subdir('alarms')
subdir('import')
subdir('optics')
subdir('pressure')

monitor_uses = [analysis_dep, sensors_dep, store_dep]
monitor_dep = declare_dependency(
  link_with: static_library('myaku-monitor', monitor_sources, dependencies: monitor_uses),
  dependencies: monitor_uses,
)

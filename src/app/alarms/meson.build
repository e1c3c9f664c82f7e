app_sources += files('alarm-bar.c', 'alarm-preferences.c', 'limit-row.c', 'notifier.c', 'siren.c')
app_ui += ['alarms/alarm-bar.ui', 'alarms/alarm-preferences.ui', 'alarms/limit-row.ui', 'alarms/style.css']

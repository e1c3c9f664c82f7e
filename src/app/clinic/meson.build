app_sources += files('actions.c', 'audit-window.c', 'restoring.c')
app_ui += ['clinic/audit-window.ui']

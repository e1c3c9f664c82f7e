app_sources += files('actions.c', 'batch-dialog.c', 'file-dialog.c', 'file-job.c')
app_ui += ['import/batch-dialog.ui', 'import/file-dialog.ui', 'import/style.css']

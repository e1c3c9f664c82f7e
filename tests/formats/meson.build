capture = {'sources': files('capture.c')}
scratch_folder = {'sources': files('scratch-folder.c')}
programs += {
  'formats/bench-readers': {},
  'formats/fuzz-recording': scratch_folder,
  'formats/fuzz-table': scratch_folder,
  'formats/test-binary': capture,
  'formats/test-dates': {},
  'formats/test-import': capture,
  'formats/test-text': capture,
  'formats/test-user-files': {},
  'formats/test-window': {'display': true},
}

exporting = {'sources': files('exporting.c')}
programs += {
  'report/bench-export': exporting + {'timeout': 900},
  'report/test-fhir': exporting + {'needs': ['node', meson.current_source_dir() / 'fhir/node_modules']},
  'report/test-pdf': exporting + {'needs': 'pdftotext'},
  'report/test-tables': exporting + {'needs': 'python:openpyxl'},
  'report/test-waveforms': exporting + {'needs': 'python:mne'},
}
programs += {'report/test-chart': {}}

exporting = {'sources': files('exporting.c')}
programs += {
  'report/bench-export': exporting + {'timeout': 900},
  'report/test-fhir': exporting,
  'report/test-pdf': exporting,
  'report/test-tables': exporting,
  'report/test-waveforms': exporting,
}
programs += {'report/test-chart': {}}

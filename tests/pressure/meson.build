pressure_helpers = {'sources': files('helpers.c')}

programs += {
  'pressure/bench-training': {},
  'pressure/fuzz-model': {},
  'pressure/fuzz-reading': {},
  'pressure/test-calibration': {},
  'pressure/test-clinic': pressure_helpers,
  'pressure/test-learning': {},
  'pressure/test-page': {'display': true},
  'pressure/test-records': pressure_helpers,
  'pressure/test-shape': pressure_helpers,
  'pressure/test-stages': pressure_helpers,
}

programs += {
  'monitor/bench-endurance': {'timeout': 900},
  'monitor/test-device-clock': {},
  'monitor/test-visit': {},
}
programs += {'monitor/test-editing': {}}

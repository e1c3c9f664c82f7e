programs += {'alarms/test-alarms': {}, 'alarms/test-limits': {}}

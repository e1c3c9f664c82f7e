programs += {'alarms/test-alarms': {}, 'alarms/test-limits': {}}
programs += {'alarms/test-window': {'display': true}}

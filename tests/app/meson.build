programs += {'app/test-export': {'display': true}}

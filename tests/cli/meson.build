programs += {'cli/test-measuring': {}}

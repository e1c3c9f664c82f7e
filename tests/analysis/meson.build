programs += {'analysis/test-analyzer': {}}

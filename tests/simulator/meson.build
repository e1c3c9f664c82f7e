programs += {'simulator/test-simulator': {}}

programs += {'core/test-core': {}}

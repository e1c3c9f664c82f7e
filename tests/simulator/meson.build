programs += {
  'simulator/test-simulator': {},
  'simulator/fuzz-address': {},
  'simulator/bench-simulator': {},
}

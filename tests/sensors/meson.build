# A test program that opens a pseudo-terminal as a serial port depends on this.
pty_shim_dep = declare_dependency(
  link_whole: static_library('pty-shim', 'pty-shim.c', 'port-list-shim.c', dependencies: [gio, serialport]),
  dependencies: dependency('dl'),
)

# Fake devices of every kind, and a tape that keeps what a sensor gives.
fakes = static_library(
  'myaku-test-fakes',
  ['fake-bluez.c', 'fake-device.c', 'frames.c', 'tape.c'],
  dependencies: support_dep,
)
fakes_dep = declare_dependency(link_with: fakes, dependencies: pty_shim_dep)
fake_bluez_needs = ['dbus-daemon', 'python:dbusmock']

programs += {
  'sensors/test-decoders': {'dependencies': fakes_dep},
  'sensors/test-dialogues': {'dependencies': fakes_dep},
  'sensors/test-streams': {'dependencies': fakes_dep},
  'sensors/test-bluetooth': {'dependencies': fakes_dep, 'needs': fake_bluez_needs},
  'sensors/test-commands': {'dependencies': fakes_dep},
  'sensors/bench-throughput': {'dependencies': fakes_dep},
  'sensors/fuzz-capture': {},
  'sensors/fuzz-drivers': {},
}

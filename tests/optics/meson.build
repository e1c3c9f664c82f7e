optics_rig = declare_dependency(
  link_with: static_library('optics-rig', 'people.c', 'rig.c', dependencies: support_dep),
)

programs += {
  'optics/test-gain': {'dependencies': [optics_rig]},
  'optics/test-oximetry': {'dependencies': [optics_rig]},
  'optics/test-commands': {},
  'optics/test-window': {'display': true},
  'optics/fuzz-p-file': {},
  'optics/bench-gain': {'dependencies': [optics_rig]},
}

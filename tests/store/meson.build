clinic_support = {
  'dependencies': declare_dependency(
    link_with: static_library('myaku-test-clinic', 'clinic.c', dependencies: support_dep),
  ),
}

programs += {
  'store/test-commands': {},
  'store/test-files': clinic_support,
  'store/test-formats': clinic_support,
  'store/test-mishaps': clinic_support,
  'store/test-recordings': clinic_support,
  'store/test-register': clinic_support,
  'store/test-window': clinic_support + {'display': true},
  'store/bench-store': clinic_support + {'timeout': 600},
  'store/fuzz-codec': {},
}

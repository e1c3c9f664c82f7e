scripts += {
  'install/test_flatpak': {},
  'install/test_installed': {'depends': installed},
}

simavr = dependency('simavr', required: false, include_type: 'system')
if has_avr_compiler and simavr.found()
  firmware_path = '-DFIRMWARE_PATH="@0@"'.format(firmware[1].full_path())
  programs += {
    'firmware/test-firmware': {
      'sources': files('board.c', 'oximeter-chip.c'),
      'dependencies': [simavr, pty_shim_dep, declare_dependency(compile_args: firmware_path)],
      'depends': firmware,
    },
  }
else
  test('firmware/test-firmware', find_program('sh'), args: ['-c', 'exit 77'], suite: 'firmware')
endif

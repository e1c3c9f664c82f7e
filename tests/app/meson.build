programs += {'app/test-export': {'display': true}}
program_path = declare_dependency(compile_args: '-DMYAKU_PATH="@0@"'.format(myaku.full_path()))
with_program = {'display': true, 'depends': myaku, 'dependencies': program_path}
programs += {
  'app/bench-monitor': {'display': true},
  'app/bench-review': {'display': true, 'timeout': 600},
  'app/test-command-line': with_program,
  'app/test-records': {'display': true},
  'app/test-window': {'display': true},
}
programs += {
  'app/test-sensors': {'display': true, 'dependencies': fakes_dep, 'needs': fake_bluez_needs},
}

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

test('app/desktop-file', find_program('desktop-file-validate'), args: desktop_file, suite: 'app')
test(
  'app/metainfo',
  find_program('appstreamcli'),
  args: ['validate', '--no-net', metainfo_file],
  suite: 'app',
)
test(
  'app/schema',
  find_program('glib-compile-schemas'),
  args: ['--strict', '--dry-run', meson.project_source_root() / 'data'],
  suite: 'app',
)
programs += {'app/test-sensors': {'display': true, 'dependencies': fakes_dep}}

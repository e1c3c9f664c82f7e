configure_file(
  output: 'paths.h',
  configuration: {
    'TEST_CLI_PATH': '"@0@"'.format(myaku_cli.full_path()),
    'TEST_DATA_DIR': '"@0@"'.format(meson.project_source_root() / '../shared/data'),
    'TEST_SOURCE_DIR': '"@0@"'.format(meson.project_source_root() / 'tests'),
  },
)

support_uses = [report_dep, declare_dependency(include_directories: '..')]
support_dep = declare_dependency(
  link_with: static_library('myaku-test-support', 'clinic.c', 'support.c', dependencies: support_uses),
  dependencies: support_uses,
)

# Each folder lists its programs in `programs`, by the name of their source file without ".c":
#
#   programs += {'store/test-backup': {}}
#   programs += {'app/bench-sweep': {'display': true}}
#
# A name that starts with "bench-" is a benchmark. One that starts with "fuzz-" is a fuzz target,
# whose cases are in the folder of the same name.
# Options: 'sources' and 'dependencies' to add;
# 'depends' on other targets; 'display' to link the window and run on a screen of its own;
# 'timeout' in seconds; 'needs', without which it is skipped (see support/needs).
programs = {}
# Likewise tests in Python, without ".py". They are given the build folder.
scripts = {}

test_environment = environment(
  {
    'DBUS_SYSTEM_BUS_ADDRESS': 'disabled:',
    'G_DEBUG': 'gc-friendly',
    'G_SLICE': 'always-malloc',
    'GIO_USE_VFS': 'local',
    'GSETTINGS_BACKEND': 'memory',
    'LC_ALL': 'C.UTF-8',
  },
)
with_display = find_program('support/with-display')
needs = find_program('support/needs')
display_needs = ['Xvfb', 'dbus-run-session']
# All that `meson install` takes from the build folder.
installed = [myaku, myaku_cli, desktop_file, metainfo_file, catalogues]

subdir('support')
subdir('core')
subdir('analysis')
subdir('beats')
subdir('resonance')
subdir('optics')
subdir('simulator')
subdir('rhythm')
subdir('alarms')
subdir('pressure')
subdir('formats')
subdir('store')
subdir('sensors')
subdir('firmware')
subdir('monitor')
subdir('report')
subdir('cli')
subdir('app')
subdir('install')
subdir('e2e')

foreach path, options : programs
  display = options.get('display', false)
  fuzzed = path.contains('/fuzz-')
  libfuzzer = fuzzed and get_option('fuzzers')
  program = executable(
    path.replace('/', '-'),
    path + '.c',
    options.get('sources', []),
    fuzzed and not libfuzzer ? 'support/replay.c' : [],
    display ? 'app/harness.c' : [],
    link_args: libfuzzer ? '-fsanitize=fuzzer' : [],
    dependencies: [support_dep, display ? app_dep : [], options.get('dependencies', [])],
  )
  settings = {
    'args': [
      options.get('needs', []),
      display ? [display_needs, '--', with_display.full_path()] : '--',
      program,
      fuzzed ? meson.current_source_dir() / path : [],
    ],
    'depends': [myaku_cli, options.get('depends', [])],
    'env': test_environment,
    'protocol': 'tap',
    'suite': path.split('/')[0],
    'timeout': options.get('timeout', 120),
  }
  if path.contains('/bench-')
    benchmark(path, needs, verbose: true, kwargs: settings)
  elif not libfuzzer
    test(path, needs, kwargs: settings)
  endif
endforeach

# Debian's own Python, which has Debian's modules.
python = ['/usr/bin/python3', '-B']
script_environment = test_environment
script_environment.set('GTK_A11Y', 'atspi')
script_environment.set('PYTHONPATH', meson.current_source_dir() / 'support')

foreach path, options : scripts
  test(
    path,
    needs,
    args: [
      python[0],
      options.get('needs', []),
      options.get('display', false) ? [display_needs, '--', with_display.full_path()] : '--',
      python,
      files(path + '.py'),
      meson.project_build_root(),
    ],
    depends: options.get('depends', []),
    env: script_environment,
    protocol: 'tap',
    suite: path.split('/')[0],
    timeout: options.get('timeout', 120),
  )
endforeach

app_sources = files(
  'accessibility.c',
  'application.c',
  'banner.c',
  'preferences.c',
  'settings.c',
  'shortcuts.c',
  'style.c',
  'window.c',
  'window-actions.c',
  'workspace.c',
  'workspace-results.c',
  'workspace-visit.c',
)
# Paths under ui/. A folder's style.css is loaded for the whole application.
app_ui = ['banner.ui', 'preferences.ui', 'shortcuts.ui', 'style.css', 'window.ui']

subdir('alarms')
subdir('clinic')
subdir('export')
subdir('import')
subdir('monitor')
subdir('optics')
subdir('patients')
subdir('pressure')
subdir('records')
subdir('resonance')
subdir('screening')
subdir('sensors')
subdir('widgets')

resource_lines = []
foreach path : app_ui
  resource_lines += '<file>ui/@0@</file>'.format(path)
endforeach
foreach path : icons
  resource_lines += '<file alias="@0@">data/@0@</file>'.format(path)
endforeach
resource_list = configure_file(
  input: 'resources.xml.in',
  output: 'resources.xml',
  configuration: {'FILES': '\n'.join(resource_lines)},
)
resources = gnome.compile_resources(
  'resources',
  resource_list,
  source_dir: meson.project_source_root(),
  c_name: 'myaku',
)

app_uses = [report_dep, gtk, adwaita]
app_dep = declare_dependency(
  # Whole, or the linker would drop the resources, which no code names.
  link_whole: static_library('myaku-app', app_sources, resources, dependencies: app_uses),
  sources: compiled_schema,
  dependencies: app_uses,
)

myaku = executable('myaku', 'main.c', dependencies: app_dep, install: true)

datadir = get_option('datadir')
translations = meson.project_source_root() / 'po'

desktop_file = i18n.merge_file(
  input: app_id + '.desktop.in',
  output: app_id + '.desktop',
  type: 'desktop',
  po_dir: translations,
  install: true,
  install_dir: datadir / 'applications',
)
metainfo_file = i18n.merge_file(
  input: app_id + '.metainfo.xml.in',
  output: app_id + '.metainfo.xml',
  po_dir: translations,
  install: true,
  install_dir: datadir / 'metainfo',
)

schema = files(app_id + '.gschema.xml')
install_data(schema, install_dir: datadir / 'glib-2.0/schemas')
compiled_schema = gnome.compile_schemas(depend_files: schema)

# All of these are built into the program; the application's own are installed too.
icons = []
foreach name : ['calipers', 'mark', 'monitor', 'pressure', 'screening', 'sensor']
  icons += 'icons/scalable/actions/myaku-@0@-symbolic.svg'.format(name)
endforeach
foreach folder, suffix : {'scalable': '.svg', 'symbolic': '-symbolic.svg'}
  icon = 'icons' / folder / 'apps' / app_id + suffix
  icons += icon
  install_data(icon, install_dir: datadir / 'icons/hicolor' / folder / 'apps')
endforeach

install_man('man/myaku.1', 'man/myaku-cli.1')

gnome.post_install(glib_compile_schemas: true)

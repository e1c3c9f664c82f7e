project(
  'myaku',
  'c',
  version: '1.0.0',
  license: 'GPL-3.0-or-later',
  meson_version: '>= 1.0.0',
  default_options: ['c_std=gnu11', 'warning_level=2', 'buildtype=debugoptimized'],
)

app_id = 'io.github.myaku.Myaku'
cc = meson.get_compiler('c')
gnome = import('gnome')
i18n = import('i18n')

libm = cc.find_library('m')
gio = dependency('gio-unix-2.0', version: '>= 2.74')
json_glib = dependency('json-glib-1.0')
gsl = dependency('gsl')
sqlite = dependency('sqlite3', version: '>= 3.40')
serialport = dependency('libserialport')
edflib = cc.find_library('edf', has_headers: 'edflib.h')
xlsxwriter = dependency('xlsxwriter')
pangocairo = dependency('pangocairo')
adwaita = dependency('libadwaita-1', version: '>= 1.2')
gtk = dependency('gtk4', version: '>= 4.8')

add_project_arguments(
  '-D_GNU_SOURCE',
  '-DGETTEXT_PACKAGE="myaku"',
  '-DMYAKU_APP_ID="@0@"'.format(app_id),
  '-DMYAKU_VERSION="@0@"'.format(meson.project_version()),
  # Pinned to Debian 12, so that newer systems neither offer nor deprecate anything.
  '-DGLIB_VERSION_MIN_REQUIRED=GLIB_VERSION_2_74',
  '-DGLIB_VERSION_MAX_ALLOWED=GLIB_VERSION_2_74',
  '-DGDK_VERSION_MIN_REQUIRED=GDK_VERSION_4_8',
  '-DGDK_VERSION_MAX_ALLOWED=GDK_VERSION_4_8',
  '-DADW_VERSION_MIN_REQUIRED=ADW_VERSION_1_2',
  cc.get_supported_arguments(
    '-fopenmp-simd', # only lets a pragma ask for vector instructions
    '-Wformat=2',
    '-Wmissing-prototypes',
    '-Wpointer-arith',
    '-Wshadow',
    '-Wstrict-prototypes',
    '-Wundef',
    '-Wvla',
    '-Wwrite-strings',
    '-Wno-missing-field-initializers',
    '-Wno-unused-parameter',
  ),
  language: 'c',
)

subdir('po')
subdir('data')
subdir('src')
if get_option('tests')
  subdir('tests')
endif

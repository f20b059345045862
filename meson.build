project(
  'moraine',
  'c',
  version: '1.0.0',
  license: 'MIT',
  meson_version: '>= 1.0.0',
  default_options: ['c_std=gnu11', 'buildtype=release', 'warning_level=1'],
)

gnome = import('gnome')
i18n = import('i18n')
cc = meson.get_compiler('c')

app_id = 'org.moraine.Moraine'
module_dir = get_option('prefix') / get_option('libdir') / 'moraine'

gdal_dep = dependency('gdal', version: '>= 3.6', required: get_option('gdal'), include_type: 'system')
assimp_dep = dependency('assimp', version: '>= 5.2', required: get_option('assimp'), include_type: 'system')

config = configuration_data()
config.set_quoted('MRN_VERSION', meson.project_version())
config.set_quoted('MRN_APP_ID', app_id)
config.set_quoted('MRN_MODULE_DIR', module_dir)
config.set_quoted('MRN_RELATIVE_MODULE_DIR', get_option('libdir') / 'moraine')
if gdal_dep.found()
  config.set_quoted('MRN_GDAL_MODULE', 'libmoraine-gdal.so')
endif
config.set('MRN_HAS_ASSIMP', assimp_dep.found())
config.set_quoted('MRN_LOCALE_DIR', get_option('prefix') / get_option('localedir'))
config.set_quoted('GETTEXT_PACKAGE', 'moraine')
configure_file(output: 'config.h', configuration: config)

add_project_arguments(
  '-D_GNU_SOURCE',
  '-DG_LOG_DOMAIN="Moraine"',
  '-DGLIB_VERSION_MIN_REQUIRED=GLIB_VERSION_2_74',
  '-DGLIB_VERSION_MAX_ALLOWED=GLIB_VERSION_2_74',
  '-DGDK_VERSION_MIN_REQUIRED=GDK_VERSION_4_8',
  '-DGDK_VERSION_MAX_ALLOWED=GDK_VERSION_4_8',
  # Fused multiply-adds would make results depend on the processor.
  '-ffp-contract=off',
  # These two let loops with square roots and comparisons be vectorised, and change no result.
  '-fno-math-errno',
  '-fno-trapping-math',
  language: 'c',
)

strict_args = cc.get_supported_arguments(
  '-Wextra',
  '-Wno-unused-parameter',
  '-Wno-missing-field-initializers',
  '-Wshadow',
  '-Wstrict-prototypes',
  '-Wmissing-prototypes',
  '-Wold-style-definition',
  '-Wformat=2',
  '-Wundef',
  '-Wvla',
  '-Wwrite-strings',
  '-Wpointer-arith',
  '-Wfloat-conversion',
)
if get_option('strict')
  strict_args += '-Werror'
endif

source_include = include_directories('.', 'src')

math_dep = cc.find_library('m', required: false)
threads_dep = dependency('threads')
gio_dep = dependency('gio-2.0', version: '>= 2.74', include_type: 'system')
gmodule_dep = dependency('gmodule-no-export-2.0', include_type: 'system')
deflate_dep = dependency('libdeflate', include_type: 'system')
zstd_dep = dependency('libzstd', include_type: 'system')
json_dep = dependency('json-glib-1.0', include_type: 'system')

subdir('src/base')
subdir('src/tiles')
subdir('src/terrain')
subdir('src/mesh')
subdir('src/io')
subdir('src/ops')
subdir('src/render')
subdir('src/cli')
if get_option('window')
  subdir('src/app')
  subdir('po')
endif
subdir('data')
# All that is installed, with what the programs look for beside them.
alias_target('programs', installed_targets)
if get_option('tests')
  subdir('tests')
endif

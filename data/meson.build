data_dir = get_option('datadir')
man_dir = get_option('mandir') / 'man1'

installed_targets = [cli_program] + gdal_modules

install_data('moraine-cli.bash', rename: 'moraine-cli', install_dir: data_dir / 'bash-completion' / 'completions')
# The manual page quotes the program's own help.
if not meson.is_cross_build()
  installed_targets += custom_target(
    input: 'moraine-cli.1.in',
    output: 'moraine-cli.1',
    command: [find_program('fill-manual'), cli_program, '@INPUT@'],
    capture: true,
    install: true,
    install_dir: man_dir,
  )
endif

if not get_option('window')
  subdir_done()
endif

install_man(configure_file(input: 'moraine.1.in', output: 'moraine.1', configuration: {'VERSION': meson.project_version()}))
install_data('moraine.bash', rename: 'moraine', install_dir: data_dir / 'bash-completion' / 'completions')
install_data('moraine.thumbnailer', install_dir: data_dir / 'thumbnailers')
install_data('icons/scalable/apps' / app_id + '.svg', install_dir: data_dir / 'icons/hicolor/scalable/apps')

schema = files(app_id + '.gschema.xml')
install_data(schema, install_dir: data_dir / 'glib-2.0' / 'schemas')
# For the build tree, and for a staged or unpacked installation, where nothing compiles the prefix's schemas.
compiled_schemas = custom_target(
  input: schema,
  output: 'gschemas.compiled',
  command: [find_program('glib-compile-schemas'), '--strict', '--targetdir', '@OUTDIR@', '@CURRENT_SOURCE_DIR@'],
  install: true,
  install_dir: data_dir / 'moraine',
)
installed_targets += [app_program, compiled_schemas, catalogues]

foreach name, kind : {
  app_id + '.desktop': ['desktop', 'applications'],
  app_id + '.metainfo.xml': ['xml', 'metainfo'],
  app_id + '.xml': ['xml', 'mime/packages'],
}
  installed_targets += i18n.merge_file(
    input: name + '.in',
    output: name,
    type: kind[0],
    po_dir: '../po',
    install: true,
    install_dir: data_dir / kind[1],
  )
endforeach

gnome.post_install(
  glib_compile_schemas: true,
  gtk_update_icon_cache: true,
  update_desktop_database: true,
  update_mime_database: true,
)

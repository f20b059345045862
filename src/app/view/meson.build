ui_folder = meson.project_source_root() / 'ui'

viewport_sources = files(
  'canvas.c',
  'display.c',
  'governor.c',
  'instruments.c',
  'navigation.c',
  'minimap.c',
  'pace.c',
  'readback.c',
  'view-menu.c',
  'viewport.c',
) + gnome.compile_resources(
  'view-resources',
  ui_folder / 'view.gresource.xml',
  source_dir: ui_folder,
  c_name: 'mrn_view',
  extra_args: '--manual-register',
)

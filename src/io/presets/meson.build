preset_sources = files(
  'folder.c',
  'instructions.c',
  'pictures.c',
  'preset-export.c',
  'preset.c',
  'targets/hterrain.c',
  'targets/terrain3d.c',
  'targets/unity.c',
  'targets/unreal.c',
)

preset_sources += gnome.compile_resources(
  'preset-resources',
  'scripts/scripts.gresource.xml',
  source_dir: 'scripts',
  c_name: 'mrn_presets',
  extra_args: '--manual-register',
)

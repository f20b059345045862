# In the order of the help and the dialogs. targets/NAME.c defines mrn_preset_NAME.
presets = [
  'unity',
  'unreal',
  'terrain3d',
  'hterrain',
  'arma',
  'beamng',
  'cities-skylines',
  'cities-skylines-2',
  'farming-simulator',
  'roblox',
  'gazebo',
  'mujoco',
  'web-tiles',
]

preset_sources = files(
  'fixed-map.c',
  'folder.c',
  'instructions.c',
  'mercator.c',
  'overlays.c',
  'pictures.c',
  'preset-export.c',
  'preset.c',
  'steps.c',
)

preset_rows = []
foreach name : presets
  preset_sources += files('targets' / name + '.c')
  preset_rows += 'ROW(@0@)'.format(name.underscorify())
endforeach
configure_file(output: 'preset-list.h', configuration: {'MRN_PRESETS(ROW)': ' '.join(preset_rows)})

preset_sources += gnome.compile_resources(
  'preset-resources',
  'scripts/scripts.gresource.xml',
  source_dir: 'scripts',
  c_name: 'mrn_presets',
  extra_args: '--manual-register',
)

desk_dep = declare_dependency(
  sources: 'desk.c',
  dependencies: [samples_dep, app_dep, dependency('gtk4-x11', include_type: 'system')],
)

foreach name : [
  'canvas',
  'export-dialog',
  'import-dialog',
  'keeping-work',
  'keyboard',
  'large-terrain',
  'layer-panel',
  'locale',
  'maps',
  'open-flow',
  'preview',
  'random-input',
  'route-tool',
  'targets',
  'terrain-menu',
  'tools',
  'viewport',
]
  program = executable(
    'test-' + name,
    'test-' + name + '.c',
    dependencies: desk_dep,
    link_args: name == 'canvas' ? '-Wl,--wrap=mrn_display_get_seconds_asleep' : [],
  )
  # The longest tests start first.
  test(name, program, suite: 'app', priority: 1, depends: [compiled_schemas, gdal_modules], kwargs: test_options)
endforeach

# These need no display.
foreach name : ['governor', 'pace', 'pen']
  program = executable('test-' + name, 'test-' + name + '.c', dependencies: app_dep)
  test(name, program, suite: 'app', kwargs: test_options)
endforeach

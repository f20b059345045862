exported_dep = declare_dependency(
  link_with: static_library('test-exported', 'exported.c', dependencies: [support_dep, io_dep]),
  dependencies: [support_dep, io_dep],
)
io_test_deps = [samples_dep, exported_dep, ops_dep]

threaded_io_tests = [
  'archive',
  'exr',
  'journal',
  'raster-writer',
  'text-grids',
  'tile-set',
  'voids',
  'weight-images',
]
other_io_tests = ['export-maps', 'export-meshes', 'export-presets', 'export-summary', 'output', 'pictures', 'project']
if gdal_dep.found()
  other_io_tests += 'gis'
endif

foreach name : threaded_io_tests + other_io_tests
  program = executable(
    'test-' + name,
    'test-' + name + '.c',
    c_args: '-DFIXTURES="@0@"'.format(meson.current_source_dir() / 'fixtures'),
    # Its test stages the failures of a disk.
    link_args: name == 'output' ? '-Wl,--wrap=pwrite64,--wrap=fsync' : [],
    dependencies: io_test_deps + (name == 'gis' ? [gdal_dep] : []),
  )
  suites = name in threaded_io_tests ? ['io', 'threads'] : ['io']
  test(name, program, suite: suites, depends: gdal_modules, kwargs: test_options)
endforeach

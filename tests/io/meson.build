exported_dep = declare_dependency(
  link_with: static_library('test-exported', 'exported.c', dependencies: [support_dep, io_dep]),
  dependencies: [support_dep, io_dep])
foreach name : ['export-maps', 'export-meshes', 'export-presets', 'export-summary', 'output']
  staged_faults = name == 'output' ? ['-Wl,--wrap=pwrite64,--wrap=fsync'] : []
  export_test = executable('test-' + name, 'test-' + name + '.c', dependencies: exported_dep, link_args: staged_faults)
  test(name, export_test, suite: 'io', depends: gdal_modules, kwargs: test_options)
endforeach # exports

foreach name : ['archive', 'exr', 'pictures', 'raster-writer', 'text-grids', 'tile-set', 'voids', 'weight-images']
  program = executable('test-' + name, 'test-' + name + '.c', dependencies: samples_dep)
  test(name, program, suite: name == 'pictures' ? 'io' : ['io', 'threads'], depends: gdal_modules, kwargs: test_options)
endforeach
if gdal_dep.found()
  program = executable('test-gis', 'test-gis.c', dependencies: [samples_dep, gdal_dep])
  test('gis', program, suite: 'io', depends: gdal_modules, kwargs: test_options)
endif

foreach name : ['journal', 'project']
  program = executable(
    'test-' + name,
    'test-' + name + '.c',
    c_args: '-DFIXTURES="@0@"'.format(meson.current_source_dir() / 'fixtures'),
    dependencies: [support_dep, ops_dep],
  )
  test(name, program, suite: ['io', 'threads'], kwargs: test_options)
endforeach

# Those that are true run under ThreadSanitizer too.
tests = {
  'archive': true,
  'endings': false,
  'packed-heights': false,
  'pictures': false,
  'points': false,
  'streaming': false,
  'text-grids': true,
  'tile-set': true,
  'voids': true,
  'weight-images': true,
}
# These have GDAL make their files, or read ours.
map_tests = gdal_dep.found() ? ['bands', 'bounds', 'georeference', 'gis', 'placing', 'sets', 'surveys'] : []
if gdal_dep.found()
  maps_dep = declare_dependency(
    link_with: static_library('test-maps', 'maps.c', dependencies: io_test_deps + [gdal_dep]),
    dependencies: [gdal_dep, hdf5_dep],
  )
endif
foreach name : map_tests
  tests += {name: false}
endforeach

foreach name, threaded : tests
  program = executable(
    'test-' + name,
    'test-' + name + '.c',
    dependencies: io_test_deps + (name in map_tests ? [maps_dep] : []),
    kwargs: io_test_options,
  )
  test(name, program, suite: threaded ? ['io', 'threads'] : ['io'], depends: gdal_modules, kwargs: test_options)
endforeach

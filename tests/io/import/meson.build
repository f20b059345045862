# Those that are true run under ThreadSanitizer too.
tests = {
  'archive': true,
  'pictures': false,
  'text-grids': true,
  'tile-set': true,
  'voids': true,
  'weight-images': true,
}
if gdal_dep.found()
  tests += {'gis': false}
endif

foreach name, threaded : tests
  program = executable(
    'test-' + name,
    'test-' + name + '.c',
    dependencies: io_test_deps + (name == 'gis' ? [gdal_dep] : []),
    kwargs: io_test_options,
  )
  test(name, program, suite: threaded ? ['io', 'threads'] : ['io'], depends: gdal_modules, kwargs: test_options)
endforeach

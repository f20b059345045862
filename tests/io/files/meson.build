output_test = executable(
  'test-output',
  'test-output.c',
  dependencies: [io_test_deps, disk_dep],
  kwargs: io_test_options,
)
test('output', output_test, suite: 'io', depends: gdal_modules, kwargs: test_options)

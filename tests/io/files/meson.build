output_test = executable(
  'test-output',
  'test-output.c',
  # It stages the failures of a disk.
  link_args: '-Wl,--wrap=pwrite64,--wrap=fsync',
  dependencies: io_test_deps,
  kwargs: io_test_options,
)
test('output', output_test, suite: 'io', depends: gdal_modules, kwargs: test_options)

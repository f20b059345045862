# Those that are true run under ThreadSanitizer too.
tests = {
  'crash': false,
  'journal': true,
  'large-project': true,
  'project': false,
}

foreach name, threaded : tests
  program = executable(
    'test-' + name,
    'test-' + name + '.c',
    dependencies: [io_test_deps, disk_dep],
    kwargs: io_test_options,
  )
  test(name, program, suite: threaded ? ['io', 'threads'] : ['io'], depends: gdal_modules, kwargs: test_options)
endforeach

# Those that are true run under ThreadSanitizer too.
tests = {
  'export-extremes': false,
  'export-large': false,
  'export-leftovers': false,
  'export-maps': false,
  'export-meshes': false,
  'export-presets': false,
  'export-summary': false,
  'export-targets': false,
}

foreach name, threaded : tests
  program = executable(
    'test-' + name,
    'test-' + name + '.c',
    dependencies: [io_test_deps, extremes_dep],
    kwargs: io_test_options,
  )
  test(name, program, suite: threaded ? ['io', 'threads'] : ['io'], depends: gdal_modules, kwargs: test_options)
endforeach

foreach name : gdal_dep.found() ? ['geojson', 'networks', 'outlines', 'vector-files'] : []
  program = executable(
    'test-' + name,
    'test-' + name + '.c',
    c_args: '-DFIXTURES="@0@"'.format(meson.project_source_root() / 'tests/io/fixtures'),
    dependencies: [support_dep, ops_dep, gdal_dep],
  )
  test(name, program, suite: 'ops', depends: gdal_modules, kwargs: test_options)
endforeach

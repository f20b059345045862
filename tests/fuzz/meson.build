foreach name : [
  'headerless',
  'journal',
  'las',
  'picture',
  'png',
  'project',
  'script',
  'sidecar',
  'text',
  'vrt',
]
  program = executable(
    'fuzz-' + name,
    ['fuzz-' + name + '.c', 'main.c'],
    c_args: [
      get_option('fuzz') ? '-DWITH_LIBFUZZER' : '-DFINDINGS="@0@"'.format(meson.current_source_dir() / 'findings' / name),
      io_test_options['c_args'],
    ],
    link_args: get_option('fuzz') ? '-fsanitize=fuzzer' : [],
    dependencies: [samples_dep, ops_dep],
  )
  if not get_option('fuzz')
    test('fuzz-' + name, program, suite: 'fuzz', depends: gdal_modules, kwargs: test_options)
  endif
endforeach

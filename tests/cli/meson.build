
render_test = executable('test-render', 'test-render.c', dependencies: [support_dep, io_dep])
test('render', render_test, args: cli_program, suite: 'cli', kwargs: test_options)

foreach name : ['commands', 'manual']
  script = find_program('test-' + name + '.sh')
  test(name, script, args: cli_program, suite: 'cli', depends: gdal_modules, kwargs: test_options)
endforeach

if gdal_dep.found()
  program = executable('test-confinement', 'test-confinement.c', dependencies: [support_dep, io_dep])
  test('confinement', program, args: cli_program, suite: 'cli', depends: gdal_modules, kwargs: test_options)
endif

subdir('filters')
subdir('nature')

foreach name : ['brushes', 'layers', 'materials', 'properties', 'script', 'stroke']
  program = executable('test-' + name, 'test-' + name + '.c', dependencies: [support_dep, ops_dep])
  test(name, program, suite: ['ops', 'threads'], kwargs: test_options)
endforeach

foreach name : ['blur', 'grid']
  program = executable('test-' + name, 'test-' + name + '.c', dependencies: support_dep)
  test(name, program, suite: ['tiles', 'threads'], kwargs: test_options)
endforeach

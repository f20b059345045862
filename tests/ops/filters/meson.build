foreach name : ['filters', 'rearrange']
  program = executable('test-' + name, 'test-' + name + '.c', dependencies: [support_dep, ops_dep])
  test(name, program, suite: 'nature', kwargs: test_options)
endforeach

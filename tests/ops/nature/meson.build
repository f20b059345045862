foreach name : ['amplify', 'drainage', 'erode', 'generate', 'promises', 'rock', 'shaping', 'thermal', 'valley-floors']
  program = executable('test-' + name, 'test-' + name + '.c', dependencies: [support_dep, ops_dep])
  suites = name in ['drainage', 'promises'] ? ['nature', 'threads'] : ['nature']
  test(name, program, suite: suites, kwargs: test_options)
endforeach

foreach name : ['blur', 'grid', 'overview', 'store']
  program = executable('test-' + name, 'test-' + name + '.c', dependencies: [support_dep, disk_dep])
  test(name, program, suite: ['tiles', 'threads'], kwargs: test_options)
endforeach

program = executable('test-rearrange', 'test-rearrange.c', dependencies: [support_dep, ops_dep])
test('rearrange', program, suite: 'nature', kwargs: test_options)
program = executable('test-resize', 'test-resize.c', dependencies: [support_dep, ops_dep])
test('resize', program, suite: 'ops', kwargs: test_options)

program = executable('test-rearrange', 'test-rearrange.c', dependencies: [support_dep, ops_dep])
test('rearrange', program, suite: 'nature', kwargs: test_options)

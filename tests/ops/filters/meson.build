program = executable('test-filters', 'test-filters.c', dependencies: [support_dep, ops_dep])
test('filters', program, suite: 'nature', kwargs: test_options)

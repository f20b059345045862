program = executable('test-route', 'test-route.c', dependencies: [support_dep, ops_dep])
test('route', program, suite: 'ops', kwargs: test_options)

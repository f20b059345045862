adaptive_test = executable('test-adaptive', 'test-adaptive.c', dependencies: [support_dep, mesh_dep])
test('adaptive', adaptive_test, suite: ['mesh', 'threads'], kwargs: test_options)

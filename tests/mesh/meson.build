adaptive_test = executable('test-adaptive', 'test-adaptive.c', dependencies: [support_dep, mesh_dep])
test('adaptive', adaptive_test, suite: ['mesh', 'threads'], kwargs: test_options)

strip_test = executable('test-strip', 'test-strip.c', dependencies: mesh_dep)
test('strip', strip_test, suite: 'mesh', kwargs: test_options)


render_test = executable('test-render', 'test-render.c', dependencies: [support_dep, io_dep])
test('render', render_test, args: cli_program, suite: 'cli', kwargs: test_options)

export_dialog_test = executable('test-export-dialog', 'test-export-dialog.c', dependencies: [support_dep, app_dep])
test('export-dialog', export_dialog_test, suite: 'app', kwargs: test_options)

desk_dep = declare_dependency(
  sources: 'desk.c',
  dependencies: [samples_dep, app_dep, dependency('gtk4-x11', include_type: 'system')],
)

foreach name : [
  'export-dialog',
  'import-dialog',
  'keeping-work',
  'keyboard',
  'open-flow',
  'preview',
  'random-input',
  'terrain-menu',
  'tools',
  'viewport',
]
  program = executable('test-' + name, 'test-' + name + '.c', dependencies: desk_dep)
  # The longest tests start first.
  test(name, program, suite: 'app', priority: 1, depends: [compiled_schemas, gdal_modules], kwargs: test_options)
endforeach

export_dialog_test = executable('test-export-dialog', 'test-export-dialog.c', dependencies: [support_dep, app_dep])
test('export-dialog', export_dialog_test, suite: 'app', kwargs: test_options)

import_dialog_test = executable('test-import-dialog', 'test-import-dialog.c', dependencies: [samples_dep, app_dep])
test('import-dialog', import_dialog_test, suite: 'app', kwargs: test_options)
open_flow_test = executable('test-open-flow', 'test-open-flow.c', dependencies: [samples_dep, desk_dep])
test('open-flow', open_flow_test, suite: 'app', depends: compiled_schemas, kwargs: test_options)

foreach name : ['preview', 'terrain-menu']
  program = executable('test-' + name, 'test-' + name + '.c', dependencies: [support_dep, app_dep])
  test(name, program, suite: 'app', depends: compiled_schemas, kwargs: test_options)
endforeach
locale_test = executable('test-locale', 'test-locale.c', dependencies: desk_dep)
test('locale', locale_test, suite: 'app', depends: compiled_schemas, kwargs: test_options)
viewport_test = executable('test-viewport', 'test-viewport.c', dependencies: desk_dep)
test('viewport', viewport_test, suite: 'app', depends: compiled_schemas, kwargs: test_options)

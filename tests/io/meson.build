exported_dep = declare_dependency(
  link_with: static_library('test-exported', 'exported.c', dependencies: [support_dep, io_dep]),
  dependencies: [support_dep, io_dep],
)
io_test_options = {
  'c_args': '-DFIXTURES="@0@"'.format(meson.current_source_dir() / 'fixtures'),
  'include_directories': include_directories('.'),
}
io_test_deps = [samples_dep, exported_dep, ops_dep, dependency('libzip', include_type: 'system')]

subdir('export')
subdir('files')
subdir('formats')
subdir('import')
subdir('project')

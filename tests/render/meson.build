studio_dep = declare_dependency(
  link_with: static_library('test-studio', 'studio.c', dependencies: [support_dep, render_dep]),
  dependencies: [support_dep, render_dep],
)

foreach name : [
  'methods',
  'picture',
  'saved-view',
  'scene',
]
  program = executable('test-' + name, 'test-' + name + '.c', dependencies: studio_dep)
  test(name, program, suite: 'render', kwargs: test_options)
endforeach

studio_dep = declare_dependency(
  link_with: static_library('test-studio', 'studio.c', dependencies: [support_dep, render_dep]),
  dependencies: [support_dep, render_dep],
)

# Under another name, Mesa's software renderer is used as a GPU is. It leaks that name, and its
# anisotropic filter is too slow.
as_gpu = [
  'force_gl_renderer=GPU',
  'LSAN_OPTIONS=detect_leaks=0',
  'MESA_EXTENSION_OVERRIDE=-GL_EXT_texture_filter_anisotropic',
]

foreach name : [
  'frames',
  'methods',
  'picture',
  'saved-view',
  'scene',
]
  program = executable('test-' + name, 'test-' + name + '.c', dependencies: studio_dep)
  test(name, program, suite: 'render', kwargs: test_options)
  if name in ['frames', 'picture']
    test(name + '-as-gpu', find_program('env'), args: [as_gpu, program], suite: 'render', kwargs: test_options)
  endif
endforeach

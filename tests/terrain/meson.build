foreach name : [
  'detail-texture',
  'document',
  'pyramid',
  'resample',
]
  program = executable('test-' + name, 'test-' + name + '.c', dependencies: support_dep)
  test(name, program, suite: 'terrain', kwargs: test_options)
endforeach

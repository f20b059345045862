subdir('filters')
subdir('grid')
subdir('live')
subdir('nature')
subdir('route')
subdir('vectors')

foreach name : ['brushes', 'edits', 'layers', 'limits', 'materials', 'paging', 'properties', 'script', 'stroke', 'worker']
  program = executable('test-' + name, 'test-' + name + '.c', dependencies: extremes_dep)
  # These take minutes under ThreadSanitizer, and the others start the same threads.
  test(name, program, suite: name in ['edits', 'limits', 'paging', 'properties'] ? 'ops' : ['ops', 'threads'], kwargs: test_options)
endforeach

# A sanitizer reserves its heap in advance, which puts it outside an address-space limit.
if get_option('b_sanitize') == 'none'
  memory_test = executable('test-memory', 'test-memory.c', dependencies: [support_dep, ops_dep])
  test('memory', memory_test, suite: 'ops', kwargs: test_options)
endif

foreach name : ['live-layers', 'live-properties', 'paint-layers', 'place']
  program = executable('test-' + name, 'test-' + name + '.c', dependencies: [extremes_dep, samples_dep])
  test(name, program, suite: name.startswith('live-') ? 'ops' : ['ops', 'threads'], kwargs: test_options)
endforeach

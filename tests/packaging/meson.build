foreach name : ['clone', 'package']
  test(
    name,
    find_program('test-' + name + '.sh'),
    args: meson.project_build_root(),
    depends: installed_targets,
    suite: 'packaging',
    # The clone's build is the longest test, so it starts first.
    priority: 1,
    kwargs: test_options + {'timeout': 900},
  )
endforeach

mesh_readers = []
if assimp_dep.found()
  mesh_readers += executable(
    'moraine-mesh-reader',
    'mesh-reader.c',
    c_args: strict_args,
    include_directories: source_include,
    dependencies: assimp_dep,
    # A sanitizer's shadow memory would not fit in the limit that it sets itself.
    override_options: ['b_sanitize=none'],
    install: true,
    install_dir: module_dir,
  )
endif

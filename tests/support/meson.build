support_dep = declare_dependency(
  link_with: static_library(
    'test-support',
    files(
      'ground.c',
      'scratch.c',
      'surface.c',
    ),
    include_directories: include_directories('..'),
    dependencies: terrain_dep,
  ),
  include_directories: include_directories('..'),
  dependencies: terrain_dep,
)

samples_dep = declare_dependency(
  link_with: static_library('test-samples', 'samples.c', dependencies: [support_dep, io_dep]),
  dependencies: [support_dep, io_dep],
)

extremes_dep = declare_dependency(
  link_with: static_library('test-extremes', 'extremes.c', dependencies: [support_dep, ops_dep]),
  dependencies: [support_dep, ops_dep],
)

disk_dep = declare_dependency(
  link_with: static_library('test-disk', 'disk.c', dependencies: support_dep),
  link_args: '-Wl,--wrap=pwrite64,--wrap=fsync,--wrap=fdatasync,--wrap=ftruncate64',
)

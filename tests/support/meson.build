glib_order = static_library('test-glib-order', 'glib-order.c', dependencies: [terrain_dep, dependency('dl')])

support_dep = declare_dependency(
  link_whole: get_option('b_sanitize') == 'thread' ? glib_order : [],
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

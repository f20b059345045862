terrain_deps = [gio_dep, math_dep, threads_dep]

terrain_lib = static_library(
  'moraine-terrain',
  files(
    'change.c',
    'detail-texture.c',
    'document.c',
    'error.c',
    'grid-access.c',
    'grid.c',
    'layers.c',
    'mask.c',
    'material.c',
    'memory.c',
    'normals.c',
    'number.c',
    'parallel.c',
    'pick.c',
    'progress.c',
    'pyramid.c',
    'resample.c',
    'spline-draw.c',
    'spline-trace.c',
    'terrain.c',
    'weights.c',
  ),
  include_directories: source_include,
  c_args: strict_args,
  dependencies: terrain_deps,
)

terrain_dep = declare_dependency(
  link_with: terrain_lib,
  include_directories: source_include,
  dependencies: terrain_deps,
)

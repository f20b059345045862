tiles_sources = files(
  'grid-access.c',
  'grid.c',
  'resample.c',
)

tiles_lib = static_library('moraine-tiles', tiles_sources, c_args: strict_args, dependencies: base_dep)
tiles_dep = declare_dependency(link_with: tiles_lib, dependencies: base_dep)

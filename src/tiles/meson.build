tiles_sources = files(
  'blur-binomial.c',
  'blur-box.c',
  'blur-gaussian.c',
  'grid-access.c',
  'grid.c',
  'resample.c',
)

tiles_lib = static_library('moraine-tiles', tiles_sources, c_args: strict_args, dependencies: base_dep)
tiles_dep = declare_dependency(link_with: tiles_lib, dependencies: base_dep)

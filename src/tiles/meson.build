tiles_sources = files(
  'blur-binomial.c',
  'blur-box.c',
  'blur-gaussian.c',
  'bounds.c',
  'grid-access.c',
  'grid.c',
  'lineage.c',
  'overview.c',
  'resample.c',
  'store/pool.c',
  'store/store.c',
  'store/swap.c',
  'store/tile-codec.c',
  'store/tile-file.c',
  'store/tile.c',
)

tiles_deps = [base_dep, deflate_dep, zstd_dep]

tiles_lib = static_library('moraine-tiles', tiles_sources, c_args: strict_args, dependencies: tiles_deps)
tiles_dep = declare_dependency(link_with: tiles_lib, dependencies: tiles_deps)

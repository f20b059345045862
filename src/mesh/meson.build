mesh_sources = files(
  'adaptive.c',
  'block.c',
  'cut-grid.c',
  'density.c',
  'face-scan.c',
  'holes.c',
  'mesh.c',
  'paged-list.c',
  'solid.c',
  'triangulation.c',
  'strip.c',
)

mesh_lib = static_library('moraine-mesh', mesh_sources, c_args: strict_args, dependencies: terrain_dep)
mesh_dep = declare_dependency(link_with: mesh_lib, dependencies: terrain_dep)

mesh_sources = files(
  'mesh.c',
  'strip.c',
)

mesh_lib = static_library('moraine-mesh', mesh_sources, c_args: strict_args, dependencies: terrain_dep)
mesh_dep = declare_dependency(link_with: mesh_lib, dependencies: terrain_dep)

io_sources = files(
  'export-job.c',
  'export-options.c',
  'export.c',
  'maps/map-export.c',
  'maps/map.c',
  'meshes/glb.c',
  'meshes/mesh-export.c',
  'meshes/mesh-file.c',
  'meshes/obj.c',
  'meshes/ply.c',
  'meshes/records.c',
  'meshes/stl.c',
  'output.c',
)

io_deps = [
  terrain_dep,
  mesh_dep,
  json_dep,
]

io_lib = static_library('moraine-io', io_sources, c_args: strict_args, dependencies: io_deps)
io_dep = declare_dependency(link_with: io_lib, dependencies: io_deps)

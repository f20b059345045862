io_sources = files(
  'decoding.c',
  'export-job.c',
  'export-options.c',
  'export.c',
  'formats/bands.c',
  'formats/formats.c',
  'formats/headerless-detect.c',
  'formats/headerless.c',
  'formats/png-read.c',
  'formats/png-write.c',
  'import-meaning.c',
  'import-options.c',
  'import.c',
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
  'picture.c',
  'source.c',
  'stamp.c',
  'text.c',
  'voids.c',
)

io_deps = [
  terrain_dep,
  mesh_dep,
  json_dep,
  dependency('libpng', include_type: 'system'),
  dependency('libdeflate', include_type: 'system'),
  dependency('zlib', include_type: 'system'),
]

io_lib = static_library('moraine-io', io_sources, c_args: strict_args, dependencies: io_deps)
io_dep = declare_dependency(link_with: io_lib, dependencies: io_deps)

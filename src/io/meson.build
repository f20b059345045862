io_sources = files(
  'output.c',
)

io_deps = [
  terrain_dep,
  json_dep,
]

io_lib = static_library('moraine-io', io_sources, c_args: strict_args, dependencies: io_deps)
io_dep = declare_dependency(link_with: io_lib, dependencies: io_deps)

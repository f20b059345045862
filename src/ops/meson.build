ops_sources = files(
  'brushes/raise.c',
  'document/history.c',
  'mask-parameters.c',
  'operation-apply.c',
  'operation-line.c',
  'operation.c',
  'parameter.c',
  'script.c',
  'stroke/relief.c',
  'stroke/stroke-parameters.c',
  'stroke/stroke.c',
  'stroke/surface.c',
  'stroke/tip.c',
  'table.c',
)

ops_lib = static_library('moraine-ops', ops_sources, c_args: strict_args, dependencies: io_dep)
ops_dep = declare_dependency(link_with: ops_lib, dependencies: io_dep)

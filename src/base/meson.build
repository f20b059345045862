base_deps = [gio_dep, math_dep, threads_dep]

base_lib = static_library(
  'moraine-base',
  files(
    'descriptor.c',
    'error.c',
    'fault.c',
    'loan.c',
    'memory.c',
    'nameless-file.c',
    'number.c',
    'parallel.c',
    'progress.c',
  ),
  include_directories: source_include,
  c_args: strict_args,
  dependencies: base_deps,
)

base_dep = declare_dependency(
  link_with: base_lib,
  include_directories: source_include,
  dependencies: base_deps,
)

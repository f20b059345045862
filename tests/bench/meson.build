export_bench = executable('bench-export', 'bench-export.c', dependencies: [support_dep, io_dep])
benchmark('export', export_bench, args: cli_program, timeout: 900, verbose: true)

scalar_landform = static_library(
  'scalar-landform',
  '../../src/ops/nature/landform.c',
  c_args: [
    '-fno-tree-vectorize',
    '-fno-tree-slp-vectorize',
    '-Dmrn_landform_generate=scalar_landform_generate',
    '-Dmrn_landform_natural_relief=scalar_landform_natural_relief',
  ],
  dependencies: terrain_dep,
)
bench_nature = executable('bench-nature', 'bench-nature.c', link_with: scalar_landform, dependencies: ops_dep)
benchmark('nature', bench_nature, timeout: 600)

import_bench = executable('bench-import', 'bench-import.c', dependencies: samples_dep)
benchmark('import', import_bench, args: cli_program, depends: gdal_modules, timeout: 900, verbose: true)

view_bench = executable('bench-view', 'bench-view.c', dependencies: [support_dep, ops_dep, render_dep])
benchmark('view', view_bench, timeout: 900, verbose: true)
brushes_bench = executable('bench-brushes', 'bench-brushes.c', dependencies: [support_dep, ops_dep])
benchmark('brushes', brushes_bench, timeout: 900, verbose: true)

scaling_bench = executable('bench-scaling', 'bench-scaling.c', dependencies: support_dep)
benchmark('scaling', scaling_bench, args: cli_program, timeout: 900, verbose: true)
if get_option('window')
  window_bench = executable('bench-window', 'bench-window.c', dependencies: desk_dep)
  benchmark('window', window_bench, env: test_env, depends: compiled_schemas, timeout: 300, verbose: true)
endif

# The generators as they would be without vector instructions.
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

bench_options = {'depends': gdal_modules, 'timeout': 900, 'verbose': true}

foreach name : ['brushes', 'export', 'import', 'live', 'nature', 'route', 'scaling', 'shaping', 'store', 'view']
  program = executable(
    'bench-' + name,
    'bench-' + name + '.c',
    link_with: scalar_landform,
    dependencies: [samples_dep, ops_dep, render_dep],
  )
  runs_commands = name in ['export', 'import', 'scaling', 'store']
  benchmark(name, program, args: runs_commands ? cli_program : [], kwargs: bench_options)
endforeach

if gdal_dep.found()
  program = executable('bench-places', 'bench-places.c', dependencies: support_dep)
  benchmark('places', program, args: cli_program, kwargs: bench_options)
endif

if get_option('window')
  program = executable('bench-window', 'bench-window.c', dependencies: desk_dep)
  benchmark('window', program, env: test_env, depends: compiled_schemas, timeout: 900, verbose: true)
endif

export_bench = executable('bench-export', 'bench-export.c', dependencies: [support_dep, io_dep])
benchmark('export', export_bench, args: cli_program, timeout: 900, verbose: true)

cli_sources = files(
  'command.c',
  'convert-command.c',
  'info-command.c',
  'input-options.c',
  'main.c',
  'operations-command.c',
  'output-options.c',
  'presets-command.c',
  'render-command.c',
  'terminal.c',
  'thumbnail-command.c',
  'view-options.c',
)

cli_deps = [
  ops_dep,
  render_dep,
]

cli_program = executable('moraine-cli', cli_sources, c_args: strict_args, dependencies: cli_deps, install: true)

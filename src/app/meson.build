subdir('view')

app_sources = files(
  'application.c',
  'controls/curve-field.c',
  'controls/labeled-row.c',
  'controls/number-entry.c',
  'controls/number-text.c',
  'controls/parameter-controls.c',
  'controls/parameter-row.c',
  'controls/slider-field.c',
  'dialogs.c',
  'export/export-dialog.c',
  'export/export-preview.c',
  'export/export-targets.c',
  'export/steps-window.c',
  'flows/export-flow.c',
  'flows/open-flow.c',
  'flows/recovery-flow.c',
  'flows/save-flow.c',
  'import/import-dialog.c',
  'import/import-part.c',
  'import/import-preview.c',
  'import/import-reading.c',
  'job.c',
  'layers/layer-actions.c',
  'layers/layer-details.c',
  'layers/layer-panel.c',
  'layers/layer-row.c',
  'layers/layer-thumbnail.c',
  'layers/live-edit.c',
  'panels/history-panel.c',
  'panels/material-panel.c',
  'panels/material-thumbnail.c',
  'panels/preset-list.c',
  'panels/road-figures.c',
  'panels/status-bar.c',
  'panels/terrain-panel.c',
  'panels/tool-panel.c',
  'preferences.c',
  'session-edit.c',
  'session.c',
  'settings.c',
  'terrain/new-dialog.c',
  'terrain/operation-panel.c',
  'terrain/preview.c',
  'terrain/terrain-menu.c',
  'terrain/thumbnail.c',
  'tools/brush-tool.c',
  'tools/handles.c',
  'tools/pen.c',
  'tools/presets.c',
  'tools/spline-edit.c',
  'tools/spline-tool.c',
  'tools/tool-input.c',
  'tools/tool.c',
  'tools/toolbox.c',
  'wakeup.c',
  'window-actions.c',
  'window.c',
)

app_resources = gnome.compile_resources(
  'app-resources',
  ui_folder / 'moraine.gresource.xml',
  source_dir: [ui_folder, meson.project_source_root() / 'data'],
  c_name: 'mrn_app',
)

app_deps = [ops_dep, render_dep, dependency('gtk4', version: '>= 4.8', include_type: 'system')]

app_lib = static_library(
  'moraine-app',
  app_sources,
  viewport_sources,
  app_resources,
  c_args: strict_args,
  dependencies: app_deps,
)
# Whole, because nothing refers to the resources by name.
app_dep = declare_dependency(link_whole: app_lib, dependencies: app_deps)

app_program = executable('moraine', 'main.c', c_args: strict_args, dependencies: app_dep, install: true)

shader_folder = meson.project_source_root() / 'shaders'
shader_resources = gnome.compile_resources(
  'shader-resources',
  shader_folder / 'shaders.gresource.xml',
  source_dir: shader_folder,
  c_name: 'mrn_shaders',
  extra_args: '--manual-register',
)

render_sources = files(
  'camera.c',
  'gl.c',
  'heap.c',
  'lens.c',
  'lod/bintree.c',
  'lod/blocks.c',
  'lod/brute.c',
  'lod/clipmap.c',
  'lod/full-grid.c',
  'lod/method.c',
  'lod/patches.c',
  'lod/quadtree.c',
  'lod/roam.c',
  'lod/strips.c',
  'morph.c',
  'offscreen.c',
  'passes/mark-painter.c',
  'passes/picture.c',
  'passes/rasterizer.c',
  'passes/walls.c',
  'renderer.c',
  'saved-view.c',
  'scene.c',
  'settings.c',
  'shading/baked.c',
  'shading/ground-textures.c',
  'shading/light-bake.c',
  'shading/light.c',
  'shading/pages.c',
  'shading/uniforms.c',
  'stopwatch.c',
)

render_deps = [
  terrain_dep,
  mesh_dep,
  dependency('epoxy', include_type: 'system'),
  # Only its inline functions are used.
  dependency('cglm', include_type: 'system').partial_dependency(compile_args: true, includes: true),
]

render_lib = static_library(
  'moraine-render',
  render_sources,
  shader_resources,
  c_args: strict_args,
  dependencies: render_deps,
)
render_dep = declare_dependency(link_with: render_lib, dependencies: render_deps)

terrain_sources = files(
  'change.c',
  'detail-texture.c',
  'document.c',
  'edit.c',
  'georeference.c',
  'hillshade.c',
  'layer-traces.c',
  'layers.c',
  'mask.c',
  'material.c',
  'normals.c',
  'pick.c',
  'pyramid.c',
  'resample.c',
  'spline-draw.c',
  'spline-trace.c',
  'terrain.c',
  'validate.c',
  'weights.c',
)

terrain_lib = static_library('moraine-terrain', terrain_sources, c_args: strict_args, dependencies: tiles_dep)
terrain_dep = declare_dependency(link_with: terrain_lib, dependencies: tiles_dep)

terrain_sources = files(
  'change.c',
  'detail-texture.c',
  'document.c',
  'georeference.c',
  'hillshade.c',
  'layers/edit.c',
  'layers/layer-traces.c',
  'layers/layer.c',
  'layers/layers.c',
  'layers/spline-draw.c',
  'layers/spline-trace.c',
  'masks/mask.c',
  'masks/masking.c',
  'masks/survey.c',
  'material.c',
  'normals.c',
  'pick.c',
  'pyramid.c',
  'resample.c',
  'terrain.c',
  'validate.c',
  'weights.c',
)

terrain_lib = static_library('moraine-terrain', terrain_sources, c_args: strict_args, dependencies: tiles_dep)
terrain_dep = declare_dependency(link_with: terrain_lib, dependencies: tiles_dep)

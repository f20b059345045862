<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/org/moraine/Moraine/shaders">
    <file>air.glsl</file>
    <file>bake.frag</file>
    <file>bake.vert</file>
    <file>clipmap.vert</file>
    <file>cursor.frag</file>
    <file>frame.glsl</file>
    <file>grid.vert</file>
    <file>ground.frag</file>
    <file>ground.glsl</file>
    <file>guide.frag</file>
    <file>guide.vert</file>
    <file>varyings.glsl</file>
    <file>materials.glsl</file>
    <file>pages.glsl</file>
    <file>ray.glsl</file>
    <file>screen.vert</file>
    <file>sky.frag</file>
    <file>surface.frag</file>
    <file>vertex.glsl</file>
    <file>vertices.vert</file>
    <file>wall.frag</file>
    <file>wall.vert</file>
  </gresource>
</gresources>

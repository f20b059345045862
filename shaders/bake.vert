// A square over a part of a page, in the atlas of baked pages.
#include "varyings.glsl"

layout(location = 0) in vec4 square; // its corners, in texels of the atlas
layout(location = 1) in vec4 ground; // the place of its first texel, and the samples from one to the next
uniform float atlas_side;

void main()
{
    vec2 at = mix(square.xy, square.zw, vec2(gl_VertexID & 1, gl_VertexID >> 1));
    gl_Position = vec4(2.0 * at / atlas_side - 1.0, 0.0, 1.0);
    aside = vec3(ground.xy + (at - square.xy - 0.5) * ground.z, ground.z);
    pass_uniforms();
}

// Toward the rim of its level, each odd vertex slides onto the even one before it. At the rim the mesh is
// that of the next coarser level (Strugar, "Continuous Distance-Dependent Level of Detail", 2009).
#include "vertex.glsl"

uniform sampler2DArray clipmap;
uniform ivec4 block; // its first vertex, its level and its columns
uniform vec4 blend;  // the centre, where blending starts, and one over its width: in steps of the level

float height_at(ivec2 vertex)
{
    int side = textureSize(clipmap, 0).x;
    return texelFetch(clipmap, ivec3(corner_of(vertex.x, side).x, corner_of(vertex.y, side).x, block.z), 0).r;
}

void main()
{
    ivec2 corner = corner_of(gl_VertexID, block.w);
    ivec2 edge = (ivec2(last.xy) + (1 << block.z) - 1) >> block.z;
    ivec2 fine = min(block.xy + corner, edge);
    ivec2 coarse = fine - (fine & ivec2(lessThan(fine, edge)));
    vec2 away = abs(vec2(fine) - blend.xy);
    float share = clamp((max(away.x, away.y) - blend.z) * blend.w, 0.0, 1.0);
    vec3 from = vec3(min(vec2(fine << block.z), last.xy), height_at(fine));
    vec3 to = vec3(min(vec2(coarse << block.z), last.xy), height_at(coarse));
    vec3 vertex = share < 1.0 ? from + (to - from) * share : to;
    emit(vertex.xy, vertex.z, corner);
}

// A vertex for every sample, which holds only its height.
#include "vertex.glsl"

layout(location = 0) in float height;
uniform int columns;

void main()
{
    ivec2 corner = corner_of(gl_VertexID, columns);
    emit(vec2(corner), height, corner);
}

#include "vertex.glsl"

layout(location = 0) in float height;
layout(location = 1) in vec2 at;
uniform int columns; // of a strip, or 0 for separate triangles

void main()
{
    int index = columns == 0 ? corner_of(gl_VertexID, 3).x : gl_VertexID;
    emit(at, height, corner_of(index, max(columns, 2)));
}

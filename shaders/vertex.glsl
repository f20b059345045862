// What the vertex shaders of all methods hand to surface.frag.
out float depth;
out vec2 lattice;
out vec2 place;

// `corner` counts vertices, so that a triangle's edges lie where x, y or their sum is whole.
void emit(vec2 at, float height, ivec2 corner)
{
    vec3 position = position_of(at, height);
    depth = dot(position, forward.xyz);
    lattice = vec2(corner);
    place = at;
    gl_Position = projection * vec4(position, 1.0);
}

// Integer division is slow on many renderers, and a float's quotient is off by one at most.
ivec2 corner_of(int index, int columns)
{
    int row = int(float(index) / float(columns));
    int column = index - row * columns;
    int excess = int(column >= columns) - int(column < 0);
    return ivec2(column - excess * columns, row + excess);
}

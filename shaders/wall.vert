layout(location = 0) in vec3 corner;
out vec3 position;
out vec2 place;

void main()
{
    position = position_of(corner.xy, corner.z);
    place = corner.xy;
    gl_Position = projection * vec4(position, 1.0);
}

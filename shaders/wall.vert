layout(location = 0) in vec3 corner;
out vec3 position;

void main()
{
    position = position_of(corner.xy, corner.z);
    gl_Position = projection * vec4(position, 1.0);
}

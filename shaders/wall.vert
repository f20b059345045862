layout(location = 0) in vec3 corner;
out vec3 position;

void main()
{
    position = position_of(corner.xy, corner.z);
    gl_Position = projection * vec4(position, 1.0);
    // Behind the sky: see draw_colors() in src/render/renderer.c.
    gl_Position.z = gl_Position.w * (1.0 - 1.0 / 131072.0);
}

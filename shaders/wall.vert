layout(location = 0) in float height;
layout(location = 1) in vec2 at;
out vec3 position;

void main()
{
    position = position_of(at, height);
    gl_Position = projection * vec4(position, 1.0);
    // Behind the sky: see draw_colors() in src/render/renderer.c.
    gl_Position.z = gl_Position.w * (1.0 - 1.0 / 131072.0);
}

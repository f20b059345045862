// A stretch of a guide, or a handle: a capsule between two points of the picture.
layout(location = 0) in vec4 ends; // in pixels from the top left
layout(location = 1) in vec4 look; // the colour, and the radius
uniform vec2 size;
out vec2 local;
flat out float span;
flat out vec4 style;

void main()
{
    vec2 run = ends.zw - ends.xy;
    span = length(run);
    style = look;
    vec2 along = span > 0.0 ? run / span : vec2(1.0, 0.0);
    float reach = look.w + 2.5;
    local = vec2((gl_VertexID & 1) == 0 ? -reach : span + reach, (gl_VertexID & 2) == 0 ? -reach : reach);
    vec2 at = (ends.xy + along * local.x + vec2(-along.y, along.x) * local.y) / size;
    gl_Position = vec4(2.0 * at.x - 1.0, 1.0 - 2.0 * at.y, 0.0, 1.0);
}

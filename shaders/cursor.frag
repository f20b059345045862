// The brush, draped over the finished picture by its depths. The result is premultiplied.
#include "varyings.glsl"
#include "ray.glsl"

uniform sampler2D brush_image;
uniform vec4 cursor; // its centre from the eye, one over its radius, and its hardness
uniform vec4 color;  // alpha is 1 if there is an image
uniform vec2 turn;   // the cosine and sine of the image's angle
uniform vec2 shrink; // from a pixel of the window to one of the picture
out vec4 pixel;

// In radii from the centre; far away for the sky.
vec2 offset_at(vec2 at)
{
    uint bits = texelFetch(depths, ivec2(clamp(at, vec2(0.0), picture.xy - 1.0)), 0).r;
    Ray ray = ray_from(aside_of(at));
    return bits == 0u ? vec2(1e6) : (ray.origin.xy + ray.direction.xy * unpack_depth(bits) - cursor.xy) * cursor.z;
}

void main()
{
    vec2 at = gl_FragCoord.xy * shrink;
    vec2 offset = offset_at(at);
    float away = length(offset);
    // Of the two neighbours each way, the nearer in value is on the same side of any silhouette.
    vec4 steps = abs(away - vec4(length(offset_at(at + vec2(1.0, 0.0))), length(offset_at(at - vec2(1.0, 0.0))),
                                 length(offset_at(at + vec2(0.0, 1.0))), length(offset_at(at - vec2(0.0, 1.0)))));
    float change = clamp(length(min(steps.xz, steps.yw)), 1e-5, 0.5) * picture.z;

    vec2 turned = mat2(turn.x, -turn.y, turn.y, turn.x) * offset;
    float inside = float(max(abs(turned.x), abs(turned.y)) < 1.0);
    float image = color.a * inside * texture(brush_image, turned * 0.5 + 0.5).r;
    float rim = abs(away - 1.0) / change;
    float core = clamp(1.0 - abs(away - cursor.w) / change, 0.0, 1.0) * 0.5;
    float bright = max(max(clamp(1.4 - rim, 0.0, 1.0), core), image * 0.55);
    float outline = clamp(2.6 - rim, 0.0, 1.0) * 0.35;
    pixel = vec4(color.rgb * bright, max(bright, outline));
}

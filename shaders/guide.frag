in vec2 local;
flat in float span;
flat in vec4 style;
out vec4 pixel;

void main()
{
    float outside = length(vec2(local.x - clamp(local.x, 0.0, span), local.y)) - style.w;
    float bright = clamp(0.5 - outside, 0.0, 1.0);
    // Only handles have a dark rim: that of a stretch would cut into the one before it.
    float rim = span > 0.0 ? 0.0 : clamp(2.0 - outside, 0.0, 1.0) * 0.7;
    pixel = vec4(style.rgb * bright, max(bright, rim));
}

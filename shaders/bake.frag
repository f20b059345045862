// A texel of a baked page: the light that leaves the ground. Here `aside` is its place and its width in samples.
#define FROM_ABOVE
#include "ground.glsl"

out vec4 pixel;

void main()
{
    vec2 place = clamp(aside.xy, vec2(0.0), last.xy);
    Spot spot = find_spot(place, 0.0);
    float footprint = aside.z * sqrt(spacing.x * spacing.y);
    pixel = vec4(sqrt(light_ground(spot, footprint) / BRIGHTEST), 1.0);
}

// The cut sides of the terrain.
#include "air.glsl"
#include "pages.glsl"

in vec3 position;
in vec2 place;
uniform vec2 outward;
out vec4 pixel;

void main()
{
#ifdef HOLES
    if (is_hole(clamp(place, vec2(0.0), last.xy)))
        discard;
#endif
    float rise = clamp((position.z + eye.z - last.z) * ramp.y, 0.0, 1.0);
    vec3 albedo = mix(vec3(0.035, 0.032, 0.03), vec3(0.1, 0.082, 0.065), sqrt(rise));
    vec3 light = sky_color.rgb + sun_color.rgb * (0.2 + 0.5 * max(dot(outward, sun.xy), 0.0));
    pixel = finish(albedo * light, ray_from(aside_of(gl_FragCoord.xy)), dot(position, forward.xyz), 0.0);
}

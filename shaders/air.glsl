// The sky, the haze and the water: all that lies between the eye and the ground. Light is reckoned in the
// squares of sRGB values, which is near enough to linear and far cheaper.
#include "ray.glsl"

// A fixed pattern from 0 to 1 with little low-frequency content (Jimenez, "Next Generation Post Processing
// in Call of Duty: Advanced Warfare", 2014). It shifts for each sample of a pixel.
float dither()
{
    return fract(52.9829189 * fract(dot(gl_FragCoord.xy, vec2(0.06711056, 0.00583715))) + haze.z);
}

vec3 haze_color(vec3 view)
{
    float glow = max(dot(view, sun.xyz), 0.0);
    glow *= glow;
    return horizon_color.rgb + sun_color.rgb * (0.13 * glow * glow);
}

vec3 sky(vec3 view)
{
    float rise = abs(view.z) / (abs(view.z) + (view.z > 0.0 ? 0.22 : 0.3));
    vec3 away = view.z > 0.0 ? zenith_color.rgb : horizon_color.rgb * vec3(0.02, 0.04, 0.08);
    return mix(haze_color(view), away, rise);
}

vec3 add_haze(vec3 color, vec3 view, float distance)
{
    float thickness = max(distance - haze.x, 0.0) * haze.y;
    thickness *= 0.5 + thickness;
    return mix(color, haze_color(view) * vec3(0.82, 0.92, 1.0), thickness / (1.0 + thickness));
}

#ifdef WATER
// The water fills the box between the walls up to its level. `depth` is that of the ground behind it.
vec3 add_water(vec3 color, Ray ray, float depth)
{
    vec3 per_metre = 1.0 / (ray.direction + vec3(equal(ray.direction, vec3(0.0))) * 1e-12);
    vec3 a = (vec3(-eye.xy * spacing.xy, last.z - eye.z) - ray.origin) * per_metre;
    vec3 b = (vec3((last.xy - eye.xy) * spacing.xy, max(water.x, last.z) - eye.z) - ray.origin) * per_metre;
    vec3 enters = min(a, b), leaves = max(a, b);
    float enter = max(max(enters.x, enters.y), max(enters.z, eye.w > 0.0 ? enters.z : 0.0));
    float leave = min(min(leaves.x, leaves.y), min(leaves.z, depth));
    float reach = length(ray.direction);
    float murk = max(leave - enter, 0.0) * reach * water.y;
    vec3 view = ray.direction / reach;

    vec3 daylight = sky_color.rgb + sun_color.rgb * sun.z;
    vec3 through = mix(vec3(0.012, 0.05, 0.085) * daylight, color * vec3(0.45, 0.65, 0.8), exp2(-murk * vec3(4.5, 1.9, 1.6)));
    vec3 mirrored = vec3(view.xy, abs(view.z));
    float grazing = 1.0 - mirrored.z;
    float fresnel = 0.09 + 0.8 * grazing * grazing * grazing * grazing;
    float glint = 0.004 / (1.008 - dot(mirrored, sun.xyz));
    vec3 surface = mix(through, sky(mirrored), fresnel) + sun_color.rgb * glint * glint * 2.0;
    vec3 wet = add_haze(enter == enters.z ? surface : through, view, enter * reach);
    return mix(color, wet, min(murk * 16.0, 1.0));
}
#endif

// Bright light is bent toward white rather than cut off.
vec4 develop(vec3 color)
{
    vec3 over = max(color - 0.6, 0.0);
    return vec4(sqrt(max(color - over + over / (1.0 + 2.5 * over), 0.0)), 1.0);
}

// From the light that leaves the ground to the pixel. The true ground is `lift` above what was drawn.
vec4 finish(vec3 color, Ray ray, float depth, float lift)
{
    float reach = length(ray.direction);
    color = add_haze(color, ray.direction / reach, depth * reach);
#ifdef WATER
    color = add_water(color, ray, depth + (ray.direction.z < 0.0 ? lift / min(ray.direction.z, -0.01) : 0.0));
#endif
    return develop(color);
}

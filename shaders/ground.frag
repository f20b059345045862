// Shades each pixel of ground from its depth alone. With BAKED, the finest texels along a cell, its light comes from
// baked pages.
#include "ground.glsl"

uniform usampler2D baked_table;
uniform sampler2DArray baked_pages;
out vec4 pixel;

// Lines at the whole values of `at`, which changes by `change` a pixel. Every fifth is stronger, and lines
// fade before they crowd.
float rule(float at, float change)
{
    vec2 both = vec2(at, at * 0.2), changes = vec2(change, change * 0.2);
    vec2 ink = clamp(vec2(1.0, 1.3) - abs(both - round(both)) / max(changes, 1e-9), 0.0, 1.0);
    ink *= clamp(2.0 - changes * 5.0, 0.0, 1.0) * min(changes * 2000.0, 1.0);
    return max(ink.x * 0.75, ink.y);
}

void main()
{
    uint bits = texelFetch(depths, ivec2(gl_FragCoord.xy), 0).r;
    float depth = unpack_depth(bits);
    Ray ray = ray_from(aside);
    vec3 position = ray.origin + ray.direction * depth;
    vec2 place = clamp(eye.xy + position.xy * spacing.zw, vec2(0.0), last.xy);
    float height = eye.z + position.z;
    Spot spot = find_spot(place, height);

    // Derivatives would jump at silhouettes, so a pixel's size on the ground is worked out.
    float ahead = eye.w > 0.0 ? 1.0 : depth;
    float facing = max(-dot(spot.normal, ray.direction), 0.06);
    along_x = ahead * (ray_x.xyz + ray.direction * (dot(spot.normal, ray_x.xyz) / facing));
    along_y = ahead * (ray_y.xyz + ray.direction * (dot(spot.normal, ray_y.xyz) / facing));

#ifdef BAKED
    vec2 atlas = find_texel(baked_table, place * BAKED, float(textureSize(baked_pages, 0).x));
    vec3 color = texture(baked_pages, vec3(atlas, 0.0)).rgb;
    color *= color * BRIGHTEST;
#else
    vec3 color = light_ground(spot, ahead * forward.w * inversesqrt(facing));
#endif

#if defined(WIREFRAME) || defined(POINTS)
    vec3 ink = vec3(0.62, 0.72, 0.8) * (0.5 + 0.3 * find_sunlight(spot, find_light(spot)));
    color = mix(color, ink, float(bits & 15u) / 15.0);
#endif
#ifdef LINES
    vec3 change = sqrt(along_x * along_x + along_y * along_y) * lines.yyx;
    vec3 at = vec3(place * spacing.xy, spot.true_height) * lines.yyx;
    color = mix(color, vec3(0.75), 0.4 * max(rule(at.x, change.x), rule(at.y, change.y)));
    color = mix(color, vec3(0.012, 0.006, 0.003), 0.8 * rule(at.z, change.z));
#endif
    pixel = finish(color, ray, depth, spot.true_height - height);
}

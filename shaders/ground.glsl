// The light that leaves a place on the ground. Everything comes from textures.
#include "varyings.glsl"
#include "air.glsl"
#include "pages.glsl"

uniform sampler2D light_map;

// The most light that a baked page can hold.
const float BRIGHTEST = 2.0;

struct Spot {
    vec2 place, atlas;
    float height, true_height; // of the triangle, and of the ground
    vec3 normal;
    float tint;
};

// The metres that the next pixel to the right and the next one up lie from this one.
vec3 along_x = vec3(0.0), along_y = vec3(0.0);

#ifdef TEXTURED
#include "materials.glsl"

uniform usampler2D color_table;
uniform sampler2DArray color_pages;

vec2 flatten(vec3 metres, bool level, bool sideways)
{
    return level ? metres.xy : vec2(sideways ? metres.y : metres.x, -metres.z);
}

vec3 find_texture(Spot spot, float footprint, vec3 light)
{
    // One of three projections, by the way the ground faces. Between two, pixels choose at random.
    vec2 place = spot.place;
    vec3 normal = spot.normal, facing = abs(normal);
    float chance = (dither() - 0.5) * 0.14;
#ifdef FROM_ABOVE
    bool level = true;
#else
    bool level = facing.z * 1.15 + chance > max(facing.x, facing.y);
#endif
    bool sideways = facing.x + chance > facing.y;
    texture_steps = mat2(flatten(along_x, level, sideways), flatten(along_y, level, sideways));
    vec2 metres = flatten(vec3(place * spacing.xy, spot.height), level, sideways);
    vec3 color = mix_materials(spot.atlas, metres, footprint * (0.85 + 2.0 * chance));

    // Ridges are drier and hollows lusher. That shows in green ground, and leaves the rest alone.
    float dryness = (0.5 - light.g) * 1.3 + (light.b - 0.5) * 0.8 + (0.92 - normal.z) * 0.7;
    color += clamp(color.g - max(color.r, color.b), 0.0, 0.08) * (clamp(dryness, -0.8, 0.6) * vec3(1.5, 0.55, 0.7) + vec3(0.0, -0.2, 0.35));
#ifdef COLOR_MAP
    vec2 texel = clamp(place * color_place.xy - 0.5, vec2(0.0), color_place.zw);
    vec2 found = find_texel(color_table, texel, float(textureSize(color_pages, 0).x));
    vec4 painted = texture(color_pages, vec3(found, 0.0)) * ramp.z;
    color = color * (1.0 - painted.a) + painted.rgb;
#endif
    return color;
}
#endif

#ifdef TRUE_HEIGHTS
float fetch_height(ivec2 texel)
{
    uvec4 bytes = uvec4(texelFetch(surface_pages, ivec3(texel, WEIGHT_LAYERS + 1), 0) * 255.0 + 0.5);
    return uintBitsToFloat(bytes.r | bytes.g << 8 | bytes.b << 16 | bytes.a << 24);
}

// Filtered here, as OpenGL ES does not filter floats. Rounding must not reach past the page's 65 texels.
float find_height(vec2 atlas)
{
    vec2 at = atlas * float(textureSize(surface_pages, 0).x);
    vec2 page = floor(at / 65.0) * 65.0;
    vec2 first = clamp(floor(at - 0.5), page, page + 63.0), share = at - 0.5 - first;
    ivec2 texel = ivec2(first);
    vec2 west = vec2(fetch_height(texel), fetch_height(texel + ivec2(0, 1)));
    vec2 east = vec2(fetch_height(texel + ivec2(1, 0)), fetch_height(texel + 1));
    vec2 between = west + (east - west) * share.x;
    return between.x + (between.y - between.x) * share.y;
}
#endif

vec3 blend_five(float at, vec3 a, vec3 b, vec3 c, vec3 d, vec3 e)
{
    vec4 steps = clamp(at * 4.0 - vec4(0.0, 1.0, 2.0, 3.0), 0.0, 1.0);
    return mix(mix(mix(mix(a, b, steps.x), c, steps.y), d, steps.z), e, steps.w);
}

Spot find_spot(vec2 place, float height)
{
    vec2 atlas = find_surface(place);
#ifdef TRUE_HEIGHTS
    float true_height = find_height(atlas);
#else
    float true_height = height;
#endif
    vec4 surface = texture(surface_pages, vec3(atlas, 0.0));
    vec3 normal = vec3(surface.xy * (255.0 / 127.0) - 128.0 / 127.0, 0.0);
    normal.z = sqrt(max(1.0 - dot(normal.xy, normal.xy), 0.0));
    return Spot(place, atlas, height, true_height, normal, surface.b);
}

vec3 find_light(Spot spot)
{
    return texture(light_map, spot.place * light_place.xy + light_place.zw).rgb;
}

vec3 find_sunlight(Spot spot, vec3 light)
{
    return sun_color.rgb * (max(dot(spot.normal, sun.xyz), 0.0) * light.r);
}

// `footprint` is the width of a pixel on the ground, in metres.
vec3 light_ground(Spot spot, float footprint)
{
    vec3 normal = spot.normal, light = find_light(spot);
#if defined(TEXTURED)
    vec3 albedo = find_texture(spot, footprint, light);
#elif defined(HEIGHT)
    vec3 albedo = blend_five((spot.true_height - ramp.x) * ramp.y, vec3(0.2, 0.42, 0.36), vec3(0.5, 0.63, 0.36),
                             vec3(0.82, 0.75, 0.46), vec3(0.64, 0.44, 0.33), vec3(0.93, 0.92, 0.92));
#elif defined(SLOPE)
    vec3 albedo = blend_five(degrees(acos(normal.z)) / 60.0, vec3(0.3, 0.5, 0.62), vec3(0.48, 0.7, 0.52),
                             vec3(0.9, 0.82, 0.42), vec3(0.86, 0.46, 0.24), vec3(0.52, 0.16, 0.3));
#elif defined(CLAY)
    vec3 albedo = vec3(0.7, 0.66, 0.61);
#else
    vec3 albedo = vec3(0.25, 0.27, 0.3);
#endif
    albedo = mix(albedo, vec3(1.0, 0.42, 0.16), spot.tint * 0.62);

    float open = clamp(1.0 - (light.g - 0.5) * 1.2, 0.35, 1.1);
    vec3 ambient = sky_color.rgb * (0.55 + 0.45 * normal.z) + sun_color.rgb * (0.1 - 0.07 * normal.z);
    vec3 direct = find_sunlight(spot, light);
    return albedo * albedo * (ambient * open + direct * (0.7 + 0.3 * open));
}

// Finds a texel of a paged picture in its atlas; see src/render/shading/pages.h.
uniform usampler2D surface_table;
uniform sampler2DArray surface_pages; // the normal, tint and holes; then weights, four a layer

vec2 find_texel(usampler2D table, vec2 texel, float atlas_side)
{
    ivec2 finest = min(ivec2(texel) >> 6, textureSize(table, 0) - 1);
    int entry = int(texelFetch(table, finest, 0).r);
    int level = entry >> 16;
    ivec2 slot = ivec2(entry, entry >> 8) & 255;
    vec2 corner = vec2(slot * 65 - (finest >> level << 6)) + 0.5;
    return (texel * intBitsToFloat((127 - level) << 23) + corner) * (1.0 / atlas_side);
}

vec2 find_surface(vec2 place)
{
    return find_texel(surface_table, place, float(textureSize(surface_pages, 0).x));
}

bool is_hole(vec2 place)
{
    return texture(surface_pages, vec3(find_surface(place), 0.0)).a > 0.002;
}

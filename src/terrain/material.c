#include "terrain/material.h"

#define DEFAULT_TILE_SIZE 16.0

const char *mrn_pattern_name(MrnPattern pattern)
{
    static const char *const names[MRN_N_PATTERNS] = {"grass", "soil",   "rock", "snow",
                                                      "sand",  "gravel", "moss", "asphalt"};
    return names[pattern];
}

MrnMaterial mrn_material_make(const char *name, MrnPattern pattern, int width, int height)
{
    MrnMaterial material = {
        .pattern = pattern,
        .tint = 0xffffff,
        .tile_size = DEFAULT_TILE_SIZE,
        .painted = mrn_grid_new(width, height, MRN_CELL_BYTE),
    };
    g_strlcpy(material.name, name, sizeof material.name);
    return material;
}

MrnMaterial mrn_material_copy(const MrnMaterial *material)
{
    MrnMaterial copy = *material;
    copy.texture = material->texture ? g_bytes_ref(material->texture) : NULL;
    copy.painted = mrn_grid_copy(material->painted);
    return copy;
}

void mrn_material_clear(MrnMaterial *material)
{
    g_clear_pointer(&material->texture, g_bytes_unref);
    g_clear_pointer(&material->painted, mrn_grid_free);
}

bool mrn_material_looks_equal(const MrnMaterial *a, const MrnMaterial *b)
{
    bool same_texture =
        a->texture == b->texture || (a->texture && b->texture && g_bytes_equal(a->texture, b->texture));
    return same_texture && g_str_equal(a->name, b->name) && a->pattern == b->pattern && a->tint == b->tint &&
           a->tile_size == b->tile_size;
}

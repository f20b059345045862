#include "ops/sample.h"

#include "ops/script.h"
#include "terrain/number.h"

/* What suits each kind. Wind shapes dunes, and is already in their form. */
static const struct {
    const char *erosion;
    double valleys; /* the width of the largest, as a part of the terrain's */
    const char *textures;
} RECIPES[MRN_N_LANDFORMS] = {
    [MRN_LANDFORM_MOUNTAINS] = {"deposit=0.7", 0.25, "auto-texture rock=0.35 snow=0.12"},
    [MRN_LANDFORM_HILLS] = {"duration=0.6 rounding=0.6", 0.25, "auto-texture rock=0.02 snow=0"},
    [MRN_LANDFORM_ISLAND] = {"duration=0.8", 0.25,
                             "auto-texture rock=0.1 snow=0\n"
                             "material-set material=4 name=Sand pattern=sand\n"
                             "material-add name=Sea pattern=snow tint=2f7096"},
    [MRN_LANDFORM_CANYON] = {"duration=0.25 gullies=0.4", 0.06,
                             "auto-texture rock=0.3 snow=0\n"
                             "material-set material=1 name=Sand pattern=sand tint=e8c0a0\n"
                             "material-set material=3 tint=ffb890"},
    [MRN_LANDFORM_DUNES] = {NULL, 0, "material-set material=1 name=Sand pattern=sand"},
    [MRN_LANDFORM_PLAINS] = {"duration=0.4 rounding=0.4", 0.25,
                             "material-rule material=2 flow=0.85:1 feather=0.4"},
};

/* Puts a material on the lowest `part` of the height range. */
static void add_low_rule(GString *script, const MrnSample *sample, int material, double part,
                         const char *edge)
{
    double top = sample->range_min + part * (sample->range_max - sample->range_min);
    g_string_append_printf(script, "material-rule material=%d elevation=%s:%s %s\n", material,
                           mrn_number_text(-MRN_MAX_METRES).text, mrn_number_text(top).text, edge);
}

static char *dup_script(const MrnSample *sample, const MrnTerrain *terrain)
{
    GString *script = g_string_new(NULL);
    g_string_append_printf(script, "generate kind=%s seed=%d\n", mrn_landform_choices[sample->kind].name,
                           sample->seed);
    double valleys = MAX(RECIPES[sample->kind].valleys * mrn_terrain_longer_extent(terrain), 1e-3);
    if (sample->eroded && RECIPES[sample->kind].erosion)
        g_string_append_printf(script, "erode %s size=%s seed=%d\n", RECIPES[sample->kind].erosion,
                               mrn_number_text(MIN(valleys, MRN_MAX_METRES)).text, sample->seed);
    if (!sample->textured)
        return g_string_free(script, FALSE);
    g_string_append_printf(script, "%s\n", RECIPES[sample->kind].textures);
    if (sample->kind == MRN_LANDFORM_ISLAND) {
        add_low_rule(script, sample, 4, 0.003, "feather=0.04 roughness=0.4");
        add_low_rule(script, sample, 5, 0.001, "feather=0.015");
    }
    return g_string_free(script, FALSE);
}

static void level_tile(const MrnTilePart *part, void *data)
{
    MrnTerrain *terrain = data;
    float *heights = mrn_grid_edit_tile(terrain->heights, part->column, part->row);
    for (int i = 0; i < MRN_TILE_CELLS; i++)
        heights[i] = (float)terrain->range_min;
}

MrnTerrain *mrn_sample_new(const MrnSample *sample, MrnProgress *progress, GError **error)
{
    if (!mrn_terrain_check_size(sample->width, sample->height, error))
        return NULL;
    g_autoptr(MrnTerrain) terrain = mrn_terrain_new(sample->width, sample->height);
    terrain->spacing_x = terrain->spacing_y = sample->spacing;
    terrain->range_min = sample->range_min;
    terrain->range_max = sample->range_max;
    if (sample->flat) {
        if (sample->range_min != 0 && !mrn_grid_each_tile(terrain->heights, mrn_terrain_bounds(terrain),
                                                          level_tile, terrain, progress, error))
            return NULL;
        return g_steal_pointer(&terrain);
    }
    g_autofree char *text = dup_script(sample, terrain);
    g_autoptr(MrnScript) script = mrn_script_new();
    if (!mrn_script_add_text(script, text, NULL, error) ||
        !mrn_script_apply(script, &terrain, progress, error))
        return NULL;
    return g_steal_pointer(&terrain);
}

MrnTerrain *mrn_sample_landscape_new(MrnProgress *progress, GError **error)
{
    MrnSample sample = {1025, 1025, 4, 0, 700, false, MRN_LANDFORM_MOUNTAINS, 4, true, true};
    return mrn_sample_new(&sample, progress, error);
}

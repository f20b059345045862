#include "ops/sample.h"

#include "ops/script.h"

/* The erosion that suits each kind, and what follows it. Wind shapes dunes, and is already in their form. */
static const struct {
    const char *erosion, *afterwards;
} RECIPES[MRN_N_LANDFORMS] = {
    [MRN_LANDFORM_MOUNTAINS] = {"erode"},
    [MRN_LANDFORM_HILLS] = {"erode duration=0.6 rounding=0.6"},
    [MRN_LANDFORM_ISLAND] = {"erode duration=0.8"},
    [MRN_LANDFORM_CANYON] = {"erode duration=0.35 gullies=0.4",
                             "terrace sharpness=0.6 strength=0.6 variation=0.5"},
    [MRN_LANDFORM_PLAINS] = {"erode duration=0.4 rounding=0.4"},
};

static char *dup_script(const MrnSample *sample)
{
    GString *script = g_string_new(NULL);
    g_string_append_printf(script, "generate kind=%s seed=%d\n", mrn_landform_choices[sample->kind].name,
                           sample->seed);
    const char *steps[] = {RECIPES[sample->kind].erosion, RECIPES[sample->kind].afterwards};
    for (size_t i = 0; sample->eroded && i < G_N_ELEMENTS(steps) && steps[i]; i++)
        g_string_append_printf(script, "%s seed=%d\n", steps[i], sample->seed);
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
    g_autofree char *text = dup_script(sample);
    g_autoptr(MrnScript) script = mrn_script_new();
    if (!mrn_script_add_text(script, text, NULL, error) ||
        !mrn_script_apply(script, &terrain, progress, error))
        return NULL;
    return g_steal_pointer(&terrain);
}

MrnTerrain *mrn_sample_landscape_new(MrnProgress *progress, GError **error)
{
    MrnSample sample = {1025, 1025, 4, 0, 600, false, MRN_LANDFORM_MOUNTAINS, 8, true, true};
    return mrn_sample_new(&sample, progress, error);
}

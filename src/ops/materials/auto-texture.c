/* Rules that suit a terrain, from the spread of its slopes and heights. */
#include "ops/operation.h"

#include "base/kernel.h"
#include "terrain/normals.h"

#include <stdlib.h>

#define SURVEY_SIDE 192

typedef struct {
    float *slopes, *heights; /* sorted */
    size_t count;
} Spread;

static int compare(const void *a, const void *b)
{
    return (*(const float *)a > *(const float *)b) - (*(const float *)a < *(const float *)b);
}

static Spread measure_spread(const MrnTerrain *terrain)
{
    int step = MAX(1, MAX(terrain->width, terrain->height) / SURVEY_SIDE);
    MrnLattice lattice = {0, 0, (terrain->width - 1) / step + 1, (terrain->height - 1) / step + 1, step};
    size_t count = mrn_lattice_count(lattice);
    Spread spread = {g_new(float, count), g_new(float, count), count};
    mrn_gradients_read(terrain, lattice, spread.slopes, spread.heights);
    for (size_t i = 0; i < count; i++)
        spread.slopes[i] = mrn_atan_degrees(hypotf(spread.slopes[i], spread.heights[i]));
    mrn_grid_read_lattice(terrain->heights, lattice, spread.heights);
    qsort(spread.slopes, count, sizeof(float), compare);
    qsort(spread.heights, count, sizeof(float), compare);
    return spread;
}

/* The value that this part of the terrain lies below. */
static float quantile(const float *sorted, size_t count, double part)
{
    return sorted[(size_t)(part * (double)(count - 1))];
}

/* The first material with that pattern, added if there is room; else NULL. */
static MrnMaterial *find_material(MrnTerrain *terrain, MrnPattern pattern)
{
    for (int index = 0; index < terrain->n_materials; index++)
        if (terrain->materials[index].pattern == pattern)
            return &terrain->materials[index];
    if (terrain->n_materials == MRN_MAX_MATERIALS)
        return NULL;
    MrnMaterial *material = mrn_terrain_add_material(terrain, mrn_pattern_name(pattern), pattern);
    material->name[0] = g_ascii_toupper(material->name[0]);
    return material;
}

/* Goes through the parameters, so that the rule is one that `material-rule` and the window can show. */
static void set_rule(MrnTerrain *terrain, MrnPattern pattern, MrnMask rule, const char *feather)
{
    MrnMaterial *material = find_material(terrain, pattern);
    if (!material)
        return;
    g_autoptr(MrnOperation) operation = mrn_operation_new_named("material-rule");
    rule.noise_size = (float)(mrn_terrain_longer_extent(terrain) / 40.0);
    rule.roughness = 0.4f;
    mrn_operation_set_mask(operation, terrain, &rule);
    mrn_operation_set(operation, "feather", feather, NULL);
    material->has_rule = mrn_operation_get_mask(operation, terrain, &material->rule, NULL);
}

static bool apply(const MrnOperation *operation, MrnTerrain *terrain, MrnProgress *progress, GError **error)
{
    Spread spread = measure_spread(terrain);
    double rock = mrn_operation_get_number(operation, "rock"),
           snow = mrn_operation_get_number(operation, "snow");
    /* Feathers and noise widen every band, so the cores start further out than the shares say. */
    float cliff = roundf(mrn_clamp(quantile(spread.slopes, spread.count, 1.0 - rock) + 5.0f, 24.0f, 80.0f));
    float lowest = spread.heights[0], highest = spread.heights[spread.count - 1];
    float span = (float)(terrain->range_max - terrain->range_min);
    float snow_line = quantile(spread.heights, spread.count, 1.0 - snow) + 0.06f * span;
    if (highest - lowest < 0.25f * span)
        snow_line = mrn_max(snow_line, (float)terrain->range_min + 0.85f * span);
    g_free(spread.slopes);
    g_free(spread.heights);

    for (int index = 0; index < terrain->n_materials; index++)
        terrain->materials[index].has_rule = false;
    const MrnMaterial *grass = find_material(terrain, MRN_PATTERN_GRASS);
    terrain->base_material = grass ? (int)(grass - terrain->materials) : terrain->base_material;
    if (rock > 0.0) {
        set_rule(terrain, MRN_PATTERN_SOIL,
                 (MrnMask){.bands[MRN_MEASURE_SLOPE] = {true, cliff - 3.0f, 90.0f}}, "0.25");
        set_rule(terrain, MRN_PATTERN_ROCK, (MrnMask){.bands[MRN_MEASURE_SLOPE] = {true, cliff, 90.0f}},
                 "0.2");
    }
    if (snow > 0.0)
        set_rule(terrain, MRN_PATTERN_SNOW,
                 (MrnMask){.bands[MRN_MEASURE_SLOPE] = {true, 0.0f, cliff - 8.0f},
                           .bands[MRN_MEASURE_ELEVATION] = {true, snow_line, (float)MRN_MAX_METRES}},
                 "0.22");
    return true;
}

static const MrnParameter parameters[] = {
    {.name = "rock",
     .label = N_("Rock"),
     .help = N_("About how much of the ground is bare"),
     .type = MRN_TYPE_NUMBER,
     .unit = MRN_UNIT_FRACTION,
     .min = 0,
     .max = 1,
     .fallback = "0.25"},
    {.name = "snow",
     .label = N_("Snow"),
     .help = N_("About how much of the ground is high enough for snow"),
     .type = MRN_TYPE_NUMBER,
     .unit = MRN_UNIT_FRACTION,
     .min = 0,
     .max = 1,
     .fallback = "0.1"},
    {0},
};

const MrnOperationType mrn_operation_auto_texture = {
    .name = "auto-texture",
    .label = N_("Texture Automatically"),
    .summary = N_("Replaces all rules by ones that suit this ground: grass, soil, rock and snow."),
    .group = MRN_GROUP_MATERIAL,
    .flags = MRN_OPERATION_SWEEPS | MRN_OPERATION_READS_GROUND,
    .parameters = parameters,
    .apply = apply,
};

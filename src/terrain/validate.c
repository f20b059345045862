#include "terrain/validate.h"

#include "base/kernel.h"
#include "terrain/layers/layers.h"

#include <float.h>
#include <string.h>

/* The bits of a float without its sign. They rise with its size, on through infinity to not-a-number. */
typedef uint32_t Magnitude;

static Magnitude magnitude_of(float value)
{
    Magnitude bits = 0;
    memcpy(&bits, &value, sizeof bits);
    return bits & INT32_MAX;
}

typedef struct {
    const MrnGrid *grid;
    const MrnGrid *known[2]; /* tiles that are shared with these are passed over */
    _Atomic Magnitude peak;
} Search;

MRN_VECTORIZED static void search_tile(const MrnTilePart *part, void *data)
{
    Search *search = data;
    if (!mrn_grid_has_tile(search->grid, part->column, part->row) ||
        mrn_grid_shares_tile(search->grid, search->known[0], part->column, part->row) ||
        mrn_grid_shares_tile(search->grid, search->known[1], part->column, part->row))
        return;
    const float *cells = mrn_grid_get_tile(search->grid, part->column, part->row);
    MrnRect rect = mrn_grid_tile_rect(search->grid, part->column, part->row);
    Magnitude peak = 0;
    for (int y = 0; y < mrn_rect_height(rect); y++, cells += MRN_TILE_SIZE)
        for (int x = 0; x < mrn_rect_width(rect); x++)
            peak = MAX(peak, magnitude_of(cells[x]));
    Magnitude seen = search->peak;
    while (seen < peak && !atomic_compare_exchange_weak(&search->peak, &seen, peak))
        continue;
}

static void raise_peak(Magnitude *peak, Search search, MrnRect rect)
{
    mrn_grid_each_tile(search.grid, rect, search_tile, &search, NULL, NULL);
    *peak = MAX(*peak, search.peak);
}

typedef struct {
    Magnitude peak;
    MrnRect rect;
} Changed;

static void look_at(Changed *changed, const MrnGrid *grid, const MrnGrid *earlier, const MrnGrid *searched)
{
    if (!grid)
        return;
    if (earlier && (earlier->width != grid->width || earlier->height != grid->height))
        earlier = NULL;
    MrnRect rect = mrn_grid_difference(grid, earlier);
    changed->rect = mrn_rect_union(changed->rect, rect);
    raise_peak(&changed->peak, (Search){.grid = grid, .known = {earlier, searched}}, rect);
}

static const MrnLayer *find_earlier_layer(const MrnTerrain *before, const MrnLayer *layer)
{
    static const MrnLayer none;
    int found = mrn_layers_find_id(before, layer->id);
    return found >= 0 ? &before->layers[found] : &none;
}

static Magnitude find_earlier_peak(const MrnTerrain *before, const MrnTerrain *after, MrnRect rect)
{
    if (before->width != after->width || before->height != after->height)
        rect = mrn_terrain_bounds(before);
    Magnitude peak = 0;
    g_autoptr(GPtrArray) slots = mrn_terrain_list_grids((MrnTerrain *)before);
    for (guint index = 0; index < slots->len; index++) {
        const MrnGrid *grid = *(MrnGrid **)slots->pdata[index];
        if (grid->type == MRN_CELL_FLOAT)
            raise_peak(&peak, (Search){.grid = grid}, rect);
    }
    return MIN(peak, magnitude_of(FLT_MAX));
}

static bool heights_are_bounded(const MrnTerrain *before, const MrnTerrain *after)
{
    Changed changed = {0};
    look_at(&changed, after->heights, before->heights, NULL);
    look_at(&changed, after->ground, before->ground ? before->ground : before->heights, after->heights);
    for (int index = 0; index < after->n_layers; index++) {
        const MrnLayer *layer = &after->layers[index], *earlier = find_earlier_layer(before, layer);
        look_at(&changed, layer->heights, earlier->heights, NULL);
        look_at(&changed, layer->coverage, earlier->coverage, NULL);
    }
    return changed.peak <= magnitude_of((float)MRN_MAX_METRES) ||
           changed.peak <= find_earlier_peak(before, after, changed.rect);
}

/* False for not-a-number. */
static bool within(double value, double min, double max)
{
    return value >= min && value <= max;
}

static bool fits_float(double value)
{
    return within(value, -FLT_MAX, FLT_MAX);
}

static bool move_is_sound(MrnMove move)
{
    return fits_float(move.shift_x) && fits_float(move.shift_y) &&
           within(fabs(move.scale_x), FLT_MIN, FLT_MAX) && within(fabs(move.scale_y), FLT_MIN, FLT_MAX);
}

static bool spline_is_sound(const MrnSpline *spline)
{
    const MrnNetwork *network = &spline->network;
    if (network->points && !(move_is_sound(network->move) && within(network->width, FLT_MIN, FLT_MAX)))
        return false;
    for (int index = 0; index < spline->n_points; index++) {
        MrnSplinePoint point = spline->points[index];
        if (!fits_float(point.x) || !fits_float(point.y) || !fits_float(point.height) ||
            !within(point.width, DBL_TRUE_MIN, FLT_MAX))
            return false;
    }
    return within(spline->falloff, 0, FLT_MAX) && within(spline->depth, 0, FLT_MAX);
}

static bool recipe_is_sound(const MrnRecipe *recipe)
{
    return !recipe->line || move_is_sound(recipe->move);
}

static bool material_is_sound(const MrnMaterial *material)
{
    for (int measure = 0; measure < MRN_N_MEASURES; measure++) {
        MrnBand band = material->rule.bands[measure];
        if (band.active && !(fits_float(band.min) && fits_float(band.max) && fits_float(band.feather)))
            return false;
    }
    return within(material->tile_size, DBL_MIN, FLT_MAX) && within(material->rule.noise_size, 0, FLT_MAX) &&
           within(material->rule.roughness, 0, 1);
}

/* What the window calls the first setting that is out of bounds, or NULL. */
static const char *find_unsound_setting(const MrnTerrain *terrain)
{
    if (!within(terrain->spacing_x, MRN_MIN_SPACING, MRN_MAX_SPACING) ||
        !within(terrain->spacing_y, MRN_MIN_SPACING, MRN_MAX_SPACING))
        return _("Spacing");
    if (!fits_float(terrain->range_min) || !within(terrain->range_max, terrain->range_min, FLT_MAX) ||
        !within(terrain->source_step, 0, FLT_MAX))
        return _("Height range");
    if (terrain->color && MAX(terrain->color->width, terrain->color->height) > MRN_MAX_SIDE)
        return _("Colour map");
    for (int i = 0; terrain->georeference.present && i < 6; i++)
        if (!isfinite(terrain->georeference.transform[i]))
            return _("Georeference");
    for (int index = 0; index < terrain->n_materials; index++)
        if (!material_is_sound(&terrain->materials[index]))
            return terrain->materials[index].name;
    for (int index = 0; index < terrain->n_layers; index++)
        if (!spline_is_sound(&terrain->layers[index].spline) ||
            !recipe_is_sound(&terrain->layers[index].recipe))
            return terrain->layers[index].name;
    return NULL;
}

bool mrn_terrain_validate_edit(const MrnTerrain *before, const MrnTerrain *after, GError **error)
{
    const char *setting = find_unsound_setting(after);
    if (setting)
        return mrn_fail(error, MRN_ERROR_LIMIT,
                        _("the measures of “%s” would pass what a project can hold, so nothing was changed"),
                        setting);
    return heights_are_bounded(before, after) ||
           mrn_fail(error, MRN_ERROR_LIMIT,
                    _("heights would pass the limit of ±%.0f km, so nothing was changed"),
                    MRN_MAX_METRES / 1000.0);
}

/* What the samples mean in metres: the spacing and the height range. */
#include "ops/operation.h"

#include "ops/live/recipe.h"
#include "terrain/layers/layers.h"
#include "terrain/layers/network.h"
#include "tiles/store.h"

typedef struct {
    MrnGrid *grid;
    double factor, offset;
} Rescaling;

static bool set_spacing(const MrnOperation *operation, MrnTerrain *terrain, MrnProgress *progress,
                        GError **error)
{
    const double *spacing = mrn_operation_get(operation, "spacing")->numbers;
    mrn_recipe_pin_all(terrain);
    mrn_terrain_set_spacing(terrain, spacing[0], spacing[1]);
    return true;
}

static double stretch_height(const Rescaling *stretch, double height)
{
    return CLAMP(height * stretch->factor + stretch->offset, -MRN_MAX_METRES, MRN_MAX_METRES);
}

static void stretch_tile(const MrnTilePart *part, void *data)
{
    const Rescaling *stretch = data;
    if (stretch->offset == 0.0 && !mrn_grid_has_tile(stretch->grid, part->column, part->row))
        return;
    float *cells = mrn_grid_edit_tile(stretch->grid, part->column, part->row);
    for (int i = 0; i < MRN_TILE_CELLS; i++)
        cells[i] = (float)stretch_height(stretch, cells[i]);
}

static void stretch_spline(const Rescaling *stretch, MrnLayer *layer)
{
    layer->spline.depth = MIN(layer->spline.depth * stretch->factor, MRN_MAX_METRES);
    for (int index = 0; index < layer->spline.n_points; index++)
        layer->spline.points[index].height = stretch_height(stretch, layer->spline.points[index].height);
    mrn_network_stretch(&layer->spline.network, stretch->factor, stretch->offset);
    Rescaling own = {layer->heights, stretch->factor, stretch->offset};
    for (int row = 0; row < own.grid->tiles_down; row++)
        for (int column = 0; column < own.grid->tiles_across; column++)
            if (mrn_grid_has_tile(layer->coverage, column, row))
                stretch_tile(&(MrnTilePart){column, row}, &own);
}

/* The result is stretched too, for a frozen layer and for the time until the others are worked out. */
static void stretch_live(const Rescaling *stretch, const MrnTerrain *terrain, MrnLayer *layer)
{
    MrnGrid *grids[] = {layer->cache.input[MRN_FORM_HEIGHTS], layer->cache.result[MRN_FORM_HEIGHTS]};
    for (size_t i = 0; i < G_N_ELEMENTS(grids); i++)
        mrn_grid_each_tile(grids[i], mrn_terrain_bounds(terrain), stretch_tile,
                           &(Rescaling){grids[i], stretch->factor, stretch->offset}, NULL, NULL);
    mrn_recipe_stretch(layer, stretch->factor, layer->recipe.blend == MRN_BLEND_ADD ? 0.0 : stretch->offset);
}

static bool stretch_terrain(MrnTerrain *terrain, Rescaling stretch, MrnProgress *progress, GError **error)
{
    MrnRect all = mrn_terrain_bounds(terrain);
    uint64_t bytes = mrn_grid_full_bytes(terrain->width, terrain->height, MRN_CELL_FLOAT);
    for (int index = 0; index < terrain->n_layers; index++)
        bytes += 2 * (mrn_grid_unshared_bytes(terrain->layers[index].heights, NULL) +
                      mrn_grid_unshared_bytes(terrain->layers[index].cache.result[MRN_FORM_HEIGHTS], NULL));
    stretch.grid = terrain->ground ? terrain->ground : terrain->heights;
    if (!mrn_store_check_room(bytes, error) ||
        !mrn_grid_each_tile(stretch.grid, all, stretch_tile, &stretch, progress, error))
        return false;

    for (MrnLayer *layer = terrain->layers; layer && layer < terrain->layers + terrain->n_layers; layer++) {
        if (layer->kind == MRN_LAYER_SCULPT)
            mrn_grid_each_tile(layer->heights, all, stretch_tile,
                               &(Rescaling){layer->heights, stretch.factor}, NULL, NULL);
        else if (mrn_layer_is_spline(layer))
            stretch_spline(&stretch, layer);
        else if (layer->kind == MRN_LAYER_LIVE)
            stretch_live(&stretch, terrain, layer);
    }
    mrn_layers_compose(terrain, all);
    for (int index = 0; index < terrain->n_materials; index++) {
        MrnBand *band = &terrain->materials[index].rule.bands[MRN_MEASURE_ELEVATION];
        *band = (MrnBand){band->active, (float)stretch_height(&stretch, band->min),
                          (float)stretch_height(&stretch, band->max),
                          (float)MIN(band->feather * stretch.factor, MRN_MAX_METRES)};
    }
    terrain->source_step = MIN(terrain->source_step * stretch.factor, MRN_MAX_METRES);
    return true;
}

static bool set_range(const MrnOperation *operation, MrnTerrain *terrain, MrnProgress *progress,
                      GError **error)
{
    const double *range = mrn_operation_get(operation, "range")->numbers;
    if (range[1] - range[0] < 1e-6)
        return mrn_fail(error, MRN_ERROR_INVALID, _("the top of the range must lie above its bottom"));
    double factor = (range[1] - range[0]) / MAX(terrain->range_max - terrain->range_min, 1e-6);
    Rescaling stretch = {NULL, factor, range[0] - terrain->range_min * factor};
    mrn_recipe_pin_all(terrain);
    terrain->range_min = range[0];
    terrain->range_max = range[1];
    return !mrn_operation_get_int(operation, "stretch") || stretch_terrain(terrain, stretch, progress, error);
}

static const MrnParameter spacing_parameters[] = {
    {.name = "spacing",
     .label = N_("Spacing"),
     .help = N_("The distance between samples"),
     .type = MRN_TYPE_PAIR,
     .unit = MRN_UNIT_METRES,
     .min = MRN_MIN_SPACING,
     .max = MRN_MAX_SPACING},
    {0},
};

static const MrnParameter range_parameters[] = {
    {.name = "range",
     .label = N_("Height range"),
     .help = N_("The heights of black and white"),
     .type = MRN_TYPE_RANGE,
     .unit = MRN_UNIT_METRES,
     .min = -MRN_MAX_METRES,
     .max = MRN_MAX_METRES},
    {.name = "stretch",
     .label = N_("Stretch the ground"),
     .help = N_("Moves all heights along with the range"),
     .type = MRN_TYPE_BOOLEAN,
     .fallback = "true"},
    {0},
};

const MrnOperationType mrn_operation_spacing = {
    .name = "spacing",
    .label = N_("Spacing"),
    .summary = N_("Sets the distance between samples; the heights stay."),
    .group = MRN_GROUP_DOCUMENT,
    .parameters = spacing_parameters,
    .apply = set_spacing,
};

const MrnOperationType mrn_operation_height_range = {
    .name = "height-range",
    .label = N_("Height Range"),
    .summary = N_("Sets the heights of black and white."),
    .group = MRN_GROUP_DOCUMENT,
    .parameters = range_parameters,
    .apply = set_range,
};

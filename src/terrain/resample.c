#include "terrain/resample.h"

#include "terrain/layers/layers.h"

static void multiply_by_coverage(const MrnTilePart *part, void *data)
{
    MrnLayer *layer = data;
    const float *coverage = mrn_grid_peek_tile(layer->coverage, part->column, part->row);
    if (!coverage)
        return;
    float *heights = mrn_grid_edit_tile(layer->heights, part->column, part->row);
    for (int i = 0; i < MRN_TILE_CELLS; i++)
        heights[i] *= coverage[i];
}

static void divide_by_coverage(const MrnTilePart *part, void *data)
{
    MrnLayer *layer = data;
    const float *coverage = mrn_grid_peek_tile(layer->coverage, part->column, part->row);
    if (!coverage)
        return;
    float *heights = mrn_grid_edit_tile(layer->heights, part->column, part->row);
    for (int i = 0; i < MRN_TILE_CELLS; i++)
        heights[i] = coverage[i] > 0.0f ? heights[i] / coverage[i] : 0.0f;
}

/* The heights of a road mean nothing beside it, so they count only as far as it covers. */
static void weigh_splines(MrnTerrain *terrain, MrnTileFunc weigh)
{
    for (int i = 0; i < terrain->n_layers; i++) {
        MrnLayer *layer = &terrain->layers[i];
        if (mrn_layer_is_spline(layer))
            mrn_grid_each_tile(layer->coverage, mrn_grid_bounds(layer->coverage), weigh, layer, NULL, NULL);
    }
}

static bool is_spline_grid(const MrnTerrain *terrain, MrnGrid *const *slot)
{
    for (int i = 0; i < terrain->n_layers; i++) {
        const MrnLayer *layer = &terrain->layers[i];
        if (mrn_layer_is_spline(layer) && (slot == &layer->heights || slot == &layer->coverage))
            return true;
    }
    return false;
}

/* Rounding each material by itself can take their sum past 255. */
static void limit_paint(const MrnTilePart *part, void *data)
{
    MrnGrid *const *painted = data;
    uint8_t *tiles[MRN_MAX_MATERIALS];
    int count = 0;
    for (int i = 0; i < MRN_MAX_MATERIALS; i++)
        if (mrn_grid_has_tile(painted[i], part->column, part->row))
            tiles[count++] = mrn_grid_edit_tile(painted[i], part->column, part->row);
    for (int cell = 0; count > 1 && cell < MRN_TILE_CELLS; cell++) {
        int sum = 0, strongest = 0;
        for (int i = 0; i < count; i++) {
            sum += tiles[i][cell];
            strongest = tiles[i][cell] > tiles[strongest][cell] ? i : strongest;
        }
        if (sum > 255)
            tiles[strongest][cell] = (uint8_t)(tiles[strongest][cell] - (sum - 255));
    }
}

static void limit_all_paint(MrnTerrain *terrain)
{
    MrnGrid *painted[MRN_MAX_MATERIALS] = {0};
    for (int i = 0; i < terrain->n_materials; i++)
        painted[i] = terrain->materials[i].painted;
    mrn_grid_each_tile(terrain->heights, mrn_terrain_bounds(terrain), limit_paint, painted, NULL, NULL);
    for (int i = 0; i < terrain->n_layers; i++)
        if (terrain->layers[i].kind == MRN_LAYER_PAINT)
            mrn_grid_each_tile(terrain->heights, mrn_terrain_bounds(terrain), limit_paint,
                               terrain->layers[i].painted, NULL, NULL);
}

static void stretch_georeference(double transform[6], double across, double down)
{
    for (int axis = 0; axis < 6; axis += 3) {
        double *row = transform + axis;
        row[0] += 0.5 * (row[1] * (1.0 - across) + row[2] * (1.0 - down));
        row[1] *= across;
        row[2] *= down;
    }
}

MrnTerrain *mrn_terrain_resample(const MrnTerrain *terrain, int width, int height, MrnProgress *progress,
                                 GError **error)
{
    if (width == terrain->width && height == terrain->height)
        return mrn_terrain_copy(terrain);
    if (!mrn_terrain_check_size(width, height, error))
        return NULL;
    double spacing_x = mrn_terrain_extent_x(terrain) / (width - 1);
    double spacing_y = mrn_terrain_extent_y(terrain) / (height - 1);
    if (MIN(spacing_x, spacing_y) < MRN_MIN_SPACING || MAX(spacing_x, spacing_y) > MRN_MAX_SPACING) {
        mrn_fail(error, MRN_ERROR_LIMIT, _("at %d × %d samples the spacing would be outside its limits"),
                 width, height);
        return NULL;
    }

    g_autoptr(MrnTerrain) result = mrn_terrain_copy(terrain);
    weigh_splines(result, multiply_by_coverage);
    g_autoptr(GPtrArray) slots = mrn_terrain_list_grids(result);
    double all_bytes = 1, done_bytes = 0;
    for (guint i = 0; i < slots->len; i++) {
        MrnGrid **slot = slots->pdata[i];
        if (mrn_terrain_is_composite(result, slot))
            mrn_grid_replace(slot, mrn_grid_new(width, height, (*slot)->type));
    }
    for (guint i = 0; i < slots->len; i++)
        all_bytes += (double)mrn_grid_unshared_bytes(*(MrnGrid **)slots->pdata[i], NULL);
    for (guint i = 0; i < slots->len; i++) {
        MrnGrid **slot = slots->pdata[i];
        double bytes = (double)mrn_grid_unshared_bytes(*slot, NULL);
        MrnProgress stage =
            mrn_progress_part(progress, done_bytes / all_bytes, (done_bytes + bytes) / all_bytes);
        bool is_cubic = (*slot)->type == MRN_CELL_FLOAT && !is_spline_grid(result, slot);
        MrnGrid *grid = mrn_grid_resample_with(*slot, width, height, is_cubic, &stage, error);
        if (!grid)
            return NULL;
        mrn_grid_replace(slot, grid);
        done_bytes += bytes;
    }
    weigh_splines(result, divide_by_coverage);

    result->width = width;
    result->height = height;
    result->spacing_x = spacing_x;
    result->spacing_y = spacing_y;
    result->source_step = 0;
    mrn_terrain_follow_move(result, MRN_NO_MOVE);
    if (result->georeference.present)
        stretch_georeference(result->georeference.transform, (terrain->width - 1.0) / (width - 1),
                             (terrain->height - 1.0) / (height - 1));
    if (result->ground) {
        if (!mrn_terrain_check_size(width, height, error))
            return NULL;
        mrn_layers_compose(result, mrn_terrain_bounds(result));
    }
    limit_all_paint(result);
    return g_steal_pointer(&result);
}

static void thin_grids(GPtrArray *slots, int step)
{
    for (guint i = 0; step > 1 && i < slots->len; i++) {
        MrnGrid **slot = slots->pdata[i];
        MrnLattice lattice = {0, 0, ((*slot)->width - 2) / step + 2, ((*slot)->height - 2) / step + 2, step};
        mrn_grid_replace(slot, mrn_grid_dup_lattice(*slot, lattice));
    }
}

MrnTerrain *mrn_terrain_thin(const MrnTerrain *terrain, int step, int color_step)
{
    MrnTerrain *thin = mrn_terrain_copy(terrain);
    g_autoptr(GPtrArray) slots = mrn_terrain_list_grids(thin);
    g_autoptr(GPtrArray) color_slots = mrn_terrain_list_color_grids(thin);
    thin_grids(slots, step);
    thin_grids(color_slots, color_step);
    if (step == 1)
        return thin;
    thin->width = thin->heights->width;
    thin->height = thin->heights->height;
    thin->spacing_x = mrn_terrain_extent_x(terrain) / (thin->width - 1);
    thin->spacing_y = mrn_terrain_extent_y(terrain) / (thin->height - 1);
    mrn_terrain_follow_move(thin, MRN_NO_MOVE);
    return thin;
}

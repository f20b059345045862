#include "terrain/resample.h"

#include "terrain/layers/layers.h"
#include "tiles/store.h"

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

static MrnTerrain *resample(const MrnTerrain *terrain, MrnResampling how, double spacing_x, double spacing_y,
                            MrnProgress *progress, GError **error)
{
    int width = how.width, height = how.height;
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
        MrnGrid *grid = mrn_grid_resample_with(*slot, how, is_cubic, &stage, error);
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
        stretch_georeference(result->georeference.transform, how.span_x / (width - 1),
                             how.span_y / (height - 1));
    if (result->ground) {
        if (!mrn_terrain_check_size(width, height, error))
            return NULL;
        mrn_layers_compose(result, mrn_terrain_bounds(result));
    }
    limit_all_paint(result);
    return g_steal_pointer(&result);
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

    MrnResampling whole = {width, height, terrain->width - 1, terrain->height - 1};
    return resample(terrain, whole, spacing_x, spacing_y, progress, error);
}

/* An extent that misses a whole number of cells only by rounding loses none. */
static int64_t count_samples(double extent, double spacing)
{
    return (int64_t)floor(extent / spacing + 1e-6) + 1;
}

/* To the nearest pixel, which leaves them as sharp as they are. */
static bool crop_color(MrnTerrain *terrain, double across, double down, GError **error)
{
    MrnRect kept = {0, 0, MAX((int)lround(terrain->color->width * across), 1),
                    MAX((int)lround(terrain->color->height * down), 1)};
    if (kept.x1 == terrain->color->width && kept.y1 == terrain->color->height)
        return true;
    g_autoptr(GPtrArray) slots = mrn_terrain_list_color_grids(terrain);
    for (guint i = 0; i < slots->len; i++) {
        MrnGrid **slot = slots->pdata[i];
        if (!mrn_store_check_room(mrn_grid_full_bytes(kept.x1, kept.y1, MRN_CELL_RGBA), error))
            return false;
        mrn_grid_replace(slot, mrn_grid_dup_lattice(*slot, mrn_rect_lattice(kept)));
    }
    return true;
}

MrnTerrain *mrn_terrain_respace(const MrnTerrain *terrain, double spacing, MrnProgress *progress,
                                GError **error)
{
    int64_t width = count_samples(mrn_terrain_extent_x(terrain), spacing);
    int64_t height = count_samples(mrn_terrain_extent_y(terrain), spacing);
    if (MIN(width, height) < MRN_MIN_SIDE) {
        mrn_fail(error, MRN_ERROR_INVALID, _("a cell would be larger than the terrain"));
        return NULL;
    }
    if (!mrn_terrain_check_size(width, height, error))
        return NULL;
    MrnResampling how = {(int)width, (int)height, (double)(width - 1) * spacing / terrain->spacing_x,
                         (double)(height - 1) * spacing / terrain->spacing_y};
    if (spacing == terrain->spacing_x)
        how.span_x = how.width - 1;
    if (spacing == terrain->spacing_y)
        how.span_y = how.height - 1;
    g_autoptr(MrnTerrain) cropped = mrn_terrain_copy(terrain);
    if (cropped->color && !crop_color(cropped, MIN(how.span_x / (terrain->width - 1), 1.0),
                                      MIN(how.span_y / (terrain->height - 1), 1.0), error))
        return NULL;
    return resample(cropped, how, spacing, spacing, progress, error);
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

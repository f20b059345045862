#include "ops/grid/rearrange.h"

#include "terrain/georeference.h"
#include "terrain/layers/cache.h"
#include "terrain/layers/layers.h"
#include "tiles/store.h"

#include <math.h>
#include <string.h>

#define OUTSIDE (-1)

typedef struct {
    const MrnGrid *source;
    MrnGrid *result;
    MrnRearrangement how;
    bool blank_outside;
} Move;

static int find_source(const Move *move, const MrnAxisMap *axis, int index, int count)
{
    int64_t source = axis->first + (int64_t)axis->step * index;
    if (source >= 0 && source < count)
        return (int)source;
    if (move->blank_outside)
        return OUTSIDE;
    if (!move->how.mirrored || count == 1)
        return source < 0 ? 0 : count - 1;
    int64_t period = 2 * (count - 1), phase = ABS(source) % period;
    return (int)MIN(phase, period - phase);
}

/* Fills in the source of each index from `first` to `end`, and widens `low` to `high` to hold them. */
static void find_sources(const Move *move, const MrnAxisMap *axis, int first, int end, int count,
                         int *sources, int *low, int *high)
{
    *low = count;
    *high = 0;
    for (int index = first; index < end; index++) {
        int source = sources[index - first] = find_source(move, axis, index, count);
        if (source != OUTSIDE) {
            *low = MIN(*low, source);
            *high = MAX(*high, source + 1);
        }
    }
}

static void move_tile(const MrnTilePart *part, void *data)
{
    const Move *move = data;
    const MrnGrid *source = move->source;
    bool transposed = move->how.transposed;
    int across[MRN_TILE_SIZE] = {0}, down[MRN_TILE_SIZE] = {0};
    MrnRect box;
    find_sources(move, &move->how.across, part->rect.x0, part->rect.x1,
                 transposed ? source->height : source->width, across, &box.x0, &box.x1);
    find_sources(move, &move->how.down, part->rect.y0, part->rect.y1,
                 transposed ? source->width : source->height, down, &box.y0, &box.y1);
    MrnRect read = transposed ? (MrnRect){box.y0, box.x0, box.y1, box.x1} : box;
    if (mrn_rect_is_empty(box) || !mrn_grid_has_tiles(source, read))
        return;
    size_t size = source->cell_bytes;
    g_autofree uint8_t *cells = g_malloc(mrn_rect_area(box) * size);
    mrn_grid_read(source, read, cells);

    size_t per_column = transposed ? (size_t)mrn_rect_height(box) : 1;
    size_t per_row = transposed ? 1 : (size_t)mrn_rect_width(box);
    uint8_t *tile = mrn_grid_edit_tile(move->result, part->column, part->row);
    for (int y = 0; y < mrn_rect_height(part->rect); y++)
        for (int x = 0; down[y] != OUTSIDE && x < mrn_rect_width(part->rect); x++) {
            if (across[x] == OUTSIDE)
                continue;
            size_t from = (size_t)(across[x] - box.x0) * per_column + (size_t)(down[y] - box.y0) * per_row;
            size_t to = (size_t)y * MRN_TILE_SIZE + (size_t)x;
            if (size == 1)
                tile[to] = cells[from];
            else
                memcpy(tile + 4 * to, cells + 4 * from, 4);
        }
    mrn_grid_trim_tile(move->result, part->column, part->row);
}

/* A tile that was written comes to lie on at most four, and may be repeated over all that is added. */
static uint64_t estimate_bytes(const MrnGrid *source, const MrnGrid *result)
{
    uint64_t before = mrn_grid_full_bytes(source->width, source->height, source->type);
    uint64_t after = mrn_grid_full_bytes(result->width, result->height, result->type);
    return MIN(after, 4 * mrn_grid_unshared_bytes(source, NULL) + after - MIN(before, after));
}

static bool move_grid(MrnGrid **slot, const MrnRearrangement *how, bool blank_outside, MrnProgress *progress,
                      GError **error)
{
    int width = (int)how->across.count, height = (int)how->down.count;
    g_autoptr(MrnGrid) result = mrn_grid_new(width, height, (*slot)->type);
    Move move = {*slot, result, *how, blank_outside};
    if (!mrn_rect_is_empty(mrn_grid_difference(*slot, NULL)) &&
        (!mrn_store_check_room(estimate_bytes(*slot, result), error) ||
         !mrn_grid_each_tile(result, mrn_grid_bounds(result), move_tile, &move, progress, error)))
        return false;
    mrn_grid_replace(slot, g_steal_pointer(&result));
    return true;
}

/* The same stretch of ground in the pixels of a colour map, which lie between the samples. */
static MrnAxisMap to_pixels(MrnAxisMap axis, int samples, int pixels)
{
    double scale = (double)pixels / (samples - 1);
    int64_t start = llround((double)axis.first * scale), count = llround((double)(axis.count - 1) * scale);
    return (MrnAxisMap){MAX(count, 1), axis.step > 0 ? start : start - 1, axis.step};
}

static bool move_color(MrnTerrain *terrain, MrnRearrangement how, MrnProgress *progress, GError **error)
{
    MrnAxisMap *columns = how.transposed ? &how.down : &how.across,
               *rows = how.transposed ? &how.across : &how.down;
    *columns = to_pixels(*columns, terrain->width, terrain->color->width);
    *rows = to_pixels(*rows, terrain->height, terrain->color->height);
    if (MAX(columns->count, rows->count) > MRN_MAX_SIDE)
        return mrn_fail(error, MRN_ERROR_LIMIT,
                        _("the colour map would be over the limit of %d pixels a side"), MRN_MAX_SIDE);
    g_autoptr(GPtrArray) slots = mrn_terrain_list_color_grids(terrain);
    for (guint i = 0; i < slots->len; i++) {
        MrnProgress stage = mrn_progress_part(progress, (double)i / slots->len, (i + 1.0) / slots->len);
        if (!move_grid(slots->pdata[i], &how, false, &stage, error))
            return false;
    }
    return true;
}

/* Cropping and extending leave every sample where it is on the map. Flipping and turning move the ground. */
static void move_georeference(MrnTerrain *terrain, MrnFootprint before, const MrnRearrangement *how)
{
    if (how->transposed || how->across.step < 0 || how->down.step < 0)
        mrn_georeference_follow(&terrain->georeference, before, mrn_terrain_get_footprint(terrain));
    else
        mrn_transform_shift(terrain->georeference.transform, (double)how->across.first,
                            (double)how->down.first);
}

/* Only the shape of the ground and its paint go on beyond the old edges. */
static bool ends_at_edge(const MrnTerrain *terrain, MrnGrid *const *slot)
{
    bool goes_on = slot == &terrain->heights || slot == &terrain->ground;
    for (int index = 0; index < terrain->n_materials; index++)
        goes_on |= slot == &terrain->materials[index].painted;
    for (int index = 0; index < terrain->n_layers; index++) {
        const MrnLayer *layer = &terrain->layers[index];
        goes_on |= slot == &layer->mask || (slot == &layer->heights && layer->kind == MRN_LAYER_SCULPT);
        goes_on |= layer->kind == MRN_LAYER_LIVE && (slot == &layer->cache.input[MRN_FORM_HEIGHTS] ||
                                                     slot == &layer->cache.result[MRN_FORM_HEIGHTS]);
        for (int material = 0; material < terrain->n_materials; material++)
            goes_on |= slot == &layer->painted[material];
    }
    return !goes_on;
}

bool mrn_rearrange(MrnTerrain *terrain, const MrnRearrangement *how, MrnProgress *progress, GError **error)
{
    if (!mrn_terrain_check_sides(how->across.count, how->down.count, error))
        return false;
    mrn_cache_forget(terrain);
    MrnProgress coloring = mrn_progress_part(progress, 0, 0.1);
    if (terrain->color && !move_color(terrain, *how, &coloring, error))
        return false;
    g_autoptr(GPtrArray) slots = mrn_terrain_list_grids(terrain);
    for (guint i = 0; i < slots->len; i++) {
        /* The first grids are the full ones. */
        MrnProgress stage = mrn_progress_part(progress, 1.0 - 0.9 / (i + 1), 1.0 - 0.9 / (i + 2));
        MrnGrid **slot = slots->pdata[i];
        if (mrn_terrain_is_composite(terrain, slot))
            mrn_grid_replace(slot, mrn_grid_new((int)how->across.count, (int)how->down.count, (*slot)->type));
        else if (!move_grid(slot, how, ends_at_edge(terrain, slot), &stage, error))
            return false;
    }
    MrnFootprint before = mrn_terrain_get_footprint(terrain);
    terrain->width = (int)how->across.count;
    terrain->height = (int)how->down.count;
    if (how->transposed) {
        double spacing_x = terrain->spacing_x;
        terrain->spacing_x = terrain->spacing_y;
        terrain->spacing_y = spacing_x;
    }
    mrn_terrain_follow_move(
        terrain, (MrnMove){how->transposed, (double)how->across.first * terrain->spacing_x,
                           (double)how->down.first * terrain->spacing_y, how->across.step, how->down.step});
    if (terrain->georeference.present)
        move_georeference(terrain, before, how);
    mrn_layers_compose(terrain, mrn_terrain_bounds(terrain));
    return true;
}

static MrnAxisMap move_ends(const MrnOperation *operation, const char *start, const char *end, int samples,
                            double per_metre)
{
    int64_t before = llround(mrn_operation_get_number(operation, start) * per_metre);
    int64_t after = llround(mrn_operation_get_number(operation, end) * per_metre);
    return (MrnAxisMap){samples + before + after, -before, 1};
}

bool mrn_rearrange_edges(const MrnOperation *operation, MrnTerrain *terrain, int sign, bool mirrored,
                         MrnProgress *progress, GError **error)
{
    MrnRearrangement how = {
        .across = move_ends(operation, "west", "east", terrain->width, sign / terrain->spacing_x),
        .down = move_ends(operation, "north", "south", terrain->height, sign / terrain->spacing_y),
        .mirrored = mirrored,
    };
    if (MIN(how.across.count, how.down.count) < MRN_MIN_SIDE)
        return mrn_fail(error, MRN_ERROR_INVALID, _("%s: nothing would be left"),
                        how.across.count < MRN_MIN_SIDE ? "west, east" : "north, south");
    return mrn_rearrange(terrain, &how, progress, error);
}

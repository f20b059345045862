#include "ops/live/approximate.h"

#include "base/fault.h"
#include "base/kernel.h"
#include "ops/live/evaluate.h"
#include "ops/live/recipe.h"
#include "terrain/layers/cache.h"
#include "terrain/layers/layers.h"
#include "terrain/resample.h"

/* Erosion of so many samples a side takes about a tenth of a second on two cores; and so does a filter, or
 * laying a patch, on these many samples. */
#define COARSE_SIDE 540
#define QUICK_FILTER_SAMPLES 1500000
#define QUICK_PATCH_SAMPLES 6000000
/* Smaller, since a miniature follows a slider, and may have many layers to work out. */
#define MINIATURE_SIDE 370
/* The grids of layers have no overviews, and those of a larger terrain would have to be read from disk. */
#define MOST_SAMPLES_TO_THIN ((size_t)16385 * 16385)
/* A patch takes in this part of the edit's width on each side, for the water to run off over. */
#define SURROUNDINGS 1.0
/* The patch shows in full where the ground has moved by this part of the most that it has. */
#define FULL_PATCH 0.6f

typedef enum {
    PLAN_EXACT,
    PLAN_PATCH,
    PLAN_MINIATURE,
    PLAN_WAIT,
} Plan;

static bool is_small(const MrnTerrain *terrain)
{
    return mrn_rect_area(mrn_terrain_bounds(terrain)) <= (size_t)MINIATURE_SIDE * MINIATURE_SIDE;
}

/* The samples that working it out goes over. */
static double count_samples(const MrnOperation *operation, const MrnTerrain *terrain, MrnRect changed)
{
    const MrnOperationType *type = mrn_operation_get_type(operation);
    double all = (double)mrn_rect_area(mrn_terrain_bounds(terrain));
    if (type->brush)
        return pow(2.0 * mrn_operation_get_number(operation, "radius"), 2) / terrain->spacing_x /
               terrain->spacing_y;
    if (!mrn_live_is_local(type))
        return all;
    changed = mrn_rect_grow(changed, type->margin ? 2 * type->margin(operation, terrain) : 0);
    return MIN((double)mrn_rect_area(changed), all);
}

/* `changed` is what has changed for the layer, or will have. */
static Plan choose_plan(const MrnTerrain *terrain, const MrnLayer *layer, MrnRect changed)
{
    if (layer->kind != MRN_LAYER_LIVE || is_small(terrain))
        return PLAN_EXACT;
    g_autoptr(MrnOperation) operation = mrn_recipe_dup_operation(layer, NULL);
    if (!operation)
        return PLAN_WAIT;
    size_t area = mrn_rect_area(changed), all = mrn_rect_area(mrn_terrain_bounds(terrain));
    if (mrn_operation_get_type(operation)->group == MRN_GROUP_ERODE)
        return area > QUICK_PATCH_SAMPLES || mrn_rect_area(layer->cache.outdated) == all ? PLAN_MINIATURE
                                                                                         : PLAN_PATCH;
    if (count_samples(operation, terrain, changed) <= QUICK_FILTER_SAMPLES)
        return PLAN_EXACT;
    return area == all || area > QUICK_PATCH_SAMPLES ? PLAN_MINIATURE : PLAN_WAIT;
}

bool mrn_live_needs_miniature(const MrnTerrain *terrain)
{
    if (is_small(terrain) || mrn_rect_area(mrn_terrain_bounds(terrain)) > MOST_SAMPLES_TO_THIN)
        return false;
    bool is_all_new = false;
    for (int index = 0; index < terrain->n_layers; index++) {
        const MrnLayer *layer = &terrain->layers[index];
        if (layer->kind != MRN_LAYER_LIVE || !mrn_layer_is_shown(layer) || layer->frozen)
            continue;
        MrnRect changed = mrn_cache_find_changed(layer);
        g_autoptr(MrnOperation) operation = mrn_recipe_dup_operation(layer, NULL);
        if (!operation)
            return false;
        const MrnOperationType *type = mrn_operation_get_type(operation);
        if ((is_all_new && type->group == MRN_GROUP_ERODE) ||
            (!mrn_rect_is_empty(changed) && choose_plan(terrain, layer, changed) == PLAN_MINIATURE))
            return true;
        is_all_new |= mrn_rect_area(layer->cache.outdated) == mrn_rect_area(mrn_terrain_bounds(terrain)) &&
                      !(type->flags & MRN_OPERATION_PLACED);
    }
    return false;
}

/* A power of two, for which a large grid may have an overview. */
static int choose_step(const MrnGrid *grid)
{
    int step = 1;
    while (grid && (size_t)(grid->width / step) * (size_t)(grid->height / step) >
                       (size_t)MINIATURE_SIDE * MINIATURE_SIDE)
        step *= 2;
    return step;
}

MrnTerrain *mrn_live_dup_miniature(const MrnTerrain *terrain, MrnProgress *progress)
{
    g_autoptr(MrnTerrain) copy = mrn_terrain_copy(terrain);
    for (int index = 0; index < copy->n_layers; index++) {
        MrnLayer *layer = &copy->layers[index];
        if (mrn_layer_is_stale(layer) && !mrn_rect_is_empty(mrn_cache_find_changed(layer)))
            break;
        layer->frozen = layer->kind == MRN_LAYER_LIVE;
    }
    mrn_cache_forget(copy);
    g_autoptr(MrnTerrain) miniature =
        mrn_terrain_thin(copy, choose_step(copy->heights), choose_step(copy->color));
    mrn_layers_compose(miniature, mrn_terrain_bounds(miniature));
    return mrn_live_settle(miniature, progress, NULL) ? g_steal_pointer(&miniature) : NULL;
}

typedef struct {
    const MrnLayerCache *cache;
    MrnLattice lattice;
    float *coarse[MRN_N_FORM_GRIDS]; /* what the operation adds to the heights; and its traces */
    float per_metre;                 /* from how far the ground has moved to how much of the patch shows */
    MrnGrid *result[MRN_N_FORM_GRIDS];
} Patch;

static void clear_patch(Patch *patch)
{
    for (int grid = 0; grid < MRN_N_FORM_GRIDS; grid++) {
        g_free(patch->coarse[grid]);
        mrn_grid_free(patch->result[grid]);
    }
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Patch, clear_patch)

static float *dup_floats(const MrnGrid *grid, MrnLattice lattice)
{
    size_t count = mrn_lattice_count(lattice);
    float *floats = g_new(float, count);
    g_autofree uint8_t *bytes = grid->type == MRN_CELL_BYTE ? g_malloc(count) : NULL;
    mrn_grid_read_lattice(grid, lattice, bytes ? (void *)bytes : floats);
    for (size_t i = 0; bytes && i < count; i++)
        floats[i] = bytes[i];
    return floats;
}

static MrnLattice choose_lattice(const MrnTerrain *terrain, MrnRect changed)
{
    int border = (int)(SURROUNDINGS * MAX(mrn_rect_width(changed), mrn_rect_height(changed)));
    MrnRect rect = mrn_rect_intersect(mrn_rect_grow(changed, border), mrn_terrain_bounds(terrain));
    int step = (int)ceil(sqrt((double)mrn_rect_area(rect)) / COARSE_SIDE);
    return (MrnLattice){rect.x0, rect.y0, MAX(mrn_rect_width(rect) - 2, 0) / step + 2,
                        MAX(mrn_rect_height(rect) - 2, 0) / step + 2, step};
}

/* Sizes that follow the terrain's extent by default must not follow the patch's. */
static void spell_out_sizes(MrnOperation *operation, const MrnTerrain *terrain)
{
    const MrnParameter *parameter = NULL;
    for (int index = 0; (parameter = mrn_operation_get_parameter(operation, index)); index++)
        if (parameter->slider.preset && parameter->slider.scale == MRN_SCALE_EXTENT &&
            !mrn_operation_has(operation, parameter->name))
            mrn_operation_set_number(operation, parameter->name,
                                     parameter->slider.start * mrn_terrain_longer_extent(terrain), NULL);
}

static bool work_out_coarsely(Patch *patch, const MrnTerrain *terrain, int index, MrnProgress *progress)
{
    const MrnLayer *layer = &terrain->layers[index];
    g_autoptr(MrnOperation) operation = mrn_recipe_dup_operation(layer, NULL);
    spell_out_sizes(operation, terrain);
    g_autoptr(MrnTerrain) ground = mrn_live_dup_ground(terrain, index, operation);
    g_autoptr(GPtrArray) slots = mrn_terrain_list_grids(ground);
    for (guint i = 0; i < slots->len; i++)
        mrn_grid_replace(slots->pdata[i], mrn_grid_dup_lattice(*(MrnGrid **)slots->pdata[i], patch->lattice));
    ground->width = patch->lattice.columns;
    ground->height = patch->lattice.rows;
    ground->spacing_x *= patch->lattice.step;
    ground->spacing_y *= patch->lattice.step;
    if (!mrn_operation_edit_heights(operation, ground, layer->recipe.blend, progress, NULL))
        return false;
    for (int grid = 0; grid < MRN_N_FORM_GRIDS; grid++)
        patch->coarse[grid] = dup_floats(*mrn_terrain_get_form_slot(ground, grid),
                                         mrn_rect_lattice(mrn_terrain_bounds(ground)));
    return true;
}

/* Turns the coarse heights into what they add. A patch drains over its own edges, and so is cut less deep
 * than the whole: it is moved to the level of the old result where the ground has stayed. */
static void fit_in(Patch *patch)
{
    g_autofree float *below = dup_floats(patch->cache->below[MRN_FORM_HEIGHTS], patch->lattice);
    g_autofree float *input = dup_floats(patch->cache->input[MRN_FORM_HEIGHTS], patch->lattice);
    g_autofree float *result = dup_floats(patch->cache->result[MRN_FORM_HEIGHTS], patch->lattice);
    float *added = patch->coarse[MRN_FORM_HEIGHTS], most = 0.0f;
    size_t count = mrn_lattice_count(patch->lattice);
    for (size_t i = 0; i < count; i++)
        most = mrn_max(most, fabsf(below[i] - input[i]));
    patch->per_metre = most > 1e-20f ? 1.0f / (FULL_PATCH * most) : 0.0f;
    double offset = 0.0, weight = 1e-9;
    for (size_t i = 0; i < count; i++) {
        float shown = mrn_min(fabsf(below[i] - input[i]) * patch->per_metre, 1.0f),
              rim = shown * (1.0f - shown);
        added[i] -= below[i];
        offset += rim * (result[i] - input[i] - added[i]);
        weight += rim;
    }
    for (size_t i = 0; i < count; i++)
        added[i] += (float)(offset / weight);
}

/* One row of a tile, bilinear. */
static void read_coarse(const Patch *patch, int grid, MrnRect tile, int y, float *row)
{
    MrnLattice at = patch->lattice;
    int north = MIN((y - at.y) / at.step, at.rows - 2);
    float per_step = 1.0f / (float)at.step, south = (float)(y - at.y) * per_step - (float)north;
    const float *above = patch->coarse[grid] + (size_t)north * at.columns, *under = above + at.columns;
    for (int x = tile.x0; x < tile.x1; x++) {
        float position = (float)(x - at.x) * per_step;
        int west = MIN((int)position, at.columns - 2);
        row[x - tile.x0] = mrn_mix(mrn_mix(above[west], under[west], south),
                                   mrn_mix(above[west + 1], under[west + 1], south), position - (float)west);
    }
}

static void lay_tile(const MrnTilePart *part, void *data)
{
    const Patch *patch = data;
    const MrnLayerCache *cache = patch->cache;
    if (mrn_grid_shares_tile(cache->below[MRN_FORM_HEIGHTS], cache->input[MRN_FORM_HEIGHTS], part->column,
                             part->row))
        return;
    const float *below = mrn_grid_get_tile(cache->below[MRN_FORM_HEIGHTS], part->column, part->row);
    const float *input = mrn_grid_get_tile(cache->input[MRN_FORM_HEIGHTS], part->column, part->row);
    float *heights = mrn_grid_edit_tile(patch->result[MRN_FORM_HEIGHTS], part->column, part->row);
    MrnRect tile = mrn_grid_tile_rect(patch->result[MRN_FORM_HEIGHTS], part->column, part->row);
    for (int y = tile.y0, at = 0; y < tile.y1; y++, at += MRN_TILE_SIZE) {
        float shown[MRN_TILE_SIZE], coarse[MRN_TILE_SIZE];
        read_coarse(patch, MRN_FORM_HEIGHTS, tile, y, coarse);
        for (int x = 0, i = at; x < mrn_rect_width(tile); x++, i++) {
            shown[x] = mrn_ease(fabsf(below[i] - input[i]) * patch->per_metre);
            if (below[i] != input[i])
                heights[i] = below[i] + mrn_mix(heights[i] - input[i], coarse[x], shown[x]);
        }
        for (int grid = MRN_FORM_TRACES; grid < MRN_N_FORM_GRIDS; grid++) {
            uint8_t *trace = (uint8_t *)mrn_grid_edit_tile(patch->result[grid], part->column, part->row) + at;
            read_coarse(patch, grid, tile, y, coarse);
            for (int x = 0; x < mrn_rect_width(tile); x++)
                trace[x] = mrn_round_byte(mrn_mix(trace[x], coarse[x], shown[x]));
        }
    }
}

static bool lay_patch(MrnTerrain *terrain, int index, MrnRect changed, MrnProgress *progress)
{
    MrnLayerCache *cache = &terrain->layers[index].cache;
    MrnFaultMark mark = mrn_fault_mark();
    g_auto(Patch) patch = {.cache = cache, .lattice = choose_lattice(terrain, changed)};
    if (!work_out_coarsely(&patch, terrain, index, progress))
        return false;
    fit_in(&patch);
    for (int grid = 0; grid < MRN_N_FORM_GRIDS; grid++)
        patch.result[grid] = mrn_grid_copy(cache->result[grid]);
    mrn_grid_each_tile(terrain->heights, changed, lay_tile, &patch, NULL, NULL);
    g_autoptr(MrnTerrain) patched = mrn_terrain_copy(terrain);
    mrn_layers_set_result(patched, index, patch.result);
    patched->layers[index].cache.is_approximate = true;
    if (!mrn_fault_check(mark, NULL))
        return false;
    mrn_terrain_swap(terrain, patched);
    return true;
}

bool mrn_live_approximate(MrnTerrain *terrain, MrnProgress *progress)
{
    bool any = false;
    for (int index = 0; index < terrain->n_layers; index++) {
        const MrnLayer *layer = &terrain->layers[index];
        MrnRect changed = mrn_layer_is_stale(layer) ? mrn_cache_find_changed(layer) : (MrnRect){0};
        if (mrn_rect_is_empty(changed))
            continue;
        Plan plan = choose_plan(terrain, layer, changed);
        if (!(plan == PLAN_EXACT ? mrn_live_settle_layer(terrain, index, progress, NULL)
                                 : plan == PLAN_PATCH && lay_patch(terrain, index, changed, progress)))
            break;
        any = true;
    }
    return any;
}

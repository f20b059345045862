#include "ops/stroke/surface.h"

#include "base/kernel.h"
#include "base/memory.h"
#include "ops/nature/traces.h"
#include "terrain/layers/coat.h"
#include "terrain/masks/masking.h"
#include "terrain/weights.h"
#include "tiles/store.h"

#include <string.h>

/* Coverage, mask, new heights, the layer and a patch. */
#define BYTES_PER_CELL 28
/* The layer and the composite, which a stroke on layers writes when it ends. */
#define BYTES_TO_FINISH 8
/* A patch, and the most that a brush holds beside it. */
#define PATCH_BYTES_PER_SAMPLE 32
/* Of a tile, that are on their way into the cache. */
#define ROWS_AHEAD 4

typedef struct {
    MrnDabArea area; /* first, so that it leads to the rest */
    MrnSurface *surface;
    MrnImprint imprint;
    float flow;
    MrnPatch patch;
} Dabbing;

static bool covers_pixels(const MrnSurface *surface)
{
    return surface->brush->changes == MRN_CHANGE_COLOR;
}

static void choose_cells(MrnSurface *surface)
{
    const MrnTerrain *terrain = surface->context.terrain;
    const MrnGrid *cells = terrain->heights;
    surface->step_x = terrain->spacing_x;
    surface->step_y = terrain->spacing_y;
    if (covers_pixels(surface)) {
        cells = terrain->color;
        surface->step_x = mrn_terrain_extent_x(terrain) / cells->width;
        surface->step_y = mrn_terrain_extent_y(terrain) / cells->height;
        surface->origin_x = surface->step_x / 2.0;
        surface->origin_y = surface->step_y / 2.0;
    }
    surface->coverage = mrn_grid_new(cells->width, cells->height, MRN_CELL_FLOAT);
    if (!mrn_mask_is_open(&surface->mask))
        surface->passed = mrn_grid_new(cells->width, cells->height, MRN_CELL_FLOAT);
}

static int find_margin(const MrnSurface *surface)
{
    return surface->brush->margin ? surface->brush->margin(&surface->context) : 1;
}

/* All else goes tile by tile, but a patch lies in memory in one piece. */
static bool check_patch_fits(const MrnSurface *surface, GError **error)
{
    const MrnTerrain *terrain = surface->context.terrain;
    double radius = surface->context.radius, border = 2.0 * find_margin(surface) + 2.0;
    /* A swept dab is up to a quarter of a radius longer than it is wide. */
    double metres = radius * (2.0 * mrn_tip_get_reach(&surface->tip) + 0.25);
    double columns = metres / terrain->spacing_x + border, rows = metres / terrain->spacing_y + border;
    uint64_t samples = (uint64_t)MIN(columns, terrain->width) * (uint64_t)MIN(rows, terrain->height);
    uint64_t fitting = mrn_memory_count_fitting(samples, PATCH_BYTES_PER_SAMPLE);
    return fitting == samples ||
           mrn_fail(
               error, MRN_ERROR_LIMIT,
               _("not enough memory: this brush needs all the ground under it at once; a radius of %.0f m "
                 "would fit"),
               floor(radius * sqrt((double)fitting / (columns * rows))));
}

bool mrn_surface_init(MrnSurface *surface, const MrnOperation *operation, MrnTerrain *terrain, double x,
                      double y, GError **error)
{
    const MrnBrush *brush = mrn_operation_get_type(operation)->brush;
    int mirror = mrn_operation_get_int(operation, "mirror");
    *surface = (MrnSurface){
        .context = {.operation = operation,
                    .state = g_malloc0(brush->state_size),
                    .radius = mrn_operation_get_number(operation, "radius"),
                    .start_x = x,
                    .start_y = y,
                    .mirror_x = mirror & 1,
                    .mirror_y = mirror & 2},
        .brush = brush,
        .edit = {.changes = brush->changes & MRN_CHANGE_LAYERS ? 0 : brush->changes,
                 .may_work_in_place = true,
                 .sight = MRN_SEES_SCULPTING_ABOVE},
        .material = -1,
    };
    bool paints = (brush->changes & (MRN_CHANGE_WEIGHTS | MRN_CHANGE_COLOR | MRN_CHANGE_HOLES)) &&
                  !(brush->changes & MRN_CHANGE_LAYERS);
    if (((paints || mrn_operation_has(operation, "paint")) && !mrn_coat_check_editable(terrain, error)) ||
        !mrn_edit_begin(&surface->edit, terrain, error))
        return false;
    surface->context.terrain = surface->edit.working;
    surface->context.before = surface->edit.before;
    if (!mrn_operation_get_mask(operation, terrain, &surface->mask, error) ||
        (mrn_operation_has(operation, "paint") &&
         !mrn_operation_get_material(operation, "paint", terrain, &surface->material, error)) ||
        !mrn_tip_init(&surface->tip, operation, error) ||
        (brush->begin && !brush->begin(&surface->context, error)))
        return false;
    choose_cells(surface);
    return !(brush->work || brush->filter) || check_patch_fits(surface, error);
}

void mrn_surface_clear(MrnSurface *surface)
{
    if (surface->brush->clear)
        surface->brush->clear(surface->context.state);
    g_free(surface->context.state);
    mrn_edit_clear(&surface->edit);
    mrn_tip_clear(&surface->tip);
    mrn_grid_free(surface->coverage);
    mrn_grid_free(surface->passed);
    g_free(surface->patch);
}

bool mrn_surface_check_memory(const MrnSurface *surface, double area, GError **error)
{
    const MrnTerrain *terrain = surface->context.terrain;
    uint64_t moved =
        mrn_grid_unshared_bytes(terrain->heights, surface->context.before->heights) / sizeof(float);
    uint64_t covered = mrn_grid_unshared_bytes(surface->coverage, NULL) / sizeof(float);
    double left = (double)mrn_rect_area(mrn_grid_bounds(surface->coverage)) - (double)MAX(moved, covered);
    double bytes = BYTES_PER_CELL * MIN(area / (surface->step_x * surface->step_y), MAX(left, 0.0));
    return mrn_store_check_room((uint64_t)bytes + (terrain->ground ? BYTES_TO_FINISH * moved : 0), error);
}

/* The sample of the terrain nearest to a cell. */
static int sample_of(int cell, double origin, double step, double spacing)
{
    return (int)lround((origin + cell * step) / spacing);
}

static void evaluate_mask_for_color(const MrnSurface *surface, MrnRect cells, float *passed)
{
    const MrnTerrain *before = surface->context.before;
    int west = sample_of(cells.x0, surface->origin_x, surface->step_x, before->spacing_x);
    int east = sample_of(cells.x1 - 1, surface->origin_x, surface->step_x, before->spacing_x);
    g_autofree float *row = g_new(float, east - west + 1);
    for (int y = cells.y0; y < cells.y1; y++, passed += MRN_TILE_SIZE) {
        int sample_y = sample_of(y, surface->origin_y, surface->step_y, before->spacing_y);
        mrn_mask_evaluate(&surface->mask, before, (MrnLattice){west, sample_y, east - west + 1, 1, 1}, row);
        for (int x = cells.x0; x < cells.x1; x++)
            passed[x - cells.x0] =
                row[sample_of(x, surface->origin_x, surface->step_x, before->spacing_x) - west];
    }
}

/* The mask from the part's first cell, or NULL if there is none. */
static const float *get_passed(const MrnSurface *surface, const MrnTilePart *part)
{
    if (!surface->passed)
        return NULL;
    const float *known = mrn_grid_peek_tile(surface->passed, part->column, part->row);
    if (known)
        return known + part->offset;
    float *passed = mrn_grid_edit_tile(surface->passed, part->column, part->row);
    MrnRect cells = mrn_grid_tile_rect(surface->passed, part->column, part->row);
    if (covers_pixels(surface))
        evaluate_mask_for_color(surface, cells, passed);
    else
        mrn_mask_evaluate_tile(&surface->mask, surface->context.before, cells, passed);
    return passed + part->offset;
}

MRN_INLINE void weigh_row(const Dabbing *pass, const MrnTilePart *part, int row, int count, float *weights)
{
    const MrnSurface *surface = pass->surface;
    mrn_imprint_weigh_row(&pass->imprint, surface->origin_x + part->rect.x0 * surface->step_x,
                          surface->origin_y + (part->rect.y0 + row) * surface->step_y, surface->step_x, count,
                          weights);
}

/* Whether the dab cannot reach the part, as in the corners of the square around it. */
static bool misses(const Dabbing *pass, MrnRect rect)
{
    const MrnSurface *surface = pass->surface;
    const MrnDab *dab = &pass->imprint.dab;
    double x = (dab->x + dab->from_x) / 2.0 - surface->origin_x,
           y = (dab->y + dab->from_y) / 2.0 - surface->origin_y;
    double reach = dab->radius * mrn_tip_get_reach(&surface->tip) +
                   hypot(dab->x - dab->from_x, dab->y - dab->from_y) / 2.0;
    return hypot(x - CLAMP(x, rect.x0 * surface->step_x, (rect.x1 - 1) * surface->step_x),
                 y - CLAMP(y, rect.y0 * surface->step_y, (rect.y1 - 1) * surface->step_y)) > reach;
}

MRN_INLINE void build_up(float *restrict coverage, const float *weights, float flow, int count)
{
    for (int i = 0; i < count; i++)
        coverage[i] = mrn_max(coverage[i] + flow * weights[i], weights[i]);
}

MRN_VECTORIZED static void multiply(float *product, const float *a, const float *b, size_t count)
{
    for (size_t i = 0; i < count; i++)
        product[i] = a[i] * b[i];
}

/* The samples after the last whole vector would be weighed one by one. */
MRN_INLINE int round_up(int count)
{
    return (count + 15) / 16 * 16;
}

MRN_INLINE void prefetch_row(const float *cells, int row, int width)
{
    mrn_prefetch(cells + row * MRN_TILE_SIZE, width * (int)sizeof(float));
}

MRN_VECTORIZED static void cover_tile(const MrnTilePart *part, void *data)
{
    const Dabbing *pass = data;
    const MrnSurface *surface = pass->surface;
    if (misses(pass, part->rect))
        return;
    int width = mrn_rect_width(part->rect), rows = mrn_rect_height(part->rect);
    size_t span = (size_t)(rows - 1) * MRN_TILE_SIZE + width;
    float *coverage = (float *)mrn_grid_edit_tile(surface->coverage, part->column, part->row) + part->offset;
    /* Weighing is all arithmetic, and covering all memory, so the one fetches what the other will need. */
    bool sculpts = surface->brush->cover && surface->brush->changes == MRN_CHANGE_HEIGHTS;
    const float *before =
        mrn_grid_get_tile(sculpts ? surface->context.before->heights : NULL, part->column, part->row);
    const float *heights =
        mrn_grid_get_tile(sculpts ? surface->context.terrain->heights : NULL, part->column, part->row);
    for (int row = 0; row < rows; row++) {
        _Alignas(64) float weights[MRN_TILE_SIZE];
        prefetch_row(coverage, MIN(row + ROWS_AHEAD, rows - 1), width);
        if (sculpts) {
            prefetch_row(before + part->offset, row, width);
            prefetch_row(heights + part->offset, row, width);
        }
        weigh_row(pass, part, row, round_up(width), weights);
        build_up(coverage + row * MRN_TILE_SIZE, weights, pass->flow, width);
    }

    const float *passed = get_passed(surface, part);
    g_autofree float *scratch = passed || surface->material >= 0 ? g_new(float, span) : NULL;
    if (passed) {
        multiply(scratch, coverage, passed, span);
        coverage = scratch;
    }
    if (surface->brush->cover)
        surface->brush->cover(&surface->context, part, coverage);
    if (surface->material >= 0) {
        for (size_t i = 0; i < span; i++)
            scratch[i] = mrn_min(coverage[i], 1.0f);
        mrn_weights_paint(surface->edit.terrain, surface->context.before, part, surface->material, scratch);
    }
}

MRN_VECTORIZED static void pull_part(const MrnDabArea *area, const MrnTilePart *part, const float *targets,
                                     float share)
{
    const Dabbing *pass = (const Dabbing *)area;
    if (misses(pass, part->rect))
        return;
    const float *passed = get_passed(pass->surface, part);
    MrnGrid *grid = pass->surface->context.terrain->heights;
    float *heights = (float *)mrn_grid_edit_tile(grid, part->column, part->row) + part->offset;
    int width = mrn_rect_width(part->rect), rows = mrn_rect_height(part->rect);
    for (int row = 0; row < rows; row++) {
        _Alignas(64) float weights[MRN_TILE_SIZE];
        prefetch_row(heights, MIN(row + ROWS_AHEAD, rows - 1), width);
        weigh_row(pass, part, row, round_up(width), weights);
        if (passed)
            multiply(weights, weights, passed + row * MRN_TILE_SIZE, width);
        mrn_brush_move_row(heights + row * MRN_TILE_SIZE, targets + row * MRN_TILE_SIZE, weights, share,
                           width);
    }
}

static void read_patch_tile(const MrnTilePart *part, void *data)
{
    const Dabbing *pass = data;
    const float *heights =
        mrn_grid_get_tile(pass->surface->context.terrain->heights, part->column, part->row);
    bool missed = misses(pass, part->rect);
    const float *passed = missed ? NULL : get_passed(pass->surface, part);
    size_t width = mrn_rect_width(part->rect);
    for (int row = 0; row < mrn_rect_height(part->rect); row++) {
        size_t at = mrn_patch_find_row(&pass->patch, part, row);
        float *weights = (float *)pass->patch.weights + at;
        memcpy(pass->patch.heights + at, heights + part->offset + row * MRN_TILE_SIZE, width * sizeof(float));
        if (missed)
            memset(weights, 0, width * sizeof(float));
        else
            weigh_row(pass, part, row, (int)width, weights);
        if (passed)
            multiply(weights, weights, passed + row * MRN_TILE_SIZE, width);
    }
}

MRN_VECTORIZED static void write_patch_tile(const MrnTilePart *part, void *data)
{
    const Dabbing *pass = data;
    const MrnBrushContext *context = &pass->surface->context;
    /* What slides from under a brush lands beside it, and may have crossed the mask's edge. */
    const float *passed = get_passed(pass->surface, part);
    float *restrict heights = mrn_brush_edit_heights(context, part).heights;
    int width = mrn_rect_width(part->rect);
    for (int row = 0; row < mrn_rect_height(part->rect); row++) {
        const float *worked = pass->patch.heights + mrn_patch_find_row(&pass->patch, part, row);
        for (int x = 0, i = row * MRN_TILE_SIZE; x < width; x++, i++)
            heights[i] = !passed || passed[i] > 0.0f ? worked[x] : heights[i];
    }
    if (pass->surface->brush->changes & MRN_CHANGE_TRACES)
        mrn_traces_mark_moved(context->terrain, context->before, part,
                              pass->surface->brush->trace_depth * (float)context->radius);
}

static void work_patch(Dabbing *pass, double moved_x, double moved_y)
{
    MrnSurface *surface = pass->surface;
    MrnTerrain *terrain = surface->context.terrain;
    MrnRect rect = pass->area.rect;
    size_t count = mrn_rect_area(rect);
    if (2 * count > surface->patch_room) {
        surface->patch_room = 2 * count + count / 8;
        g_free(surface->patch);
        surface->patch = g_new(float, surface->patch_room);
    }
    pass->patch =
        (MrnPatch){rect,    surface->patch, surface->patch + count, pass->imprint.dab.x, pass->imprint.dab.y,
                   moved_x, moved_y};
    mrn_grid_each_tile(terrain->heights, rect, read_patch_tile, pass, NULL, NULL);
    surface->brush->work(&surface->context, &pass->patch);
    mrn_grid_each_tile(terrain->heights, rect, write_patch_tile, pass, NULL, NULL);
}

static int clamp_cell(double cell, int count)
{
    return (int)CLAMP(cell, 0.0, (double)count);
}

void mrn_surface_dab(MrnSurface *surface, const MrnDab *dab, float flow, double moved_x, double moved_y)
{
    const MrnGrid *cells = surface->coverage;
    double reach = dab->radius * mrn_tip_get_reach(&surface->tip);
    double west = MIN(dab->x, dab->from_x) - reach, east = MAX(dab->x, dab->from_x) + reach;
    double north = MIN(dab->y, dab->from_y) - reach, south = MAX(dab->y, dab->from_y) + reach;
    MrnRect touched = {clamp_cell(ceil((west - surface->origin_x) / surface->step_x), cells->width),
                       clamp_cell(ceil((north - surface->origin_y) / surface->step_y), cells->height),
                       clamp_cell(floor((east - surface->origin_x) / surface->step_x) + 1.0, cells->width),
                       clamp_cell(floor((south - surface->origin_y) / surface->step_y) + 1.0, cells->height)};
    if (mrn_rect_is_empty(touched))
        return;

    Dabbing pass = {{touched, pull_part}, surface, mrn_imprint_make(&surface->tip, dab), flow};
    if (surface->brush->cover || surface->material >= 0)
        mrn_grid_each_tile(cells, touched, cover_tile, &pass, NULL, NULL);
    if (surface->brush->work || surface->brush->filter)
        pass.area.rect =
            mrn_rect_intersect(mrn_rect_grow(touched, find_margin(surface)), mrn_grid_bounds(cells));
    if (surface->brush->work)
        work_patch(&pass, moved_x, moved_y);
    if (surface->brush->filter)
        surface->brush->filter(&surface->context, &pass.area);

    const MrnTerrain *terrain = surface->context.terrain;
    MrnChange change = {surface->brush->changes & ~MRN_CHANGE_LAYERS, pass.area.rect};
    if (surface->material >= 0)
        change.flags |= MRN_CHANGE_WEIGHTS;
    if (surface->brush->finish_dab)
        surface->brush->finish_dab(&surface->context, touched);
    if ((change.flags & MRN_CHANGE_COLOR) && terrain->color) {
        double blur_x = mrn_terrain_extent_x(terrain) / terrain->color->width + terrain->spacing_x;
        double blur_y = mrn_terrain_extent_y(terrain) / terrain->color->height + terrain->spacing_y;
        change.rect =
            mrn_terrain_rect_of_box(terrain, west - blur_x, north - blur_y, east + blur_x, south + blur_y);
    }
    surface->change = mrn_change_merge(surface->change, change);
    surface->uncommitted = mrn_rect_union(surface->uncommitted, change.rect);
}

void mrn_surface_show(MrnSurface *surface)
{
    if (surface->edit.working != surface->edit.terrain)
        mrn_surface_finish(surface);
}

void mrn_surface_finish(MrnSurface *surface)
{
    mrn_edit_commit(&surface->edit, surface->uncommitted, NULL, NULL);
    surface->uncommitted = (MrnRect){0};
}

#include "tiles/overview.h"

#include "base/fault.h"
#include "tiles/grid-private.h"

#include <pthread.h>
#include <string.h>

#define MAX_LEVELS 5
#define LEVEL_SHIFT 2
/* The last level is no larger a side. */
#define SMALLEST_SIDE 257
/* Changed tiles are worked through in squares of this many a side, each read from disk once. */
#define BLOCK_TILES 16
/* The first level of bounds that needs no more than the overview's cells. */
#define FIRST_COARSE_BOUNDS 5

enum {
    CELLS,
    EAST,
    SOUTH,
    N_CHANNELS
};

struct MrnOverview {
    atomic_int references;
    uint64_t *serials; /* of the tiles that it was made from, row after row */
    int n_levels, n_channels;
    /* Cell N is the grid's N times the step, or its last. */
    MrnGrid *levels[MAX_LEVELS][N_CHANNELS];
    MrnBoundsTree *bounds;
};

static int step_of(int level)
{
    return MRN_OVERVIEW_STEP << (LEVEL_SHIFT * level);
}

static int divide_up(int number, int by)
{
    return (number + by - 1) / by;
}

static MrnOverview *dup_latest(const MrnGrid *grid)
{
    if (!grid->lineage)
        return NULL;
    pthread_mutex_lock(&grid->lineage->lock);
    MrnOverview *overview = grid->lineage->overview;
    if (overview)
        overview->references++;
    pthread_mutex_unlock(&grid->lineage->lock);
    return overview;
}

static void publish(const MrnGrid *grid, MrnOverview *overview)
{
    overview->references++;
    pthread_mutex_lock(&grid->lineage->lock);
    MrnOverview *last = grid->lineage->overview;
    grid->lineage->overview = overview;
    grid->lineage->release = mrn_overview_unref;
    pthread_mutex_unlock(&grid->lineage->lock);
    mrn_overview_unref(last);
}

MrnOverview *mrn_overview_new(const MrnGrid *grid)
{
    if (!grid->lineage)
        return NULL;
    MrnOverview *overview = g_new0(MrnOverview, 1);
    atomic_init(&overview->references, 1);
    overview->serials = g_new0(uint64_t, (size_t)grid->tiles_across * grid->tiles_down);
    overview->n_channels = grid->type == MRN_CELL_FLOAT ? N_CHANNELS : 1;
    for (int side = INT_MAX; side > SMALLEST_SIDE && overview->n_levels < MAX_LEVELS; overview->n_levels++) {
        int step = step_of(overview->n_levels);
        int width = divide_up(grid->width - 1, step) + 1, height = divide_up(grid->height - 1, step) + 1;
        for (int channel = 0; channel < overview->n_channels; channel++)
            overview->levels[overview->n_levels][channel] = mrn_grid_new(width, height, grid->type);
        side = MAX(width, height);
    }
    if (grid->type == MRN_CELL_FLOAT)
        overview->bounds = mrn_bounds_tree_new(grid->width, grid->height);
    return overview;
}

void mrn_overview_unref(MrnOverview *overview)
{
    if (!overview || --overview->references > 0)
        return;
    for (int level = 0; level < overview->n_levels; level++)
        for (int channel = 0; channel < overview->n_channels; channel++)
            mrn_grid_free(overview->levels[level][channel]);
    mrn_bounds_tree_free(overview->bounds);
    g_free(overview->serials);
    g_free(overview);
}

const MrnBoundsTree *mrn_overview_get_bounds(const MrnOverview *overview)
{
    return overview->bounds;
}

GArray *mrn_overview_name_grids(MrnOverview *overview)
{
    static const char *const channels[N_CHANNELS] = {"every", "east", "south"};
    GArray *grids = g_array_new(FALSE, FALSE, sizeof(MrnNamedGrid));
    for (int level = 0; level < overview->n_levels; level++)
        for (int channel = 0; channel < overview->n_channels; channel++)
            mrn_named_grids_add(grids, &overview->levels[level][channel], false, "%s %d", channels[channel],
                                step_of(level));
    for (int level = 0; overview->bounds && level <= overview->bounds->top; level++) {
        MrnBoundsLevel *bounds = &overview->bounds->levels[level];
        mrn_named_grids_add(grids, &bounds->low, false, "low %d", MRN_NODE_CELLS << level);
        mrn_named_grids_add(grids, &bounds->high, false, "high %d", MRN_NODE_CELLS << level);
        mrn_named_grids_add(grids, &bounds->error, false, "error %d", MRN_NODE_CELLS << level);
    }
    return grids;
}

static void note_serials(MrnOverview *overview, const MrnGrid *grid)
{
    uint64_t *serial = overview->serials;
    for (int row = 0; row < grid->tiles_down; row++)
        for (int column = 0; column < grid->tiles_across; column++)
            *serial++ = mrn_tile_get_serial(mrn_grid_find_tile(grid, column, row));
}

void mrn_overview_attach(MrnOverview *overview, const MrnGrid *grid)
{
    note_serials(overview, grid);
    publish(grid, overview);
}

void mrn_overview_inherit(const MrnGrid *grid, const MrnGrid *from)
{
    g_autoptr(MrnOverview) overview = dup_latest(from);
    if (overview && grid->width == from->width && grid->height == from->height && grid->type == from->type)
        publish(grid, overview);
}

void mrn_overview_branch(MrnGrid *grid)
{
    g_autoptr(MrnOverview) overview = dup_latest(grid);
    mrn_lineage_unref(grid->lineage);
    grid->lineage = mrn_lineage_new(grid->width, grid->height);
    if (overview)
        publish(grid, overview);
}

int mrn_overview_choose_step(const MrnGrid *grid, int step, int least)
{
    if (!grid->lineage || step < MRN_OVERVIEW_STEP - 1)
        return step;
    int finer = step / MRN_OVERVIEW_STEP * MRN_OVERVIEW_STEP;
    return step - finer <= 2 && finer >= least ? finer : finer + MRN_OVERVIEW_STEP;
}

static bool is_fresh(const MrnOverview *overview, const MrnGrid *grid, int column, int row)
{
    return overview->serials[row * grid->tiles_across + column] ==
           mrn_tile_get_serial(mrn_grid_find_tile(grid, column, row));
}

static void gather_differences(const MrnGrid *grid, MrnLattice at, float *east, float *south, size_t stride)
{
    g_autofree float *behind = g_new(float, mrn_lattice_count(at));
    for (int axis = 0; axis < 2; axis++) {
        float *ahead = axis == 0 ? east : south;
        int x = axis == 0, y = axis == 1;
        mrn_grid_gather(grid, (MrnLattice){at.x + x, at.y + y, at.columns, at.rows, at.step}, ahead, stride);
        mrn_grid_gather(grid, (MrnLattice){at.x - x, at.y - y, at.columns, at.rows, at.step}, behind,
                        at.columns);
        for (int row = 0; row < at.rows; row++)
            for (int column = 0; column < at.columns; column++)
                ahead[row * stride + column] -= behind[(size_t)row * at.columns + column];
    }
}

/* Reads the cells if `south` is NULL, and else the differences. */
static bool read_coarse(const MrnGrid *grid, MrnLattice at, void *first, float *south)
{
    int offsets = at.x | at.y | at.step, level = 0;
    g_autoptr(MrnOverview) overview = offsets % MRN_OVERVIEW_STEP == 0 ? dup_latest(grid) : NULL;
    if (!overview)
        return false;
    while (level + 1 < overview->n_levels && offsets % step_of(level + 1) == 0)
        level++;
    int step = step_of(level);
    MrnLattice coarse = {at.x / step, at.y / step, at.columns, at.rows, at.step / step};
    mrn_grid_gather(overview->levels[level][south ? EAST : CELLS], coarse, first, at.columns);
    if (south)
        mrn_grid_gather(overview->levels[level][SOUTH], coarse, south, at.columns);

    for (int row = 0, rows = 0; row < at.rows; row += rows) {
        int y = at.y + row * at.step, tile_row = CLAMP(y, 0, grid->height - 1) >> MRN_TILE_SHIFT;
        rows = mrn_count_run(y, at.step, at.rows - row, grid->height);
        for (int column = 0, columns = 0; column < at.columns; column += columns) {
            int x = at.x + column * at.step, tile_column = CLAMP(x, 0, grid->width - 1) >> MRN_TILE_SHIFT;
            columns = mrn_count_run(x, at.step, at.columns - column, grid->width);
            /* A cell on a tile's west or north edge has a neighbour in the tile before. */
            if (is_fresh(overview, grid, tile_column, tile_row) &&
                (!south || (is_fresh(overview, grid, MAX(tile_column - 1, 0), tile_row) &&
                            is_fresh(overview, grid, tile_column, MAX(tile_row - 1, 0)))))
                continue;
            MrnLattice run = {x, y, columns, rows, at.step};
            size_t start = (size_t)row * at.columns + column;
            if (south)
                gather_differences(grid, run, (float *)first + start, south + start, at.columns);
            else
                mrn_grid_gather(grid, run, (char *)first + start * grid->cell_bytes, at.columns);
        }
    }
    return true;
}

bool mrn_overview_read(const MrnGrid *grid, MrnLattice lattice, void *cells)
{
    return read_coarse(grid, lattice, cells, NULL);
}

void mrn_grid_read_differences(const MrnGrid *grid, MrnLattice lattice, float *east, float *south)
{
    if (!read_coarse(grid, lattice, east, south))
        gather_differences(grid, lattice, east, south, lattice.columns);
}

/* The cells of the first level within a rectangle of it. */
typedef struct {
    const MrnGrid *grid;
    MrnRect rect;
    char *channels[N_CHANNELS];
} Sampling;

/* The last cell of a level stands for the grid's last, which may be nearer than a step. */
static void sample_run(const Sampling *sampling, MrnRect run)
{
    const MrnGrid *grid = sampling->grid;
    MrnLattice at = {MIN(run.x0 * MRN_OVERVIEW_STEP, grid->width - 1),
                     MIN(run.y0 * MRN_OVERVIEW_STEP, grid->height - 1), mrn_rect_width(run),
                     mrn_rect_height(run), MRN_OVERVIEW_STEP};
    size_t stride = mrn_rect_width(sampling->rect);
    size_t start = ((run.y0 - sampling->rect.y0) * stride + (run.x0 - sampling->rect.x0)) * grid->cell_bytes;
    if (mrn_rect_is_empty(run))
        return;
    mrn_grid_gather(grid, at, sampling->channels[CELLS] + start, stride);
    if (sampling->channels[EAST])
        gather_differences(grid, at, (float *)(sampling->channels[EAST] + start),
                           (float *)(sampling->channels[SOUTH] + start), stride);
}

#define CELLS_A_TILE (MRN_TILE_SIZE / MRN_OVERVIEW_STEP)

static void sample_band(int band, void *data)
{
    const Sampling *sampling = data;
    MrnRect rect = sampling->rect;
    int top = rect.y0 + band * CELLS_A_TILE, bottom = MIN(top + CELLS_A_TILE, rect.y1);
    int east = CLAMP((sampling->grid->width - 1) / MRN_OVERVIEW_STEP + 1, rect.x0, rect.x1);
    int south = CLAMP((sampling->grid->height - 1) / MRN_OVERVIEW_STEP + 1, top, bottom);
    for (int x = rect.x0; x < east; x += CELLS_A_TILE) {
        sample_run(sampling, (MrnRect){x, top, MIN(x + CELLS_A_TILE, east), south});
        sample_run(sampling, (MrnRect){x, south, MIN(x + CELLS_A_TILE, east), bottom});
    }
    sample_run(sampling, (MrnRect){east, top, rect.x1, south});
    sample_run(sampling, (MrnRect){east, south, rect.x1, bottom});
}

/* The cells of a level that stand for the samples of `rect`, or have one of them as a neighbour. */
static MrnRect cells_under(const MrnGrid *level, int step, const MrnGrid *grid, MrnRect rect)
{
    return (MrnRect){divide_up(rect.x0, step), divide_up(rect.y0, step),
                     rect.x1 >= grid->width - 1 ? level->width : rect.x1 / step + 1,
                     rect.y1 >= grid->height - 1 ? level->height : rect.y1 / step + 1};
}

static void sample_rect(MrnOverview *overview, const MrnGrid *grid, MrnRect rect)
{
    Sampling sampling = {grid, cells_under(overview->levels[0][CELLS], MRN_OVERVIEW_STEP, grid, rect)};
    size_t bytes = mrn_rect_area(sampling.rect) * grid->cell_bytes;
    g_autofree char *room = g_malloc(bytes * overview->n_channels);
    for (int channel = 0; channel < overview->n_channels; channel++)
        sampling.channels[channel] = room + channel * bytes;
    mrn_parallel_for(divide_up(mrn_rect_height(sampling.rect), CELLS_A_TILE), sample_band, &sampling);

    for (int channel = 0; channel < overview->n_channels; channel++) {
        const MrnGrid *finest = overview->levels[0][channel];
        mrn_grid_write(overview->levels[0][channel], sampling.rect, sampling.channels[channel]);
        for (int level = 1; level < overview->n_levels; level++) {
            MrnRect cells = cells_under(overview->levels[level][channel], step_of(level), grid, rect);
            int step = step_of(level) / MRN_OVERVIEW_STEP;
            if (mrn_rect_is_empty(cells))
                continue;
            mrn_grid_gather(finest,
                            (MrnLattice){cells.x0 * step, cells.y0 * step, mrn_rect_width(cells),
                                         mrn_rect_height(cells), step},
                            room, mrn_rect_width(cells));
            mrn_grid_write(overview->levels[level][channel], cells, room);
        }
    }
}

/* For each block with tiles that differ, a rectangle of samples around them. */
static GArray *list_stale(const MrnOverview *overview, const MrnGrid *grid)
{
    GArray *rects = g_array_new(FALSE, FALSE, sizeof(MrnRect));
    for (int top = 0; top < grid->tiles_down; top += BLOCK_TILES) {
        for (int left = 0; left < grid->tiles_across; left += BLOCK_TILES) {
            MrnRect rect = {0};
            for (int row = top; row < MIN(top + BLOCK_TILES, grid->tiles_down); row++)
                for (int column = left; column < MIN(left + BLOCK_TILES, grid->tiles_across); column++)
                    if (!is_fresh(overview, grid, column, row))
                        rect = mrn_rect_union(rect, mrn_grid_tile_rect(grid, column, row));
            if (!mrn_rect_is_empty(rect))
                g_array_append_val(rects, rect);
        }
    }
    return rects;
}

static MrnOverview *dup_for_editing(const MrnOverview *overview, const MrnGrid *grid)
{
    MrnOverview *copy = mrn_overview_new(grid);
    for (int level = 0; level < overview->n_levels; level++)
        for (int channel = 0; channel < overview->n_channels; channel++)
            mrn_grid_replace(&copy->levels[level][channel], mrn_grid_copy(overview->levels[level][channel]));
    mrn_bounds_tree_free(copy->bounds);
    copy->bounds = mrn_bounds_tree_copy(overview->bounds);
    return copy;
}

/* They read the cells that were just made, through a lineage that nobody else sees. */
static void refresh_coarse_bounds(MrnOverview *overview, const MrnGrid *grid, const GArray *stale)
{
    g_autoptr(MrnGrid) unrelated = mrn_grid_copy(grid);
    mrn_overview_branch(unrelated);
    publish(unrelated, overview);
    for (int level = FIRST_COARSE_BOUNDS; level <= overview->bounds->top; level++) {
        MrnRect pending = {0};
        /* Neighbouring blocks come to lie in one node, which is then measured once. */
        for (guint i = 0; i < stale->len; i++) {
            MrnRect rect = g_array_index(stale, MrnRect, i);
            if (i > 0 && (rect.y0 >= pending.y1 || rect.x0 > pending.x1 + (MRN_NODE_CELLS << level))) {
                mrn_bounds_tree_refresh(overview->bounds, unrelated, pending, level, level + 1);
                pending = (MrnRect){0};
            }
            pending = mrn_rect_union(pending, rect);
        }
        mrn_bounds_tree_refresh(overview->bounds, unrelated, pending, level, level + 1);
    }
}

MrnOverview *mrn_overview_update(const MrnGrid *grid, MrnProgress *progress)
{
    g_autoptr(MrnOverview) last = dup_latest(grid);
    if (!last && !(last = mrn_overview_new(grid)))
        return NULL;
    g_autoptr(GArray) stale = list_stale(last, grid);
    if (stale->len == 0)
        return g_steal_pointer(&last);

    MrnFaultMark mark = mrn_fault_mark();
    g_autoptr(MrnOverview) overview = dup_for_editing(last, grid);
    for (guint i = 0; i < stale->len; i++) {
        if (!mrn_progress_report(progress, (double)i / stale->len, NULL))
            return NULL;
        sample_rect(overview, grid, g_array_index(stale, MrnRect, i));
        if (overview->bounds)
            mrn_bounds_tree_refresh(overview->bounds, grid, g_array_index(stale, MrnRect, i), 0,
                                    FIRST_COARSE_BOUNDS);
    }
    note_serials(overview, grid);
    if (overview->bounds)
        refresh_coarse_bounds(overview, grid, stale);
    if (mrn_fault_check(mark, NULL))
        publish(grid, overview);
    return g_steal_pointer(&overview);
}

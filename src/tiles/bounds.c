#include "tiles/bounds.h"

#include "base/kernel.h"

#include <string.h>

/* Nodes of a row that are measured together. */
#define RUN 8
#define MOST_PARTS 4
#define RUN_SAMPLES (RUN * MOST_PARTS * MRN_NODE_CELLS + 1)

typedef struct {
    const MrnBoundsTree *tree;
    const MrnGrid *heights;
    int level;
    MrnRect nodes;
    float *low, *high, *error; /* one of each a node */
} Survey;

static MrnBounds widen(MrnBounds a, MrnBounds b)
{
    return (MrnBounds){mrn_min(a.low, b.low), mrn_max(a.high, b.high), mrn_max(a.error, b.error)};
}

static MrnBounds measure_nodes(const MrnBoundsTree *tree, int level, MrnRect nodes)
{
    MrnBounds bounds = {INFINITY, -INFINITY, 0.0f};
    for (int row = nodes.y0; row < nodes.y1; row++)
        for (int column = nodes.x0; column < nodes.x1; column++)
            bounds = widen(bounds, mrn_bounds_tree_get_node(tree, level, column, row));
    return bounds;
}

MRN_VECTORIZED static void find_extremes(const MrnGrid *heights, int column, int row, int count, float *low,
                                         float *high)
{
    float block[(MRN_NODE_CELLS + 1) * (RUN * MRN_NODE_CELLS + 1)], lowest[RUN_SAMPLES], highest[RUN_SAMPLES];
    MrnLattice area = {column * MRN_NODE_CELLS, row * MRN_NODE_CELLS, count * MRN_NODE_CELLS + 1,
                       MRN_NODE_CELLS + 1, 1};
    mrn_grid_read_lattice(heights, area, block);
    memcpy(lowest, block, area.columns * sizeof(float));
    memcpy(highest, block, area.columns * sizeof(float));
    for (int y = 1; y <= MRN_NODE_CELLS; y++) {
        const float *samples = block + y * area.columns;
        for (int x = 0; x < area.columns; x++) {
            lowest[x] = mrn_min(samples[x], lowest[x]);
            highest[x] = mrn_max(samples[x], highest[x]);
        }
    }
    for (int node = 0; node < count; node++) {
        float least = INFINITY, most = -INFINITY;
        for (int x = node * MRN_NODE_CELLS; x <= (node + 1) * MRN_NODE_CELLS; x++) {
            least = mrn_min(lowest[x], least);
            most = mrn_max(highest[x], most);
        }
        low[node] = least;
        high[node] = most;
    }
}

/* The two triangles of each cell in a row, at each part of a cell: the height of each at its own
 * edge of the row, and its rise from there to the other edge. */
typedef struct {
    float north[RUN_SAMPLES], southward[RUN_SAMPLES];
    float south[RUN_SAMPLES], northward[RUN_SAMPLES];
} Facets;

MRN_INLINE void find_facets(Facets *restrict facets, const float *north, const float *south, int cells,
                            int parts)
{
    for (int cell = 0; cell < cells; cell++) {
        int west = cell * parts, east = west + parts;
        for (int part = 0; part < parts; part++) {
            float u = (float)part / (float)parts;
            facets->north[west + part] = north[west] + (north[east] - north[west]) * u;
            facets->south[west + part] = south[west] + (south[east] - south[west]) * u;
            facets->southward[west + part] = south[west] - north[west];
            facets->northward[west + part] = north[east] - south[east];
        }
    }
    int last = cells * parts;
    facets->north[last] = north[last];
    facets->southward[last] = south[last] - north[last];
    facets->south[last] = facets->northward[last] = 0.0f;
}

/* How far the vertices of a finer level, with `parts` cells to one, lie from the mesh of this level. */
MRN_INLINE void find_gaps_to(const MrnGrid *heights, int level, int column, int row, int count, float *gaps,
                             int parts)
{
    float worst[RUN_SAMPLES] = {0};
    Facets facets;
    int cells = count * MRN_NODE_CELLS, shift = level + MRN_NODE_SHIFT;
    MrnLattice area = {column << shift, row << shift, parts * cells + 1, parts * MRN_NODE_CELLS + 1,
                       (1 << level) / parts};
    /* Row by row, each would wait for memory in every tile that it crosses. */
    g_autofree float *block = g_new(float, mrn_lattice_count(area));
    mrn_grid_read_lattice(heights, area, block);
    for (int y = 0; y < MRN_NODE_CELLS; y++) {
        const float *rows = block + y * parts * area.columns;
        find_facets(&facets, rows, rows + parts * area.columns, cells, parts);
        for (int part = y > 0; part <= parts; part++) {
            float v = (float)part / (float)parts;
            for (int x = 0; x < area.columns; x++) {
                float from_north = facets.north[x] + facets.southward[x] * v;
                float from_south = facets.south[x] + facets.northward[x] * (1.0f - v);
                float mesh = (x & (parts - 1)) + part <= parts ? from_north : from_south;
                worst[x] = mrn_max(fabsf(rows[part * area.columns + x] - mesh), worst[x]);
            }
        }
    }
    for (int node = 0; node < count; node++) {
        float gap = 0.0f;
        for (int x = 0; x <= MRN_NODE_CELLS * parts; x++)
            gap = mrn_max(worst[node * MRN_NODE_CELLS * parts + x], gap);
        gaps[node] = gap;
    }
}

/* Against the level two below, where there is one: summing the gaps of every level would overstate the error
 * of a ridge twice over, and measuring against every sample would take a pass over them for each level. */
MRN_VECTORIZED static void find_gaps(const MrnGrid *heights, int level, int column, int row, int count,
                                     float *gaps)
{
    if (level == 1)
        find_gaps_to(heights, level, column, row, count, gaps, 2);
    else
        find_gaps_to(heights, level, column, row, count, gaps, MOST_PARTS);
}

static void survey_row(int index, void *data)
{
    const Survey *survey = data;
    const MrnGrid *heights = survey->heights;
    int row = survey->nodes.y0 + index;
    for (int column = survey->nodes.x0; column < survey->nodes.x1; column += RUN) {
        int count = MIN(RUN, survey->nodes.x1 - column);
        size_t at = (size_t)index * mrn_rect_width(survey->nodes) + (column - survey->nodes.x0);
        if (survey->level == 0) {
            find_extremes(heights, column, row, count, survey->low + at, survey->high + at);
            continue;
        }
        find_gaps(heights, survey->level, column, row, count, survey->error + at);
        for (int node = column; node < column + count; node++, at++) {
            MrnRect children = {2 * node, 2 * row, 2 * node + 2, 2 * row + 2};
            MrnBounds below = measure_nodes(survey->tree, survey->level - 1, children);
            survey->low[at] = below.low;
            survey->high[at] = below.high;
            MrnRect grandchildren = {4 * node, 4 * row, 4 * node + 4, 4 * row + 4};
            float rest = survey->level > 2
                             ? measure_nodes(survey->tree, survey->level - 2, grandchildren).error
                             : 0.0f;
            survey->error[at] = mrn_max(survey->error[at] + rest, below.error * MRN_ERROR_GROWTH);
        }
    }
}

/* The nodes that hold the cells between the samples of `rect`, or the one beside a single sample. */
static MrnRect nodes_under(const MrnBoundsTree *tree, int level, MrnRect rect)
{
    const MrnGrid *grid = tree->levels[level].low;
    int shift = level + MRN_NODE_SHIFT;
    int west = MIN(MAX(rect.x0, 0) >> shift, grid->width - 1);
    int north = MIN(MAX(rect.y0, 0) >> shift, grid->height - 1);
    return (MrnRect){west, north, CLAMP((MAX(rect.x1 - 2, 0) >> shift) + 1, west + 1, grid->width),
                     CLAMP((MAX(rect.y1 - 2, 0) >> shift) + 1, north + 1, grid->height)};
}

void mrn_bounds_tree_refresh(MrnBoundsTree *tree, const MrnGrid *heights, MrnRect rect, int first, int end)
{
    for (int level = first; level < end && level <= tree->top; level++) {
        MrnRect nodes = nodes_under(tree, level, mrn_rect_grow(rect, 1));
        size_t count = mrn_rect_area(nodes);
        g_autofree float *values = g_new(float, 3 * count);
        Survey survey = {tree, heights, level, nodes, values, values + count, values + 2 * count};
        mrn_parallel_for(mrn_rect_height(nodes), survey_row, &survey);
        mrn_grid_write(tree->levels[level].low, nodes, survey.low);
        mrn_grid_write(tree->levels[level].high, nodes, survey.high);
        if (level > 0)
            mrn_grid_write(tree->levels[level].error, nodes, survey.error);
    }
}

MrnBoundsTree *mrn_bounds_tree_new(int width, int height)
{
    MrnBoundsTree *tree = g_new0(MrnBoundsTree, 1);
    for (;; tree->top++) {
        g_assert(tree->top < MRN_MAX_BOUNDS_LEVELS);
        int shift = tree->top + MRN_NODE_SHIFT;
        int across = (MAX(width - 2, 0) >> shift) + 1, down = (MAX(height - 2, 0) >> shift) + 1;
        tree->levels[tree->top] = (MrnBoundsLevel){mrn_grid_new(across, down, MRN_CELL_FLOAT),
                                                   mrn_grid_new(across, down, MRN_CELL_FLOAT),
                                                   mrn_grid_new(across, down, MRN_CELL_FLOAT)};
        if (across == 1 && down == 1)
            return tree;
    }
}

MrnBoundsTree *mrn_bounds_tree_copy(const MrnBoundsTree *tree)
{
    MrnBoundsTree *copy = g_memdup2(tree, sizeof *tree);
    for (int index = 0; copy && index <= copy->top; index++) {
        MrnBoundsLevel *level = &copy->levels[index];
        *level = (MrnBoundsLevel){mrn_grid_copy(level->low), mrn_grid_copy(level->high),
                                  mrn_grid_copy(level->error)};
    }
    return copy;
}

void mrn_bounds_tree_free(MrnBoundsTree *tree)
{
    for (int level = 0; tree && level <= tree->top; level++) {
        mrn_grid_free(tree->levels[level].low);
        mrn_grid_free(tree->levels[level].high);
        mrn_grid_free(tree->levels[level].error);
    }
    g_free(tree);
}

MrnBounds mrn_bounds_tree_get_node(const MrnBoundsTree *tree, int level, int column, int row)
{
    const MrnBoundsLevel *grids = &tree->levels[level];
    return (MrnBounds){mrn_grid_get_float(grids->low, column, row),
                       mrn_grid_get_float(grids->high, column, row),
                       mrn_grid_get_float(grids->error, column, row)};
}

MrnBounds mrn_bounds_tree_measure(const MrnBoundsTree *tree, int level, MrnRect rect)
{
    return measure_nodes(tree, level, nodes_under(tree, level, rect));
}

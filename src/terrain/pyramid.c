#include "terrain/pyramid.h"

#include "terrain/kernel.h"

#define MAX_LEVELS 12
/* Nodes of a row that are measured together. */
#define RUN 8
#define RUN_SAMPLES (RUN * 2 * MRN_NODE_CELLS + 1)

typedef struct {
    MrnGrid *low, *high, *error;
} Level;

struct MrnPyramid {
    MrnTerrain *terrain;
    int top;
    Level levels[MAX_LEVELS];
};

typedef struct {
    const MrnPyramid *pyramid;
    int level;
    MrnRect nodes;
    float *low, *high, *error; /* one of each a node */
} Survey;

static MrnBounds widen(MrnBounds a, MrnBounds b)
{
    return (MrnBounds){mrn_min(a.low, b.low), mrn_max(a.high, b.high), mrn_max(a.error, b.error)};
}

static MrnBounds measure_nodes(const MrnPyramid *pyramid, int level, MrnRect nodes)
{
    MrnBounds bounds = {INFINITY, -INFINITY, 0.0f};
    for (int row = nodes.y0; row < nodes.y1; row++)
        for (int column = nodes.x0; column < nodes.x1; column++)
            bounds = widen(bounds, mrn_pyramid_get_node(pyramid, level, column, row));
    return bounds;
}

MRN_VECTORIZED static void find_extremes(const MrnGrid *heights, int column, int row, int count, float *low,
                                         float *high)
{
    float samples[RUN_SAMPLES], lowest[RUN_SAMPLES], highest[RUN_SAMPLES];
    MrnLattice line = {column * MRN_NODE_CELLS, row * MRN_NODE_CELLS, count * MRN_NODE_CELLS + 1, 1, 1};
    mrn_grid_read_lattice(heights, line, lowest);
    mrn_grid_read_lattice(heights, line, highest);
    for (int y = 0; y < MRN_NODE_CELLS; y++) {
        line.y++;
        mrn_grid_read_lattice(heights, line, samples);
        for (int x = 0; x < line.columns; x++) {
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

/* How far the vertices of the next finer level lie from the mesh of this one. */
MRN_VECTORIZED static void find_gaps(const MrnGrid *heights, int level, int column, int row, int count,
                                     float *gaps)
{
    float rows[3][RUN_SAMPLES], worst[RUN * MRN_NODE_CELLS] = {0};
    float *north = rows[0], *middle = rows[1], *south = rows[2];
    int cells = count * MRN_NODE_CELLS, shift = level + MRN_NODE_SHIFT;
    MrnLattice line = {column << shift, row << shift, 2 * cells + 1, 1, 1 << (level - 1)};
    mrn_grid_read_lattice(heights, line, north);
    for (int y = 0; y < MRN_NODE_CELLS; y++) {
        line.y += line.step;
        mrn_grid_read_lattice(heights, line, middle);
        line.y += line.step;
        mrn_grid_read_lattice(heights, line, south);
        for (int cell = 0; cell < cells; cell++) {
            int x = 2 * cell;
            float gap = fabsf(middle[x + 1] - 0.5f * (south[x] + north[x + 2]));
            gap = mrn_max(gap, fabsf(north[x + 1] - 0.5f * (north[x] + north[x + 2])));
            gap = mrn_max(gap, fabsf(south[x + 1] - 0.5f * (south[x] + south[x + 2])));
            gap = mrn_max(gap, fabsf(middle[x] - 0.5f * (north[x] + south[x])));
            gap = mrn_max(gap, fabsf(middle[x + 2] - 0.5f * (north[x + 2] + south[x + 2])));
            worst[cell] = mrn_max(gap, worst[cell]);
        }
        float *spare = north;
        north = south;
        south = spare;
    }
    for (int node = 0; node < count; node++) {
        float gap = 0.0f;
        for (int cell = 0; cell < MRN_NODE_CELLS; cell++)
            gap = mrn_max(worst[node * MRN_NODE_CELLS + cell], gap);
        gaps[node] = gap;
    }
}

static void survey_row(int index, void *data)
{
    const Survey *survey = data;
    const MrnGrid *heights = survey->pyramid->terrain->heights;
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
            MrnBounds below = measure_nodes(survey->pyramid, survey->level - 1, children);
            survey->low[at] = below.low;
            survey->high[at] = below.high;
            survey->error[at] = mrn_max(below.error + survey->error[at], below.error * MRN_ERROR_GROWTH);
        }
    }
}

/* The nodes that hold the cells between the samples of `rect`, or the one beside a single sample. */
static MrnRect nodes_under(const MrnPyramid *pyramid, int level, MrnRect rect)
{
    const MrnGrid *grid = pyramid->levels[level].low;
    int shift = level + MRN_NODE_SHIFT;
    int west = MIN(MAX(rect.x0, 0) >> shift, grid->width - 1);
    int north = MIN(MAX(rect.y0, 0) >> shift, grid->height - 1);
    return (MrnRect){west, north, CLAMP((MAX(rect.x1 - 2, 0) >> shift) + 1, west + 1, grid->width),
                     CLAMP((MAX(rect.y1 - 2, 0) >> shift) + 1, north + 1, grid->height)};
}

static void refresh(MrnPyramid *pyramid, MrnRect rect)
{
    for (int level = 0; level <= pyramid->top; level++) {
        MrnRect nodes = nodes_under(pyramid, level, mrn_rect_grow(rect, 1));
        size_t count = mrn_rect_area(nodes);
        g_autofree float *values = g_new(float, 3 * count);
        Survey survey = {pyramid, level, nodes, values, values + count, values + 2 * count};
        mrn_parallel_for(mrn_rect_height(nodes), survey_row, &survey);
        mrn_grid_write(pyramid->levels[level].low, nodes, survey.low);
        mrn_grid_write(pyramid->levels[level].high, nodes, survey.high);
        if (level > 0)
            mrn_grid_write(pyramid->levels[level].error, nodes, survey.error);
    }
}

MrnPyramid *mrn_pyramid_new(const MrnTerrain *terrain)
{
    MrnPyramid *pyramid = g_new0(MrnPyramid, 1);
    pyramid->terrain = mrn_terrain_copy(terrain);
    for (;; pyramid->top++) {
        int shift = pyramid->top + MRN_NODE_SHIFT;
        int across = ((terrain->width - 2) >> shift) + 1, down = ((terrain->height - 2) >> shift) + 1;
        pyramid->levels[pyramid->top] =
            (Level){mrn_grid_new(across, down, MRN_CELL_FLOAT), mrn_grid_new(across, down, MRN_CELL_FLOAT),
                    mrn_grid_new(across, down, MRN_CELL_FLOAT)};
        if (across == 1 && down == 1)
            break;
    }
    refresh(pyramid, mrn_terrain_bounds(terrain));
    return pyramid;
}

MrnPyramid *mrn_pyramid_copy(const MrnPyramid *pyramid)
{
    MrnPyramid *copy = g_memdup2(pyramid, sizeof *pyramid);
    copy->terrain = mrn_terrain_copy(pyramid->terrain);
    for (Level *level = copy->levels; level <= copy->levels + copy->top; level++)
        *level = (Level){mrn_grid_copy(level->low), mrn_grid_copy(level->high), mrn_grid_copy(level->error)};
    return copy;
}

void mrn_pyramid_free(MrnPyramid *pyramid)
{
    if (!pyramid)
        return;
    for (Level *level = pyramid->levels; level <= pyramid->levels + pyramid->top; level++) {
        mrn_grid_free(level->low);
        mrn_grid_free(level->high);
        mrn_grid_free(level->error);
    }
    mrn_terrain_free(pyramid->terrain);
    g_free(pyramid);
}

void mrn_pyramid_update(MrnPyramid *pyramid, const MrnTerrain *terrain, MrnChange change)
{
    g_assert(terrain->width == pyramid->terrain->width && terrain->height == pyramid->terrain->height);
    g_autoptr(MrnTerrain) snapshot = mrn_terrain_copy(terrain);
    mrn_terrain_swap(pyramid->terrain, snapshot);
    if ((change.flags & MRN_CHANGE_HEIGHTS) && !mrn_rect_is_empty(change.rect))
        refresh(pyramid, change.rect);
}

const MrnTerrain *mrn_pyramid_get_terrain(const MrnPyramid *pyramid)
{
    return pyramid->terrain;
}

int mrn_pyramid_get_top(const MrnPyramid *pyramid)
{
    return pyramid->top;
}

MrnBounds mrn_pyramid_get_node(const MrnPyramid *pyramid, int level, int column, int row)
{
    const Level *grids = &pyramid->levels[level];
    return (MrnBounds){mrn_grid_get_float(grids->low, column, row),
                       mrn_grid_get_float(grids->high, column, row),
                       mrn_grid_get_float(grids->error, column, row)};
}

MrnBounds mrn_pyramid_measure_level(const MrnPyramid *pyramid, int level, MrnRect rect)
{
    level = MIN(level, pyramid->top);
    return measure_nodes(pyramid, level, nodes_under(pyramid, level, rect));
}

MrnBounds mrn_pyramid_measure(const MrnPyramid *pyramid, MrnRect rect)
{
    int level = 0;
    while (MAX(mrn_rect_width(rect), mrn_rect_height(rect)) > (2 * MRN_NODE_CELLS << level) + 1)
        level++;
    return mrn_pyramid_measure_level(pyramid, level, rect);
}

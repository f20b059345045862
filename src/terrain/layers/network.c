/* Lines, and keeping them in a grid. */
#include "terrain/layers/network.h"

#include "base/memory.h"
#include "tiles/store.h"

/* A point as four cells. `node` is 0 within a line, and counts from 1 at both its ends. */
typedef struct {
    float x, y, height, node;
} StoredPoint;

#define ROW_POINTS 128
#define ROW_CELLS (4 * ROW_POINTS)
/* For a point in growing arrays, with its share of the lines. */
#define LOADED_BYTES 80

MrnLines *mrn_lines_new(void)
{
    MrnLines lines = {g_array_new(FALSE, FALSE, sizeof(MrnSplinePoint)),
                      g_array_new(FALSE, FALSE, sizeof(MrnLine))};
    return g_memdup2(&lines, sizeof lines);
}

void mrn_lines_free(MrnLines *lines)
{
    if (!lines)
        return;
    g_array_unref(lines->points);
    g_array_unref(lines->lines);
    g_free(lines);
}

void mrn_lines_end(MrnLines *lines, int start_node, int end_node)
{
    int first = lines->lines->len ? mrn_line_get_end(mrn_lines_get(lines, lines->lines->len - 1), 1) + 1 : 0;
    MrnLine line = {first, (int)lines->points->len - first, {start_node, end_node}};
    if (line.count < 2) {
        g_array_set_size(lines->points, (guint)first);
        return;
    }
    g_array_append_val(lines->lines, line);
    lines->n_nodes = MAX(lines->n_nodes, MAX(start_node, end_node) + 1);
}

double mrn_lines_measure(const MrnLines *lines, const MrnLine *line)
{
    const MrnSplinePoint *points = mrn_lines_get_point(lines, line->first);
    double length = 0.0;
    for (int i = 1; i < line->count; i++)
        length += mrn_spline_point_distance(&points[i - 1], &points[i]);
    return length;
}

int *mrn_lines_count_ends(const MrnLines *lines)
{
    int *counts = g_new0(int, lines->n_nodes + 1);
    for (guint i = 0; i < 2 * lines->lines->len; i++)
        counts[mrn_lines_get(lines, i / 2)->nodes[i % 2]]++;
    return counts;
}

void mrn_network_allocate(MrnNetwork *network, int n_points)
{
    network->n_points = n_points;
    network->move = MRN_NO_MOVE;
    mrn_grid_replace(&network->points,
                     mrn_grid_new(ROW_CELLS, (n_points + ROW_POINTS - 1) / ROW_POINTS, MRN_CELL_FLOAT));
}

static MrnRect get_row(int row)
{
    return (MrnRect){0, row, ROW_CELLS, row + 1};
}

static double limit(double metres)
{
    return isnan(metres) ? 0.0 : CLAMP(metres, -MRN_MAX_METRES, MRN_MAX_METRES);
}

bool mrn_network_store(MrnNetwork *network, const MrnLines *lines, GError **error)
{
    mrn_network_allocate(network, (int)lines->points->len);
    size_t count = (size_t)network->points->height * ROW_POINTS;
    if (!mrn_store_check_room(count * sizeof(StoredPoint), error) ||
        !mrn_memory_check(count * sizeof(StoredPoint), error))
        return false;
    g_autofree StoredPoint *stored = g_new0(StoredPoint, count);
    for (int i = 0; i < network->n_points; i++) {
        const MrnSplinePoint *point = mrn_lines_get_point(lines, i);
        stored[i] = (StoredPoint){(float)point->x, (float)point->y, (float)point->height};
    }
    for (guint i = 0; i < 2 * lines->lines->len; i++) {
        const MrnLine *line = mrn_lines_get(lines, i / 2);
        stored[mrn_line_get_end(line, (int)i % 2)].node = (float)(line->nodes[i % 2] + 1);
    }
    mrn_grid_write(network->points, mrn_grid_bounds(network->points), stored);
    return true;
}

/* The cells come from a file, so whatever they hold must make sound lines. */
MrnLines *mrn_network_load(const MrnNetwork *network, GError **error)
{
    if (!mrn_memory_check((uint64_t)network->n_points * LOADED_BYTES, error))
        return NULL;
    MrnLines *lines = mrn_lines_new();
    StoredPoint row[ROW_POINTS];
    for (int i = 0, start_node = -1; i < network->n_points; i++) {
        if (i % ROW_POINTS == 0)
            mrn_grid_read(network->points, get_row(i / ROW_POINTS), row);
        StoredPoint stored = row[i % ROW_POINTS];
        MrnSplinePoint point = {limit(stored.x), limit(stored.y), limit(stored.height), network->width};
        mrn_move_point(network->move, &point.x, &point.y);
        g_array_append_val(lines->points, point);
        int node = (int)CLAMP(limit(stored.node), 0, network->n_points) - 1;
        if (start_node < 0) {
            start_node = MAX(node, 0);
        } else if (node >= 0) {
            mrn_lines_end(lines, start_node, node);
            start_node = -1;
        }
    }
    mrn_lines_end(lines, 0, 0);
    return lines;
}

void mrn_network_store_heights(MrnNetwork *network, const MrnLines *lines)
{
    for (int first = 0; first < (int)lines->points->len; first += ROW_POINTS) {
        StoredPoint row[ROW_POINTS];
        bool changed = false;
        mrn_grid_read(network->points, get_row(first / ROW_POINTS), row);
        for (int i = 0; i < MIN(ROW_POINTS, (int)lines->points->len - first); i++) {
            float height = (float)mrn_lines_get_point(lines, first + i)->height;
            changed |= height != row[i].height;
            row[i].height = height;
        }
        /* A tile that is left alone costs undo and the journal nothing. */
        if (changed)
            mrn_grid_write(network->points, get_row(first / ROW_POINTS), row);
    }
}

void mrn_network_stretch(MrnNetwork *network, double factor, double offset)
{
    for (int first = 0; first < network->n_points; first += ROW_POINTS) {
        StoredPoint row[ROW_POINTS];
        mrn_grid_read(network->points, get_row(first / ROW_POINTS), row);
        for (int i = 0; i < MIN(ROW_POINTS, network->n_points - first); i++)
            row[i].height = (float)limit(row[i].height * factor + offset);
        mrn_grid_write(network->points, get_row(first / ROW_POINTS), row);
    }
}

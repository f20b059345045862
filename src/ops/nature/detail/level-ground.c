#include "ops/nature/detail/level-ground.h"

/* What is known of a cell. A corner is the north-west one of a level square. */
enum {
    CORNER = 1,
    VISITED = 2,
    LEVEL = 4
};

/* Returns the row's lowest height, or `lowest` if that is less. */
MRN_VECTORIZED static float mark_corners(const MrnField *ground, int y, uint8_t *restrict marks, float lowest)
{
    int width = ground->width;
    const float *row = mrn_field_row(ground, y), *below = row + width;
    for (int x = 0; y < ground->height - 1 && x < width - 1; x++)
        marks[x] = (row[x] == row[x + 1]) & (row[x] == below[x]) & (row[x] == below[x + 1]);
    for (int x = 0; x < width; x++)
        lowest = mrn_min(lowest, row[x]);
    return lowest;
}

/* Queues the cells that are joined to the first by their equals. Returns their number, and counts the
 * corners. */
static int gather_equals(const MrnField *ground, uint8_t *marks, int32_t *queue, int *corners)
{
    int32_t width = ground->width, cells = width * ground->height, count = 1;
    marks[queue[0]] |= VISITED;
    for (int i = 0; i < count; i++) {
        int32_t cell = queue[i], x = cell % width;
        int32_t neighbours[] = {cell - (x > 0), cell + (x < width - 1), cell < width ? cell : cell - width,
                                cell < cells - width ? cell + width : cell};
        *corners += marks[cell] & CORNER;
        for (size_t n = 0; n < G_N_ELEMENTS(neighbours); n++)
            if (!(marks[neighbours[n]] & VISITED) && ground->cells[neighbours[n]] == ground->cells[cell]) {
                marks[neighbours[n]] |= VISITED;
                queue[count++] = neighbours[n];
            }
    }
    return count;
}

uint8_t *mrn_level_ground_dup(const MrnField *ground, double least, float *sea_level)
{
    size_t cells = mrn_field_count(ground);
    uint8_t *marks = g_malloc0(cells);
    g_autofree int32_t *queue = g_new(int32_t, cells);
    float lowest = INFINITY, sea = -INFINITY;
    for (int y = 0; y < ground->height; y++)
        lowest = mark_corners(ground, y, marks + (size_t)y * (size_t)ground->width, lowest);
    for (size_t cell = 0; cell < cells; cell++) {
        if (marks[cell] != CORNER)
            continue;
        queue[0] = (int32_t)cell;
        int corners = 0, count = gather_equals(ground, marks, queue, &corners);
        if (corners < least)
            continue;
        for (int i = 0; i < count; i++)
            marks[queue[i]] |= LEVEL;
        sea = ground->cells[cell] == lowest ? lowest : sea;
    }
    for (size_t cell = 0; cell < cells; cell++)
        marks[cell] = marks[cell] & LEVEL || ground->cells[cell] == sea;
    *sea_level = sea;
    return marks;
}

#include "mesh/cut-grid.h"

#include "base/memory.h"
#include "mesh/holes.h"

#include <string.h>

/* A search for an item's run starts from the run of the last multiple of 2^10. */
#define SHORTCUT_SHIFT 10

/* Items that are numbered in order and grouped in runs. */
typedef struct {
    uint32_t count;
    GArray *firsts;    /* the first item of each run */
    GArray *shortcuts; /* runs */
} Numbering;

typedef struct {
    int column, row, count;
    bool first_drawn_back, last_drawn_back;
} VertexRun;

/* Cells side by side, between two of the grid's columns. */
typedef struct {
    int from, to;
    uint32_t north, south; /* the vertices at `from` */
} CellRun;

struct MrnCutGrid {
    Numbering vertices, cells;
    GArray *vertex_runs, *cell_runs, *open_edges;
};

/* One row of cells, while the grid is made. */
typedef struct {
    uint8_t *kept;
    GArray *runs;
} CellRow;

static GArray *new_array(size_t element_bytes)
{
    return g_array_new(FALSE, FALSE, (guint)element_bytes);
}

static void add_run(Numbering *numbering, int count)
{
    uint32_t run = numbering->firsts->len;
    g_array_append_val(numbering->firsts, numbering->count);
    numbering->count += (uint32_t)count;
    while ((uint64_t)numbering->shortcuts->len << SHORTCUT_SHIFT < numbering->count)
        g_array_append_val(numbering->shortcuts, run);
}

/* Returns the run, and turns `item` into its place within that. */
static uint32_t find_run(const Numbering *numbering, uint32_t *item)
{
    const uint32_t *firsts = &g_array_index(numbering->firsts, uint32_t, 0);
    const uint32_t *shortcuts = &g_array_index(numbering->shortcuts, uint32_t, 0);
    uint32_t near = *item >> SHORTCUT_SHIFT, low = shortcuts[near];
    uint32_t high = near + 1 < numbering->shortcuts->len ? shortcuts[near + 1] : numbering->firsts->len - 1;
    while (low < high) {
        uint32_t middle = high - (high - low) / 2;
        if (firsts[middle] <= *item)
            low = middle;
        else
            high = middle - 1;
    }
    *item -= firsts[low];
    return low;
}

/* `samples` are those that the row of cells has at its corners and within it. */
static void find_kept_cells(const MrnTerrain *terrain, MrnRect samples, int step, int cells, uint8_t *kept)
{
    memset(kept, 1, (size_t)cells);
    if (!mrn_holes_touch(terrain, samples))
        return;
    int width = mrn_rect_width(samples);
    g_autofree uint8_t *holes = g_malloc((size_t)width);
    for (int y = samples.y0; y < samples.y1; y++) {
        mrn_grid_read(terrain->planes[MRN_PLANE_HOLES], (MrnRect){samples.x0, y, samples.x1, y + 1}, holes);
        for (int x = 0; x < width; x++)
            if (holes[x] >= MRN_HOLE_THRESHOLD)
                kept[MAX(x - 1, 0) / step] = kept[MIN(x / step, cells - 1)] = 0;
    }
}

/* A zero follows the row's last cell. */
static void list_runs(CellRow *row, int cells)
{
    g_array_set_size(row->runs, 0);
    for (const uint8_t *at = row->kept, *end = at + cells; (at = memchr(at, 1, (size_t)(end - at)));) {
        const uint8_t *gap = memchr(at, 0, (size_t)(end - at) + 1);
        CellRun run = {.from = (int)(at - row->kept), .to = (int)(gap - row->kept)};
        g_array_append_val(row->runs, run);
        at = gap;
    }
}

static void end_vertex_run(MrnCutGrid *grid, VertexRun run)
{
    if (run.count == 0)
        return;
    g_array_append_val(grid->vertex_runs, run);
    add_run(&grid->vertices, run.count);
}

/* Numbers the corners on the line between two rows of cells, and tells the cells. */
static void number_line(MrnCutGrid *grid, int line, const CellRow *above, const CellRow *below, bool solid)
{
    VertexRun run = {0};
    for (guint i = 0, k = 0; i < above->runs->len || k < below->runs->len;) {
        bool southern = i == above->runs->len ||
                        (k < below->runs->len && g_array_index(below->runs, CellRun, k).from <
                                                     g_array_index(above->runs, CellRun, i).from);
        CellRun *cells =
            southern ? &g_array_index(below->runs, CellRun, k++) : &g_array_index(above->runs, CellRun, i++);
        int last = run.column + run.count - 1;
        bool pinched = solid && cells->from == last;
        if (pinched || cells->from > last) {
            run.last_drawn_back = pinched && !southern;
            end_vertex_run(grid, run);
            run = (VertexRun){.column = cells->from, .row = line, .first_drawn_back = pinched && southern};
        }
        run.count = MAX(run.count, cells->to - run.column + 1);
        *(southern ? &cells->north : &cells->south) =
            grid->vertices.count + (uint32_t)(cells->from - run.column);
    }
    end_vertex_run(grid, run);
}

static void add_edge(MrnCutGrid *grid, uint32_t from, uint32_t to)
{
    MrnOpenEdge edge = {from, to};
    g_array_append_val(grid->open_edges, edge);
}

/* Those on the line between the rows, and at the ends of the upper one's runs. */
static void list_open_edges(MrnCutGrid *grid, const CellRow *above, const CellRow *below)
{
    for (guint i = 0; i < above->runs->len; i++) {
        CellRun run = g_array_index(above->runs, CellRun, i);
        uint32_t length = (uint32_t)(run.to - run.from);
        add_edge(grid, run.north, run.south);
        add_edge(grid, run.south + length, run.north + length);
        for (uint32_t cell = 0; cell < length; cell++)
            if (!below->kept[(uint32_t)run.from + cell])
                add_edge(grid, run.south + cell, run.south + cell + 1);
    }
    for (guint i = 0; i < below->runs->len; i++) {
        CellRun run = g_array_index(below->runs, CellRun, i);
        for (uint32_t cell = 0; cell < (uint32_t)(run.to - run.from); cell++)
            if (!above->kept[(uint32_t)run.from + cell])
                add_edge(grid, run.north + cell + 1, run.north + cell);
    }
}

static uint64_t count_bytes(const MrnCutGrid *grid)
{
    return grid->vertex_runs->len * (sizeof(VertexRun) + sizeof(uint32_t)) +
           grid->cell_runs->len * (sizeof(CellRun) + sizeof(uint32_t)) +
           grid->open_edges->len * sizeof(MrnOpenEdge);
}

MrnCutGrid *mrn_cut_grid_new(const MrnTerrain *terrain, MrnRect rect, int step, bool solid, GError **error)
{
    g_autoptr(MrnCutGrid) grid = g_new(MrnCutGrid, 1);
    *grid = (MrnCutGrid){
        .vertices = {.firsts = new_array(sizeof(uint32_t)), .shortcuts = new_array(sizeof(uint32_t))},
        .cells = {.firsts = new_array(sizeof(uint32_t)), .shortcuts = new_array(sizeof(uint32_t))},
        .vertex_runs = new_array(sizeof(VertexRun)),
        .cell_runs = new_array(sizeof(CellRun)),
        .open_edges = new_array(sizeof(MrnOpenEdge)),
    };
    int cells = mrn_count_grid_lines(mrn_rect_width(rect), step) - 1;
    int lines = mrn_count_grid_lines(mrn_rect_height(rect), step);
    g_autofree uint8_t *kept = g_malloc0(2 * ((size_t)cells + 1));
    g_autoptr(GArray) even = new_array(sizeof(CellRun));
    g_autoptr(GArray) odd = new_array(sizeof(CellRun));
    CellRow rows[2] = {{kept, even}, {kept + cells + 1, odd}};
    uint64_t allowed = 0;
    for (int line = 0; line < lines; line++) {
        CellRow *below = &rows[line % 2], *above = &rows[1 - line % 2];
        int y = rect.y0 + line * step;
        if (line + 1 < lines)
            find_kept_cells(terrain, (MrnRect){rect.x0, y, rect.x1, MIN(y + step + 1, rect.y1)}, step, cells,
                            below->kept);
        else
            memset(below->kept, 0, (size_t)cells);
        list_runs(below, cells);
        number_line(grid, line, above, below, solid);
        if (solid)
            list_open_edges(grid, above, below);
        for (guint i = 0; i < above->runs->len; i++) {
            CellRun run = g_array_index(above->runs, CellRun, i);
            g_array_append_val(grid->cell_runs, run);
            add_run(&grid->cells, run.to - run.from);
        }
        /* Arrays grow by doubling. */
        if (count_bytes(grid) > allowed) {
            allowed = 2 * count_bytes(grid);
            if (!mrn_memory_check(2 * allowed, error))
                return NULL;
        }
    }
    return g_steal_pointer(&grid);
}

void mrn_cut_grid_free(MrnCutGrid *grid)
{
    if (!grid)
        return;
    GArray *arrays[] = {grid->vertices.firsts, grid->vertices.shortcuts, grid->cells.firsts,
                        grid->cells.shortcuts, grid->vertex_runs,        grid->cell_runs,
                        grid->open_edges};
    for (size_t i = 0; i < G_N_ELEMENTS(arrays); i++)
        g_array_unref(arrays[i]);
    g_free(grid);
}

uint32_t mrn_cut_grid_count_vertices(const MrnCutGrid *grid)
{
    return grid->vertices.count;
}

uint32_t mrn_cut_grid_count_cells(const MrnCutGrid *grid)
{
    return grid->cells.count;
}

GArray *mrn_cut_grid_get_open_edges(const MrnCutGrid *grid)
{
    return grid->open_edges;
}

MrnGridPlace mrn_cut_grid_find_vertex(const MrnCutGrid *grid, uint32_t vertex)
{
    const VertexRun *run = &g_array_index(grid->vertex_runs, VertexRun, find_run(&grid->vertices, &vertex));
    int place = (int)vertex;
    return (MrnGridPlace){
        .column = run->column + place,
        .row = run->row,
        .run = run->count - place,
        .drawn_back =
            (place == 0 && run->first_drawn_back) || (place == run->count - 1 && run->last_drawn_back),
    };
}

void mrn_cut_grid_find_cell(const MrnCutGrid *grid, uint32_t cell, uint32_t *north, uint32_t *south)
{
    const CellRun *run = &g_array_index(grid->cell_runs, CellRun, find_run(&grid->cells, &cell));
    *north = run->north + cell;
    *south = run->south + cell;
}

/* The polygons of a vector file as a selection or as holes. Each edge adds a step to the rows that it
 * crosses, and the sum of the steps along a row is how often the rings go round a sample. */
#include "ops/layers/vector-file.h"

#include "base/kernel.h"
#include "base/memory.h"
#include "terrain/layers/coat.h"
#include "tiles/store.h"

/* A soft edge is measured on this many lines through each row. */
#define SOFT_LINES 8
#define FULL 256

enum {
    AS_SELECTION,
    AS_HOLES
};

typedef struct {
    const MrnTerrain *terrain;
    const MrnLines *rings;
    bool is_soft; /* else a sample is inside or not */
    bool inverts;
    bool erases;
    MrnGrid *area; /* bytes */
    atomic_bool touches;
} Outline;

/* `steps` has a row for each of the band, two cells longer than the terrain is wide. */
static void add_edge(const Outline *outline, const MrnSplinePoint *a, const MrnSplinePoint *b, MrnRect band,
                     int32_t *steps)
{
    const MrnTerrain *terrain = outline->terrain;
    int lines = outline->is_soft ? SOFT_LINES : 1, sign = a->y < b->y ? 1 : -1;
    double from = (a->y / terrain->spacing_y + 0.5) * lines - 0.5,
           to = (b->y / terrain->spacing_y + 0.5) * lines - 0.5;
    if (MAX(from, to) < band.y0 * lines || MIN(from, to) > band.y1 * lines)
        return;
    int first = (int)MAX(ceil(MIN(from, to)), band.y0 * lines),
        end = (int)MIN(ceil(MAX(from, to)), band.y1 * lines);
    for (int line = first; line < end; line++) {
        double x = (a->x + (b->x - a->x) * (line - from) / (to - from)) / terrain->spacing_x;
        x = outline->is_soft ? x + 0.5 : ceil(x);
        x = CLAMP(x, 0.0, terrain->width);
        int32_t *step = steps + (size_t)(line / lines - band.y0) * (size_t)(terrain->width + 2) + (int)x;
        int whole = FULL / lines, late = (int)lround((x - floor(x)) * whole);
        step[0] += sign * (whole - late);
        step[1] += sign * late;
    }
}

static void fill_band(int index, void *data)
{
    Outline *outline = data;
    const MrnLines *rings = outline->rings;
    int width = outline->terrain->width;
    MrnRect band = {0, index * MRN_TILE_SIZE, width,
                    MIN((index + 1) * MRN_TILE_SIZE, outline->terrain->height)};
    g_autofree int32_t *steps = g_new0(int32_t, (size_t)(width + 2) * MRN_TILE_SIZE);
    g_autofree uint8_t *cells = g_new(uint8_t, mrn_rect_area(band));
    for (guint ring = 0; ring < rings->lines->len; ring++) {
        const MrnLine *line = mrn_lines_get(rings, ring);
        for (int i = line->first; i < mrn_line_get_end(line, 1); i++)
            add_edge(outline, mrn_lines_get_point(rings, i), mrn_lines_get_point(rings, i + 1), band, steps);
    }
    bool touches = false;
    for (size_t row = 0; row < (size_t)mrn_rect_height(band); row++) {
        int32_t sum = 0;
        for (size_t x = 0; x < (size_t)width; x++) {
            sum += steps[row * (size_t)(width + 2) + x];
            int inside = MIN(ABS(sum), 255);
            touches |= inside > 0;
            cells[row * (size_t)width + x] = (uint8_t)(outline->inverts ? 255 - inside : inside);
        }
    }
    if (touches)
        outline->touches = true;
    mrn_grid_write(outline->area, band, cells);
    for (int column = 0; column < outline->area->tiles_across; column++)
        mrn_grid_trim_tile(outline->area, column, index);
}

static void cover_tile(MrnTerrain *terrain, const MrnTerrain *before, const MrnTilePart *part, float *passed,
                       void *data)
{
    const Outline *outline = data;
    const uint8_t *area = mrn_grid_peek_tile(outline->area, part->column, part->row);
    if (!area)
        return;
    MrnGrid *grid =
        outline->is_soft ? terrain->planes[MRN_PLANE_SELECTION] : mrn_coat_get_chosen(terrain).holes;
    uint8_t *cells = mrn_grid_edit_tile(grid, part->column, part->row);
    for (int row = 0; row < mrn_rect_height(part->rect); row++)
        for (int i = row * MRN_TILE_SIZE; i < row * MRN_TILE_SIZE + mrn_rect_width(part->rect); i++) {
            passed[i] *= (float)area[i] / 255.0f;
            cells[i] = mrn_round_byte(mrn_mix(cells[i], outline->erases ? 0.0f : 255.0f,
                                              outline->is_soft ? passed[i] : (float)(passed[i] >= 0.5f)));
        }
    mrn_grid_trim_tile(grid, part->column, part->row);
    if (!outline->is_soft)
        mrn_coat_compose_holes(terrain, part->column, part->row);
}

static bool apply(const MrnOperation *operation, MrnTerrain *terrain, MrnProgress *progress, GError **error)
{
    bool makes_holes = mrn_operation_get_int(operation, "as") == AS_HOLES;
    MrnVectorQuery query =
        mrn_vector_file_get_query(operation, MRN_THEME_OUTLINES, MAX(terrain->spacing_x, terrain->spacing_y));
    MrnProgress reading = mrn_progress_part(progress, 0.0, 0.6),
                filling = mrn_progress_part(progress, 0.6, 0.8),
                covering = mrn_progress_part(progress, 0.8, 1.0);
    if (makes_holes && !mrn_coat_check_editable(terrain, error))
        return false;
    g_autoptr(MrnLines) rings = mrn_vectors_read(&query, terrain, &reading, error);
    g_autoptr(MrnGrid) area = mrn_grid_new(terrain->width, terrain->height, MRN_CELL_BYTE);
    Outline outline = {terrain,
                       rings,
                       !makes_holes,
                       mrn_operation_get_int(operation, "side"),
                       mrn_operation_get_int(operation, "erase"),
                       area};
    if (!rings ||
        !mrn_memory_check((uint64_t)terrain->width * MRN_TILE_SIZE * 5 * (uint64_t)mrn_parallel_get_threads(),
                          error) ||
        !mrn_store_check_room(3 * mrn_grid_full_bytes(terrain->width, terrain->height, MRN_CELL_BYTE),
                              error) ||
        !mrn_parallel_run(area->tiles_down, fill_band, &outline, &filling, error))
        return false;
    if (!outline.touches)
        return mrn_fail(error, MRN_ERROR_INVALID, "%s: %s", query.path,
                        _("nothing in it lies on the terrain"));
    return mrn_operation_cover(operation, terrain, cover_tile, &outline, &covering, error);
}

static const MrnChoice uses[] = {{"selection", N_("Selection")}, {"holes", N_("Holes")}, {0}};
static const MrnChoice sides[] = {{"inside", N_("Inside")}, {"outside", N_("Outside")}, {0}};

static const MrnParameter parameters[] = {
    MRN_VECTOR_FILE_PARAMETERS,
    {.name = "as",
     .label = N_("Make"),
     .help = N_("What the outlines become"),
     .type = MRN_TYPE_CHOICE,
     .fallback = "selection",
     .choices = uses},
    {.name = "side",
     .label = N_("Side"),
     .help = N_("Holes outside leave a terrain in the shape of the outlines"),
     .type = MRN_TYPE_CHOICE,
     .fallback = "inside",
     .choices = sides},
    {.name = "erase",
     .label = N_("Erase"),
     .help = N_("Deselects there, or closes the holes"),
     .type = MRN_TYPE_BOOLEAN,
     .fallback = "false"},
    {0},
};

const MrnOperationType mrn_operation_outline = {
    .name = "outline",
    .label = N_("Outlines from a Map"),
    .summary = N_("Selects the ground inside or outside the polygons of a vector file, or makes it holes."),
    .group = MRN_GROUP_DOCUMENT,
    .flags = MRN_OPERATION_MASKED | MRN_OPERATION_SWEEPS,
    .changes = MRN_CHANGE_SELECTION | MRN_CHANGE_HOLES,
    .reach = MRN_REACH_POINT,
    .parameters = parameters,
    .apply = apply,
};

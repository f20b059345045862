/* The resting ground is the nearest surface that is nowhere too steep. It is found by the method of Chambolle
 * and Pock, "A first-order primal-dual algorithm for convex problems", 2011, whose dual variable is the
 * ground that crosses each cell's border, so none is lost. Passing ground from cell to cell would take a
 * number of sweeps that grows with the square of a slope's length; here coarser grids carry it most of the
 * way, and cones come out round. */
#include "ops/nature/talus.h"

#include <string.h>

#define COARSEST_SIDE 16
#define SWEEPS_A_ROUND 30
#define QUICK_SWEEPS 24
#define LEAST_ROUNDS 3
#define MOST_ROUNDS 12
/* Ground that is steeper than its limit by less than this part of it is at rest. */
#define TOLERANCE 0.02f

/* What crosses the east and the south border of each cell, in metres of height times the smaller spacing. */
typedef struct {
    MrnField east, south;
} Flux;

typedef struct {
    MrnTalus talus;
    const MrnField *start;
    Flux flux;
    MrnField heights, ahead; /* the second is the first, carried on by its last move */
    float cell, weight_x, weight_y;
    float pace;      /* 0 to 1: how far the heights follow the flux in a sweep */
    float stiffness; /* how hard the flux answers a slope */
    atomic_bool moving;
} Slide;

static void clear_flux(Flux *flux)
{
    mrn_field_clear(&flux->east);
    mrn_field_clear(&flux->south);
}

static void clear_slide(Slide *slide)
{
    clear_flux(&slide->flux);
    mrn_field_clear(&slide->heights);
    mrn_field_clear(&slide->ahead);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Slide, clear_slide)

/* The last row is its own neighbour, so nothing crosses the edge. */
static const float *row_below(const MrnField *field, int y)
{
    return mrn_field_row(field, MIN(y + 1, field->height - 1));
}

MRN_INLINE void push(float *east, float *south, float fall_x, float fall_y, float friction)
{
    float x = *east + fall_x, y = *south + fall_y, size = sqrtf(x * x + y * y);
    float kept = mrn_max(size - friction, 0.0f) / (size + FLT_MIN);
    *east = x * kept;
    *south = y * kept;
}

MRN_VECTORIZED static void push_row(int y, void *data)
{
    const Slide *slide = data;
    const float *row = mrn_field_row(&slide->ahead, y), *below = row_below(&slide->ahead, y);
    const float *gradients = mrn_field_row(&slide->talus.gradients, y);
    float *east = mrn_field_row(&slide->flux.east, y), *south = mrn_field_row(&slide->flux.south, y);
    float across = slide->stiffness * slide->weight_x, down = slide->stiffness * slide->weight_y;
    float friction = slide->stiffness * slide->cell;
    int last = slide->ahead.width - 1;
    MRN_INDEPENDENT
    for (int x = 0; x < last; x++)
        push(east + x, south + x, across * (row[x] - row[x + 1]), down * (row[x] - below[x]),
             friction * gradients[x]);
    push(east + last, south + last, 0.0f, down * (row[last] - below[last]), friction * gradients[last]);
}

/* The south border of the last row stands in for the north border of the first: both are shut. */
static const float *north_flux(const Slide *slide, int y)
{
    return mrn_field_row(&slide->flux.south, y > 0 ? y - 1 : slide->flux.south.height - 1);
}

MRN_INLINE void move(float *height, float *ahead, float start, float gained, float pace)
{
    float moved = pace * ((start - *height) + gained);
    *height += moved;
    *ahead = *height + moved;
}

MRN_VECTORIZED static void move_row(int y, void *data)
{
    const Slide *slide = data;
    const float *east = mrn_field_row(&slide->flux.east, y), *south = mrn_field_row(&slide->flux.south, y);
    const float *north = north_flux(slide, y), *start = mrn_field_row(slide->start, y);
    float *heights = mrn_field_row(&slide->heights, y), *ahead = mrn_field_row(&slide->ahead, y);
    float across = slide->weight_x, down = slide->weight_y, pace = slide->pace;
    int width = slide->heights.width;
    move(heights, ahead, start[0], down * (north[0] - south[0]) - across * east[0], pace);
    MRN_INDEPENDENT
    for (int x = 1; x < width; x++)
        move(heights + x, ahead + x, start[x],
             down * (north[x] - south[x]) + across * (east[x - 1] - east[x]), pace);
}

MRN_VECTORIZED static void inspect_row(int y, void *data)
{
    Slide *slide = data;
    const float *row = mrn_field_row(&slide->heights, y), *below = row_below(&slide->heights, y);
    const float *gradients = mrn_field_row(&slide->talus.gradients, y);
    float across = slide->weight_x, down = slide->weight_y, allowed = slide->cell * (1.0f + TOLERANCE);
    int steep = 0, last = slide->heights.width - 1;
    for (int x = 0; x < last; x++) {
        float fall_x = across * (row[x] - row[x + 1]), fall_y = down * (row[x] - below[x]);
        steep |= sqrtf(fall_x * fall_x + fall_y * fall_y) > allowed * gradients[x];
    }
    if (steep || down * fabsf(row[last] - below[last]) > allowed * gradients[last])
        slide->moving = true;
}

/* The heights only approach their goal, so those that no flux touches are given back exactly. */
static void restore_row(int y, void *data)
{
    const Slide *slide = data;
    const float *east = mrn_field_row(&slide->flux.east, y), *south = mrn_field_row(&slide->flux.south, y);
    const float *north = north_flux(slide, y), *start = mrn_field_row(slide->start, y);
    float *heights = mrn_field_row(&slide->heights, y);
    for (int x = 0; x < slide->heights.width; x++)
        if (east[x] == 0.0f && south[x] == 0.0f && north[x] == 0.0f && (x == 0 || east[x - 1] == 0.0f) &&
            fabsf(heights[x] - start[x]) < 0.1f * TOLERANCE * slide->cell)
            heights[x] = start[x];
}

static void each_row(Slide *slide, MrnTaskFunc func)
{
    mrn_field_each_row(slide->start->width, slide->start->height, func, slide);
}

static bool is_moving(Slide *slide)
{
    slide->moving = false;
    each_row(slide, inspect_row);
    return slide->moving;
}

static Slide make_slide(const MrnTalus *talus, const MrnField *start)
{
    double cell = MIN(talus->spacing_x, talus->spacing_y);
    return (Slide){*talus, start, .cell = (float)cell, .weight_x = (float)(cell / talus->spacing_x),
                   .weight_y = (float)(cell / talus->spacing_y)};
}

static MrnField refine_flux(const MrnField *coarse, const Slide *slide, float scale)
{
    MrnField fine = mrn_field_resize(coarse, slide->start->width, slide->start->height);
    for (size_t i = 0; i < mrn_field_count(&fine); i++)
        fine.cells[i] *= scale;
    return fine;
}

static bool solve(Slide *slide, MrnProgress *progress, GError **error);

static bool guess_flux(Slide *slide, MrnProgress *progress, GError **error)
{
    int width = slide->start->width, height = slide->start->height;
    if (MAX(width, height) <= COARSEST_SIDE || !slide->talus.to_rest) {
        slide->flux = (Flux){mrn_field_make(width, height), mrn_field_make(width, height)};
        return true;
    }
    int columns = width / 2 + 1, rows = height / 2 + 1;
    g_auto(MrnField) start = mrn_field_resize(slide->start, columns, rows);
    g_auto(MrnField) gradients = mrn_field_resize(&slide->talus.gradients, columns, rows);
    MrnTalus talus = {slide->talus.spacing_x * (width - 1) / (columns - 1),
                      slide->talus.spacing_y * (height - 1) / (rows - 1), gradients, true};
    g_auto(Slide) coarse = make_slide(&talus, &start);
    if (!solve(&coarse, progress, error))
        return false;
    slide->flux.east = refine_flux(&coarse.flux.east, slide, coarse.cell / slide->cell);
    slide->flux.south = refine_flux(&coarse.flux.south, slide, coarse.cell / slide->cell);
    for (int y = 0; y < height; y++)
        mrn_field_row(&slide->flux.east, y)[width - 1] = 0;
    memset(mrn_field_row(&slide->flux.south, height - 1), 0, (size_t)width * sizeof(float));
    return true;
}

static void set_pace(Slide *slide, float step)
{
    slide->pace = step / (1.0f + step);
    slide->stiffness = 0.12f / step;
}

static bool solve(Slide *slide, MrnProgress *progress, GError **error)
{
    MrnProgress coarse = mrn_progress_part(progress, 0, 0.25);
    if (!guess_flux(slide, &coarse, error))
        return false;
    slide->heights = mrn_field_copy(slide->start);
    slide->ahead = mrn_field_make(slide->start->width, slide->start->height);
    slide->pace = 1;
    each_row(slide, move_row);
    memcpy(slide->ahead.cells, slide->heights.cells, mrn_field_count(&slide->heights) * sizeof(float));

    bool to_rest = slide->talus.to_rest;
    double left = 0.75;
    for (int round = 0; round < (to_rest ? MOST_ROUNDS : 1); round++) {
        if (round >= LEAST_ROUNDS && !is_moving(slide))
            break;
        /* Long steps settle the small forms, and ever shorter ones the large. */
        set_pace(slide, 0.16f / (float)(1 + round * round));
        for (int sweep = 0; sweep < (to_rest ? SWEEPS_A_ROUND : QUICK_SWEEPS); sweep++) {
            left *= 0.99;
            if (!mrn_progress_report(progress, 1.0 - left, error))
                return false;
            each_row(slide, push_row);
            each_row(slide, move_row);
        }
    }
    return true;
}

bool mrn_talus_slide(const MrnTalus *talus, MrnField *heights, MrnProgress *progress, GError **error)
{
    Slide resting = make_slide(talus, heights);
    resting.heights = *heights;
    if (!is_moving(&resting))
        return true;

    g_auto(Slide) slide = make_slide(talus, heights);
    if (!solve(&slide, progress, error))
        return false;
    each_row(&slide, restore_row);
    memcpy(heights->cells, slide.heights.cells, mrn_field_count(heights) * sizeof(float));
    return true;
}

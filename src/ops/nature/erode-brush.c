/* Each dab runs rivers on a few lattices, from coarse to fine, whose size follows the radius. The lattices
 * and their noise are fixed to the terrain, so dab after dab deepens the same gullies. */
#include "base/noise.h"
#include "ops/brushes/kit.h"
#include "ops/nature/water/rivers.h"

/* The radius is at least this many cells of the coarsest lattice, and under twice as many. */
#define CELLS_A_RADIUS 8.0
#define MAX_SCALES 4
#define MARGIN_CELLS 2
#define STEPS 2
/* In cells of a lattice. */
#define MEANDER 0.8f
#define BUMPS 0.5f
/* The part of the average loss that is given back, so that the brush carves more than it digs. */
#define UPLIFT 0.6f
/* The flow runs from 0 to 1 over this many doublings of the area drained, up to a square of the radius. */
#define FLOW_OCTAVES 7.0f

typedef struct {
    const MrnPatch *patch;
    MrnField heights; /* the patch's */
    int stride;       /* samples between the lattice's cells */
    int west, north;  /* its first cell, in cells from the terrain's corner */
    uint32_t seed;
    float strength;
    MrnRivers *rivers;
    MrnField change;
    float streams;  /* how strongly they mark the flow */
    MrnField flow;  /* on the finest lattice only */
    uint8_t *marks; /* the patch's flow, likewise */
} Gullying;

static int coarsest_stride(const MrnBrushContext *context)
{
    double samples = context->radius / MAX(context->terrain->spacing_x, context->terrain->spacing_y);
    int stride = 1;
    while (2 * stride * CELLS_A_RADIUS <=
           MIN(samples, MAX(context->terrain->width, context->terrain->height)))
        stride *= 2;
    return stride;
}

static int margin(const MrnBrushContext *context)
{
    return MARGIN_CELLS * coarsest_stride(context);
}

/* The index in the patch of a cell of the lattice, or of the nearest sample. */
static size_t sample_of(const Gullying *pass, int column, int row)
{
    int x = (pass->west + column) * pass->stride - pass->patch->rect.x0;
    int y = (pass->north + row) * pass->stride - pass->patch->rect.y0;
    return (size_t)CLAMP(y, 0, pass->heights.height - 1) * (size_t)pass->heights.width +
           (size_t)CLAMP(x, 0, pass->heights.width - 1);
}

/* Returns the typical gradient, and sets the lowest height. */
static float read_lattice(Gullying *pass, float *lowest)
{
    MrnRivers *rivers = pass->rivers;
    MrnField *ground = &rivers->spare;
    for (int row = 0; row < ground->height; row++)
        for (int column = 0; column < ground->width; column++) {
            float height = mrn_field_row(ground, row)[column] =
                pass->heights.cells[sample_of(pass, column, row)];
            *lowest = mrn_min(*lowest, height);
        }
    return mrn_rivers_typical_gradient(rivers, ground);
}

MRN_VECTORIZED static void roughen_row(int row, void *data)
{
    const Gullying pass = *(const Gullying *)data;
    const MrnRivers rivers = *pass.rivers;
    float bumps = BUMPS * mrn_drainage_least_spacing(rivers.drainage), y = (float)(pass.north + row);
    size_t first = (size_t)row * (size_t)rivers.heights.width;
    g_autofree float *gradients = mrn_rivers_dup_gradients(pass.rivers, &pass.rivers->spare, row);
    MRN_INDEPENDENT
    for (int column = 0; column < rivers.heights.width; column++) {
        size_t cell = first + (size_t)column;
        float x = (float)(pass.west + column);
        float noise = mrn_noise(0.3f * x + 0.17f * y, 0.3f * y - 0.17f * x, pass.seed);
        float bump = bumps * noise * gradients[column];
        rivers.softness[cell] = mrn_round_byte(MRN_USUAL_SOFTNESS * (1.0f - 0.6f * noise));
        pass.change.cells[cell] = rivers.heights.cells[cell] = rivers.spare.cells[cell] + bump;
    }
}

/* Turns `change` from the heights before into what the rivers did to them. */
static void measure_change(Gullying *pass)
{
    double lost = 0, weights = DBL_MIN;
    for (int row = 0; row < pass->change.height; row++)
        for (int column = 0; column < pass->change.width; column++) {
            float *change = &mrn_field_row(&pass->change, row)[column];
            float weight = pass->patch->weights[sample_of(pass, column, row)];
            *change = mrn_field_row(&pass->rivers->heights, row)[column] - *change;
            lost -= weight * *change;
            weights += weight;
        }
    /* Only ground that was worn gets any back, so a plain beside the slope stays level. */
    float mean = (float)MAX(lost / weights, 0.0) + FLT_MIN;
    for (size_t i = 0; i < mrn_field_count(&pass->change); i++)
        pass->change.cells[i] += UPLIFT * mrn_clamp(-4.0f * pass->change.cells[i], 0.0f, mean);
}

MRN_VECTORIZED static void apply_row(int y, void *data)
{
    const Gullying pass = *(const Gullying *)data;
    const MrnRect rect = pass.patch->rect;
    const float *weights = pass.patch->weights + (size_t)y * (size_t)pass.heights.width;
    float *heights = mrn_field_row(&pass.heights, y), per_stride = 1.0f / (float)pass.stride;
    float meander = pass.stride > 1 ? MEANDER : 0.0f, v = (float)(rect.y0 + y) * per_stride;
    int width = pass.heights.width;
    g_autofree float *room = g_new(float, 3 * (size_t)width);
    float *columns = room, *rows = columns + width, *changes = rows + width;
    for (int x = 0; x < width; x++) {
        float u = (float)(rect.x0 + x) * per_stride;
        columns[x] = u - (float)pass.west + meander * mrn_noise(0.3f * u, 0.3f * v, pass.seed + 1);
        rows[x] =
            v - (float)pass.north + meander * mrn_noise(0.3f * u + 0.5f, 0.3f * v + 0.5f, pass.seed + 2);
    }
    mrn_field_gather(&pass.change, columns, rows, width, changes);
    for (int x = 0; x < width; x++)
        heights[x] += pass.strength * weights[x] * changes[x];
    if (!pass.marks)
        return;
    uint8_t *marks = pass.marks + (size_t)y * (size_t)width;
    mrn_field_gather(&pass.flow, columns, rows, width, changes);
    for (int x = 0; x < width; x++)
        marks[x] = mrn_round_byte(
            mrn_max(marks[x], 255.0f * pass.streams * pass.strength * weights[x] * changes[x]));
}

static void apply_with_flow(Gullying *pass, const MrnBrushContext *context)
{
    const MrnDrainage *drainage = pass->rivers->drainage;
    float cells = (float)context->radius / mrn_drainage_cell_size(drainage);
    float least = mrn_max(2.0f, cells * cells / exp2f(FLOW_OCTAVES));
    pass->flow = mrn_field_make(drainage->width, drainage->height);
    for (size_t i = 0; i < mrn_field_count(&pass->flow); i++)
        if ((float)drainage->areas[i] > least)
            pass->flow.cells[i] = mrn_min(log2f((float)drainage->areas[i] / least) / FLOW_OCTAVES, 1.0f);

    MrnGrid *plane = context->terrain->planes[MRN_PLANE_FLOW];
    pass->marks = g_malloc(mrn_rect_area(pass->patch->rect));
    mrn_grid_read(plane, pass->patch->rect, pass->marks);
    mrn_field_each_row(pass->heights.width, pass->heights.height, apply_row, pass);
    mrn_grid_write(plane, pass->patch->rect, pass->marks);
    g_clear_pointer(&pass->marks, g_free);
    mrn_field_clear(&pass->flow);
}

static void erode_lattice(Gullying *pass, const MrnBrushContext *context, float incision, bool is_finest)
{
    const MrnTerrain *terrain = context->terrain;
    MrnRect rect = pass->patch->rect;
    pass->west = rect.x0 / pass->stride;
    pass->north = rect.y0 / pass->stride;
    int columns = (rect.x1 - 1) / pass->stride - pass->west + 1,
        rows = (rect.y1 - 1) / pass->stride - pass->north + 1;
    if (MIN(columns, rows) < 3)
        return;
    g_autoptr(MrnRivers) rivers = pass->rivers =
        mrn_rivers_new(columns, rows, terrain->spacing_x * pass->stride, terrain->spacing_y * pass->stride);
    pass->change = mrn_field_make(columns, rows);
    float lowest = INFINITY, gradient = read_lattice(pass, &lowest);
    mrn_field_each_row(columns, rows, roughen_row, pass);

    MrnRiverLaw law = {incision,
                       .widest = 400,
                       .creep = 0.01f,
                       .steepest = 1.5f * gradient,
                       .sliding = 0.15f,
                       .graded = 0.3f * gradient,
                       .base_level = lowest};
    for (uint32_t step = 0; step < STEPS; step++)
        mrn_rivers_step(rivers, &law, mrn_hash((uint32_t)rect.x0, (uint32_t)rect.y0, pass->seed + step));
    measure_change(pass);
    if (is_finest && pass->streams > 0.0f)
        apply_with_flow(pass, context);
    else
        mrn_field_each_row(pass->heights.width, pass->heights.height, apply_row, pass);
    mrn_field_clear(&pass->change);
}

static void work(const MrnBrushContext *context, const MrnPatch *patch)
{
    Gullying pass = {
        .patch = patch,
        .heights = {patch->heights, mrn_rect_width(patch->rect), mrn_rect_height(patch->rect)},
        .stride = coarsest_stride(context),
        .strength = (float)mrn_operation_get_number(context->operation, "strength"),
        .streams = (float)mrn_operation_get_number_or(context->operation, "streams", 0.0),
    };
    float incision = 0.02f;
    for (int scale = 0; scale < MAX_SCALES && pass.stride > 0; scale++, pass.stride /= 2) {
        pass.seed =
            mrn_hash((uint32_t)mrn_operation_get_int(context->operation, "seed"), (uint32_t)pass.stride, 0);
        erode_lattice(&pass, context, incision, scale == MAX_SCALES - 1 || pass.stride == 1);
        incision *= 0.75f;
    }
}

static const MrnParameter parameters[] = {
    MRN_STRENGTH_PARAMETER,
    {.name = "streams",
     .label = N_("Streams"),
     .help = N_("How strongly its streams mark the flow; otherwise not at all"),
     .type = MRN_TYPE_NUMBER,
     .unit = MRN_UNIT_FRACTION,
     .min = 0,
     .max = 1,
     .optional = true,
     .slider = {.min = 0, .max = 1, .start = 1, .preset = true}},
    {0},
};

static const MrnBrush brush = {
    .changes = MRN_CHANGE_HEIGHTS | MRN_CHANGE_TRACES,
    .work = work,
    .margin = margin,
    .trace_depth = 0.03f,
};

const MrnOperationType mrn_operation_erode_brush = {
    .name = "erode-brush",
    .label = N_("Erode"),
    .summary = N_("Running water cuts gullies."),
    .group = MRN_GROUP_BRUSH,
    .parameters = parameters,
    .brush = &brush,
};

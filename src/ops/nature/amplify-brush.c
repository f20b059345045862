/* A stroke uncovers the amplified ground. That is worked out a block at a time, when a dab first comes near,
 * from the ground before the stroke; neighbouring blocks overlap and fade into each other. */
#include "base/memory.h"
#include "ops/brushes/kit.h"
#include "ops/nature/detail/amplification.h"
#include "ops/nature/detail/detection.h"
#include "ops/nature/parameters.h"

/* In cells of the survey: the least side of a block, and the ground around it that is worked out with it.
 * Half of that is for the fade. */
#define BLOCK_CELLS 6
#define BORDER_CELLS 2
#define LEAST_BLOCK_SAMPLES 96.0
/* Samples each way from the stroke's start in which a survey is looked for. */
#define DETECTION_REACH 320
/* Without one, the radius is this many of its cells. */
#define CELLS_A_RADIUS 4.0

/* How one axis is cut into blocks, whose ends lie on the survey's samples. */
typedef struct {
    double cell; /* samples */
    int cells_a_block, blocks, samples;
} Division;

typedef struct {
    MrnAmplification settings;
    Division across, down;
    GHashTable *done; /* the numbers of the blocks */
    MrnGrid *changes; /* the sum of theirs, faded */
} Uncovering;

static Division divide(int samples, double cell)
{
    double cells = CLAMP(round((samples - 1) / cell), 2.0, MAX(samples - 1.0, 2.0));
    Division division = {.cell = (samples - 1) / cells, .samples = samples};
    division.cells_a_block = (int)MAX(BLOCK_CELLS, ceil(LEAST_BLOCK_SAMPLES / division.cell));
    division.blocks = (int)ceil(cells / division.cells_a_block);
    return division;
}

/* The sample that lies `cells` past the start of a block, or the nearest. */
static int find_sample(const Division *division, int block, int cells)
{
    double sample = round((block * division->cells_a_block + cells) * division->cell);
    return (int)CLAMP(sample, 0.0, division->samples - 1.0);
}

/* The block that holds the place `cells` past a sample, or the nearest. */
static int find_block(const Division *division, int sample, double cells)
{
    return (int)CLAMP((sample / division->cell + cells) / division->cells_a_block, 0.0,
                      division->blocks - 1.0);
}

/* At each sample, those of all blocks add up to 1. */
static float find_share(const Division *division, int block, int sample)
{
    double cells = sample / division->cell - block * division->cells_a_block;
    float risen = block > 0 ? mrn_ease((float)(0.5 + cells / BORDER_CELLS)) : 1.0f;
    float fallen = mrn_ease((float)(0.5 + (cells - division->cells_a_block) / BORDER_CELLS));
    return block < division->blocks - 1 ? risen - fallen : risen;
}

static MrnRect find_ground(const Uncovering *state, int column, int row)
{
    const Division *across = &state->across, *down = &state->down;
    return (MrnRect){find_sample(across, column, -BORDER_CELLS), find_sample(down, row, -BORDER_CELLS),
                     find_sample(across, column + 1, BORDER_CELLS) + 1,
                     find_sample(down, row + 1, BORDER_CELLS) + 1};
}

static MrnSurveySpacing choose_survey(const MrnBrushContext *context)
{
    const MrnTerrain *terrain = context->before;
    double from = mrn_operation_get_number_or(context->operation, "from", context->radius / CELLS_A_RADIUS);
    if (mrn_operation_has(context->operation, "from"))
        return (MrnSurveySpacing){from, from};
    int x = (int)CLAMP(context->start_x / terrain->spacing_x, 0.0, terrain->width - 1.0);
    int y = (int)CLAMP(context->start_y / terrain->spacing_y, 0.0, terrain->height - 1.0);
    MrnRect near = mrn_rect_grow((MrnRect){x, y, x + 1, y + 1}, DETECTION_REACH);
    MrnSurveySpacing found =
        mrn_detect_survey_spacing(terrain, mrn_rect_intersect(near, mrn_terrain_bounds(terrain)));
    return found.is_certain
               ? found
               : (MrnSurveySpacing){MAX(from, 2.0 * terrain->spacing_x), MAX(from, 2.0 * terrain->spacing_y)};
}

static bool begin(MrnBrushContext *context, GError **error)
{
    const MrnTerrain *terrain = context->before;
    MrnSurveySpacing survey = choose_survey(context);
    Uncovering *state = context->state;
    state->across = divide(terrain->width, survey.x / terrain->spacing_x);
    state->down = divide(terrain->height, survey.y / terrain->spacing_y);
    state->settings = (MrnAmplification){
        .spacing_x = terrain->spacing_x,
        .spacing_y = terrain->spacing_y,
        .from_x = state->across.cell * terrain->spacing_x,
        .from_y = state->down.cell * terrain->spacing_y,
        .amount = mrn_operation_get_number(context->operation, "amount"),
        .seed = (uint32_t)mrn_operation_get_int(context->operation, "seed"),
    };
    state->done = g_hash_table_new(NULL, NULL);
    state->changes = mrn_grid_new(terrain->width, terrain->height, MRN_CELL_FLOAT);

    uint64_t columns = (uint64_t)find_sample(&state->across, 1, 2 * BORDER_CELLS) + 2;
    uint64_t samples = columns * ((uint64_t)find_sample(&state->down, 1, 2 * BORDER_CELLS) + 2);
    uint64_t fitting = mrn_memory_count_fitting(samples, MRN_AMPLIFICATION_BYTES_PER_SAMPLE);
    return fitting == samples ||
           mrn_fail(error, MRN_ERROR_LIMIT,
                    _("not enough memory for a source spacing of %.0f m; choose a smaller one"), survey.x);
}

static void clear(void *data)
{
    Uncovering *state = data;
    g_clear_pointer(&state->done, g_hash_table_unref);
    mrn_grid_free(state->changes);
}

static void work_out_block(const MrnBrushContext *context, int column, int row)
{
    Uncovering *state = context->state;
    MrnRect rect = find_ground(state, column, row);
    g_auto(MrnField) heights = mrn_field_make(mrn_rect_width(rect), mrn_rect_height(rect));
    mrn_grid_read(context->before->heights, rect, heights.cells);
    state->settings.west = rect.x0 * state->settings.spacing_x;
    state->settings.north = rect.y0 * state->settings.spacing_y;
    if (!mrn_amplify(&state->settings, &heights, NULL, NULL))
        return;

    size_t width = (size_t)heights.width;
    g_autofree float *shares = g_new0(float, 3 * width);
    float *before = shares + width, *changes = before + width;
    for (int x = 0; x < heights.width; x++)
        shares[x] = find_share(&state->across, column, rect.x0 + x);
    for (int y = rect.y0; y < rect.y1; y++) {
        MrnRect line = {rect.x0, y, rect.x1, y + 1};
        const float *after = mrn_field_row(&heights, y - rect.y0);
        float share = find_share(&state->down, row, y);
        mrn_grid_read(context->before->heights, line, before);
        mrn_grid_read(state->changes, line, changes);
        for (int x = 0; x < heights.width; x++)
            changes[x] += share * shares[x] * (after[x] - before[x]);
        mrn_grid_write(state->changes, line, changes);
    }
}

typedef struct {
    const MrnBrushContext *context;
    const MrnDabArea *area;
    float strength;
} UncoveringDab;

static void uncover_part(const MrnTilePart *part, void *data)
{
    const UncoveringDab *dab = data;
    const Uncovering *state = dab->context->state;
    const float *before = mrn_grid_get_tile(dab->context->before->heights, part->column, part->row);
    const float *changes = mrn_grid_get_tile(state->changes, part->column, part->row);
    g_autofree float *targets = g_new(float, MRN_TILE_CELLS);
    for (size_t i = 0; i < MRN_TILE_CELLS; i++)
        targets[i] = before[i] + changes[i];
    dab->area->pull(dab->area, part, targets + part->offset, dab->strength);
}

static void uncover(const MrnBrushContext *context, const MrnDabArea *area)
{
    Uncovering *state = context->state;
    const Division *across = &state->across, *down = &state->down;
    double fade = 0.5 * BORDER_CELLS;
    MrnRect rect = area->rect;
    for (int row = find_block(down, rect.y0, -fade); row <= find_block(down, rect.y1 - 1, fade); row++)
        for (int column = find_block(across, rect.x0, -fade); column <= find_block(across, rect.x1 - 1, fade);
             column++)
            if (g_hash_table_add(state->done, GINT_TO_POINTER(1 + row * across->blocks + column)))
                work_out_block(context, column, row);
    UncoveringDab dab = {context, area, mrn_brush_get_float(context, "strength")};
    mrn_grid_each_tile(context->before->heights, rect, uncover_part, &dab, NULL, NULL);
}

static const MrnParameter parameters[] = {
    MRN_STRENGTH_PARAMETER,
    MRN_RUGGEDNESS_PARAMETER,
    MRN_SURVEY_PARAMETER(N_("How far apart the samples of the source were; otherwise found from the ground, "
                            "or a quarter of the radius")),
    {0},
};

static const MrnBrush brush = {
    .changes = MRN_CHANGE_HEIGHTS,
    .state_size = sizeof(Uncovering),
    .begin = begin,
    .clear = clear,
    .filter = uncover,
};

const MrnOperationType mrn_operation_amplify_brush = {
    .name = "amplify-brush",
    .label = N_("Amplify"),
    .summary = N_("Adds gullies and spurs, and keeps the large forms."),
    .group = MRN_GROUP_BRUSH,
    .parameters = parameters,
    .brush = &brush,
};

/* Snow falls, drifts and slides on a draft. On the terrain it then buries the bumps that are lower than it is
 * deep. */
#include "base/noise.h"
#include "ops/nature/parameters.h"
#include "ops/nature/shaping/snowpack.h"

#define CELLS_A_SIZE 8
#define BYTES_A_CELL 32
/* In depths of the fall. */
#define DEEPEST 6.0f

typedef struct {
    MrnDraft draft;
    float depth, line, drift;
    float wind_x, wind_y;
    uint32_t seed;
    MrnField fallen, snow; /* in depths: before and after it has moved */
} Snow;

static void clear_snow(Snow *snow)
{
    mrn_draft_clear(&snow->draft);
    mrn_field_clear(&snow->fallen);
    mrn_field_clear(&snow->snow);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Snow, clear_snow)

/* In bands over which the snow thins out. */
static float find_height_over_line(const Snow *snow, int x, int y)
{
    const MrnDraft *draft = &snow->draft;
    return (mrn_field_row(&draft->ground, y)[x] - snow->line) /
           (0.2f * (draft->highest - draft->lowest) + 1e-9f);
}

static void fall_row(int y, void *data)
{
    const Snow *snow = data;
    const MrnDraft *draft = &snow->draft;
    float v = (float)y * draft->cell_y / draft->size;
    for (int x = 0; x < draft->ground.width; x++) {
        float patches = mrn_noise_rough(0.3f * (float)x * draft->cell_x / draft->size, 0.3f * v, snow->seed);
        mrn_field_row(&snow->fallen, y)[x] =
            mrn_ease(find_height_over_line(snow, x, y) + 0.5f + 0.15f * patches);
    }
}

/* What slides far below the line does not last. */
static void melt_row(int y, void *data)
{
    const Snow *snow = data;
    float *row = mrn_field_row(&snow->snow, y);
    for (int x = 0; x < snow->snow.width; x++) {
        float below = mrn_max(-find_height_over_line(snow, x, y) - 0.35f, 0.0f);
        row[x] = mrn_max(row[x] - DEEPEST * below * below, 0.0f);
    }
}

MRN_VECTORIZED static void finish_row(MrnDraftRow *row, const void *data)
{
    const Snow *snow = data;
    const float *fallen = row->fields[0], *moved = row->fields[1], *smooth = row->fields[2];
    float per_size = 1.0f / snow->draft.size, v = row->y * per_size, west = row->x * per_size;
    float step = row->step * per_size, depth = snow->depth, drift = snow->drift, *heights = row->heights;
    float wind_x = snow->wind_x, wind_y = snow->wind_y;
    uint32_t seed = snow->seed;
    /* So that the sediment over a half is the snow, and nothing else. */
    row->most_old_sediment = 0.35f;
    MRN_INDEPENDENT
    for (int i = 0; i < row->count; i++) {
        float u = west + (float)i * step, along = u * wind_x + v * wind_y, across = v * wind_x - u * wind_y;
        /* Tongues that stream with the wind. */
        float streaks = mrn_noise_rough(0.9f * along, 2.6f * across, seed + 3);
        float lying = mrn_clamp(moved[i], 0.0f, DEEPEST);
        lying = mrn_max(lying + 0.22f * drift * streaks * mrn_min(3.0f * lying, 1.0f), 0.0f);
        /* Thin snow keeps to the hollows, and rock stands out of it. */
        float hollow = mrn_clamp((smooth[i] - heights[i]) / depth, -2.0f * DEEPEST, 2.0f * lying);
        float burying =
            hollow > 0.0f ? mrn_min(0.5f + lying, 0.92f) : mrn_mix(0.5f, 0.92f, mrn_ease(lying - 0.6f));
        float frayed = 0.12f * mrn_noise_rough(1.8f * u, 1.8f * v, seed + 6) * mrn_ease(4.0f * lying) *
                       mrn_ease(1.3f - 1.5f * lying);
        float thickness = mrn_max(lying + hollow * burying + frayed - 0.05f, 0.0f);
        heights[i] += depth * thickness;
        float white = mrn_ease(thickness / 0.5f);
        row->cover[i] = mrn_max(mrn_ease(4.0f * fallen[i]), white);
        row->wear[i] = 1.0f - white;
        row->sediment[i] = thickness / (thickness + 0.15f);
    }
}

static bool apply(const MrnOperation *operation, MrnTerrain *terrain, MrnProgress *progress, GError **error)
{
    double wind = mrn_operation_get_number(operation, "wind");
    g_auto(Snow) snow = {
        .depth = (float)mrn_draft_get_measure(operation, "depth", terrain),
        .line = (float)mrn_operation_get_number_or(operation, "snow-line", -INFINITY),
        .drift = (float)mrn_operation_get_number(operation, "drift"),
        .wind_x = (float)-sin(wind / MRN_DEGREES_PER_RADIAN),
        .wind_y = (float)cos(wind / MRN_DEGREES_PER_RADIAN),
        .seed = (uint32_t)mrn_operation_get_int(operation, "seed"),
    };
    if (snow.depth < 1e-9f)
        return true;
    MrnDraft *draft = &snow.draft;
    MrnProgress drafting = mrn_progress_part(progress, 0, 0.2),
                sliding = mrn_progress_part(progress, 0.2, 0.6),
                finishing = mrn_progress_part(progress, 0.6, 1);
    if (!mrn_draft_make(draft, terrain, mrn_draft_get_measure(operation, "size", terrain), CELLS_A_SIZE,
                        BYTES_A_CELL, &drafting, error))
        return false;
    /* From here on, the ground is as the snow's surface follows it. */
    mrn_draft_blur(draft, &draft->ground, mrn_min(1.5f * snow.depth, draft->size), true);
    snow.fallen = mrn_draft_make_field(draft);
    mrn_field_each_row(draft->ground.width, draft->ground.height, fall_row, &snow);
    snow.snow = mrn_field_copy(&snow.fallen);
    mrn_snowpack_drift(&snow.snow, draft, wind, snow.drift);
    float gradient = (float)tan(mrn_operation_get_number(operation, "slide") / MRN_DEGREES_PER_RADIAN);
    if (!mrn_snowpack_slide(&snow.snow, draft, snow.depth, gradient, &sliding, error))
        return false;
    mrn_field_each_row(draft->ground.width, draft->ground.height, melt_row, &snow);
    mrn_draft_blur(draft, &snow.snow, 0.07f * draft->size, false);
    return mrn_draft_finish(terrain, (const MrnField *[]){&snow.fallen, &snow.snow, &draft->ground, NULL},
                            finish_row, &snow, &finishing, error);
}

static const MrnParameter parameters[] = {
    MRN_DRAFT_DEPTH_PARAMETER(N_("How much snow falls"), 0.008),
    MRN_DRAFT_LEVEL_PARAMETER("snow-line", N_("Snow line"), N_("Snow thins out around this height"), 0.35,
                              false),
    MRN_WIND_PARAMETER,
    MRN_FRACTION_PARAMETER("drift", N_("Drift"), N_("How much snow the wind moves"), "0.6"),
    MRN_DRAFT_SIZE_PARAMETER(N_("Drift size"), N_("About how far a drift reaches behind a crest"), 0.015),
    {.name = "slide",
     .label = N_("Slide angle"),
     .help = N_("Snow slides off slopes steeper than this"),
     .type = MRN_TYPE_NUMBER,
     .unit = MRN_UNIT_DEGREES,
     .min = 1,
     .max = 89,
     .fallback = "48",
     .slider = {.min = 15, .max = 70}},
    MRN_SEED_PARAMETER,
    {0},
};

const MrnOperationType mrn_operation_snow = {
    .name = "snow",
    .label = N_("Snowfall"),
    .summary = N_("Snow settles, drifts with the wind and slides off steep ground."),
    .group = MRN_GROUP_ERODE,
    .flags = MRN_OPERATION_MASKED | MRN_OPERATION_REPLACES_TRACES,
    .changes = MRN_CHANGE_HEIGHTS | MRN_CHANGE_TRACES,
    .reach = MRN_REACH_WHOLE,
    .parameters = parameters,
    .apply = apply,
};

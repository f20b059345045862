/* Waves drive an exposed coast back, and leave a cliff behind a platform. Sand settles along a smoothed copy
 * of the new coast, which lies out in the water only in bays, so that beaches hang between headlands as
 * crescents. */
#include "base/noise.h"
#include "ops/nature/parameters.h"
#include "ops/nature/shaping/coast.h"

#define CELLS_A_SIZE 8
#define BYTES_A_CELL 32
/* In sizes: nothing changes further than this from the coast. */
#define REACH 5.0f
/* Rises for each metre. */
#define CLIFF_GRADIENT 2.4f
#define PLATFORM_GRADIENT 0.025f
#define BEACH_GRADIENT 0.07f

typedef struct {
    MrnDraft draft;
    float level, cliffs, beaches;
    float sea_depth; /* its mean; many surveys have a level sea, in which a platform would be a moat */
    uint32_t seed;
    /* In sizes inland: from the old coast, the foot of the cliff, and the beach's water line. */
    MrnField coast, cliff, beach;
    MrnField exposure;
} Shore;

static void clear_shore(Shore *shore)
{
    mrn_draft_clear(&shore->draft);
    mrn_field_clear(&shore->coast);
    mrn_field_clear(&shore->cliff);
    mrn_field_clear(&shore->beach);
    mrn_field_clear(&shore->exposure);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Shore, clear_shore)

static float find_sea_depth(const MrnDraft *draft, float level)
{
    double sum = 0.0, count = 0.0;
    for (size_t i = 0; i < mrn_field_count(&draft->ground); i++) {
        sum += mrn_max(level - draft->ground.cells[i], 0.0f);
        count += draft->ground.cells[i] <= level;
    }
    return (float)(sum / count);
}

static void retreat_row(int y, void *data)
{
    const Shore *shore = data;
    const MrnDraft *draft = &shore->draft;
    float *coast = mrn_field_row(&shore->coast, y), *exposure = mrn_field_row(&shore->exposure, y);
    float v = (float)y * draft->cell_y / draft->size;
    for (int x = 0; x < draft->ground.width; x++) {
        float u = (float)x * draft->cell_x / draft->size;
        float softness = 1.0f + 0.55f * mrn_noise_rough(0.4f * u, 0.4f * v, shore->seed);
        coast[x] /= draft->size;
        exposure[x] = mrn_ease((exposure[x] - 0.15f) / 0.85f);
        mrn_field_row(&shore->cliff, y)[x] = coast[x] - 2.6f * shore->cliffs * exposure[x] * softness;
    }
}

static void lay_beaches(Shore *shore)
{
    shore->beach = mrn_field_copy(&shore->cliff);
    size_t count = mrn_field_count(&shore->beach);
    mrn_draft_blur(&shore->draft, &shore->beach, 0.9f * shore->draft.size, false);
    for (size_t i = 0; i < count; i++) {
        float exposure = shore->exposure.cells[i];
        shore->beach.cells[i] += shore->beaches * (1.3f - 0.9f * exposure) - 0.45f - 0.1f * exposure;
    }
    mrn_draft_blur(&shore->draft, &shore->beach, 0.4f * shore->draft.size, false);
}

MRN_VECTORIZED static void finish_row(MrnDraftRow *row, const void *data)
{
    const Shore *shore = data;
    const float *coast = row->fields[0], *cliff = row->fields[1], *beach = row->fields[2],
                *exposure = row->fields[3];
    float per_size = 1.0f / shore->draft.size, v = row->y * per_size, west = row->x * per_size;
    float step = row->step * per_size, level = shore->level, *heights = row->heights;
    /* On low, wide ground the heights of the forms follow the relief. */
    float scale = mrn_min(shore->draft.size, 0.3f * (shore->draft.highest - shore->draft.lowest));
    float cliffs = mrn_min(8.0f * shore->cliffs, 1.0f), beaches = mrn_min(8.0f * shore->beaches, 1.0f);
    float size = shore->draft.size, sea_depth = shore->sea_depth;
    uint32_t seed = shore->seed;
    MRN_INDEPENDENT
    for (int i = 0; i < row->count; i++) {
        float u = west + (float)i * step, ground = heights[i], waves = mrn_clamp(exposure[i], 0.0f, 1.0f);
        float broad = mrn_noise_rough(1.1f * u, 1.1f * v, seed + 3),
              fine = mrn_noise_rough(7.0f * u, 7.0f * v, seed + 6);
        float near = mrn_ease(REACH - 0.5f - fabsf(coast[i])),
              retreat = mrn_clamp(coast[i] - cliff[i], 0.0f, 1.0f);
        /* Clefts and buttresses; and the hardest rock stays as stacks. */
        float stack = mrn_max(mrn_noise(1.9f * u + 0.1f * fine, 1.9f * v, seed + 9) - 0.5f, 0.0f);
        float inland = cliff[i] + retreat * (0.5f * fabsf(broad) - 0.17f + 0.035f * fine +
                                             5.0f * stack * mrn_ease(-4.0f * cliff[i]));
        float platform =
            scale * (PLATFORM_GRADIENT * (mrn_min(inland, 0.0f) + 0.25f) + 0.005f * (fine + broad));
        float face =
            size * mrn_max(inland, 0.0f) * mrn_mix(0.9f, CLIFF_GRADIENT * (1.0f + 0.3f * broad), waves);
        float lowered = mrn_max(ground - (level + mrn_max(platform, -sea_depth) + face), 0.0f) * near *
                        cliffs * mrn_ease(6.0f * retreat);
        float rock = ground - lowered;

        /* A face that rises to a berm with low dunes behind it, and steepens under the water. */
        float up = beach[i], down = mrn_max(-up - 0.3f, 0.0f), back = mrn_max(cliff[i] - 1.0f, 0.0f);
        float berm = 0.8f * mrn_max(up, 0.0f) / (0.55f + mrn_max(up, 0.0f)) + mrn_min(up, 0.0f);
        float dunes = 0.012f * mrn_ease(2.0f * up - 1.0f) * (0.6f * fine + broad);
        float sand =
            level + scale * (BEACH_GRADIENT * berm + dunes - 0.12f * down * down - 0.05f * back * back);
        float depth = sand - rock, soft = 0.015f * scale + 1e-9f,
              meeting = mrn_max(soft - fabsf(depth), 0.0f);
        float raised =
            (mrn_max(depth, 0.0f) + 0.25f * meeting * meeting / soft) * beaches * near * mrn_ease(up + 3.0f);
        heights[i] = rock + raised;

        float loose = mrn_ease(raised / (0.5f * soft));
        row->cover[i] = mrn_max(mrn_ease(lowered / soft), loose);
        row->wear[i] = 1.0f - loose;
        row->sediment[i] = loose;
    }
}

static bool apply(const MrnOperation *operation, MrnTerrain *terrain, MrnProgress *progress, GError **error)
{
    g_auto(Shore) shore = {
        .level = (float)mrn_draft_get_measure(operation, "sea-level", terrain),
        .cliffs = (float)mrn_operation_get_number(operation, "cliffs"),
        .beaches = (float)mrn_operation_get_number(operation, "beaches"),
        .seed = (uint32_t)mrn_operation_get_int(operation, "seed"),
    };
    MrnDraft *draft = &shore.draft;
    MrnProgress drafting = mrn_progress_part(progress, 0, 0.2),
                blowing = mrn_progress_part(progress, 0.2, 0.5),
                finishing = mrn_progress_part(progress, 0.5, 1);
    if (!mrn_draft_make(draft, terrain, mrn_draft_get_measure(operation, "size", terrain), CELLS_A_SIZE,
                        BYTES_A_CELL, &drafting, error))
        return false;
    if (shore.level < draft->lowest || shore.level >= draft->highest)
        return true;
    shore.sea_depth = find_sea_depth(draft, shore.level);
    shore.coast = mrn_coast_measure_distance(draft, shore.level, REACH * draft->size);
    if (!mrn_coast_measure_exposure(&shore.exposure, draft, &shore.coast,
                                    mrn_operation_get_number(operation, "wind"), &blowing, error))
        return false;
    shore.cliff = mrn_draft_make_field(draft);
    mrn_field_each_row(draft->ground.width, draft->ground.height, retreat_row, &shore);
    lay_beaches(&shore);
    return mrn_draft_finish(
        terrain, (const MrnField *[]){&shore.coast, &shore.cliff, &shore.beach, &shore.exposure, NULL},
        finish_row, &shore, &finishing, error);
}

static const MrnParameter parameters[] = {
    MRN_DRAFT_LEVEL_PARAMETER("sea-level", N_("Sea level"), N_("The height at which the waves work"), 0.1,
                              true),
    MRN_DRAFT_SIZE_PARAMETER(N_("Shore width"), N_("About how wide platforms and beaches are"), 0.015),
    MRN_FRACTION_PARAMETER("cliffs", N_("Cliffs"), N_("How far the waves drive exposed coasts back"), "0.6"),
    MRN_FRACTION_PARAMETER("beaches", N_("Beaches"), N_("How much sand gathers in sheltered bays"), "0.6"),
    MRN_WIND_PARAMETER,
    MRN_SEED_PARAMETER,
    {0},
};

const MrnOperationType mrn_operation_shore = {
    .name = "shore",
    .label = N_("Coastal Erosion"),
    .summary = N_("Waves cut cliffs and platforms into exposed coasts, and lay beaches in bays."),
    .group = MRN_GROUP_ERODE,
    .flags = MRN_OPERATION_MASKED | MRN_OPERATION_REPLACES_TRACES,
    .changes = MRN_CHANGE_HEIGHTS | MRN_CHANGE_TRACES,
    .reach = MRN_REACH_WHOLE,
    .parameters = parameters,
    .apply = apply,
};

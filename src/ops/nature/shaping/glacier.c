/* Glacial troughs. Each point of a glacier's middle line scoops out a paraboloid, and the ground is cut down
 * to the lowest of them. Where two meet, they leave an arête. */
#include "base/noise.h"
#include "ops/nature/parameters.h"
#include "ops/nature/shaping/ice.h"

#define CELLS_A_SIZE 28
/* Few enough that a preview of the terrain has them too, and its ice takes the same valleys. */
#define FLOW_CELLS_A_SIZE 14
#define BYTES_A_CELL 64
#define BAND_ROWS 32
/* In half widths: how far a point reaches. */
#define REACH 2.6f

typedef struct {
    MrnDraft draft;
    MrnIceSettings settings;
    float moraines;
    GArray *nodes;
    MrnField bed;
    MrnField offset; /* from the nearest middle line, in half widths, up to REACH */
    MrnField smooth; /* the ground without its gullies */
    MrnField till;   /* how well the ground holds moraines */
} Glacier;

static void clear_glacier(Glacier *glacier)
{
    mrn_draft_clear(&glacier->draft);
    g_clear_pointer(&glacier->nodes, g_array_unref);
    mrn_field_clear(&glacier->bed);
    mrn_field_clear(&glacier->offset);
    mrn_field_clear(&glacier->smooth);
    mrn_field_clear(&glacier->till);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Glacier, clear_glacier)

/* A wall rises at this on average, so that troughs have about their size in hills as in mountains. */
static float find_gradient(const MrnDraft *draft, float snow_line)
{
    double sum = 0.0, count = 1e-9;
    for (int y = 0; y < draft->ground.height; y++)
        for (int x = 0; x < draft->ground.width; x++)
            if (mrn_field_row(&draft->ground, y)[x] > snow_line) {
                sum += mrn_draft_gradient_at(draft, &draft->ground, x, y);
                count++;
            }
    return (float)CLAMP(sum / count, 0.05, 2.0);
}

MRN_VECTORIZED static void scoop(const Glacier *glacier, const MrnIceNode *node, int first_row, int end_row)
{
    const MrnDraft *draft = &glacier->draft;
    const MrnIceNode *next = &g_array_index(glacier->nodes, MrnIceNode, node->next);
    float per_width = 1.0f / node->half_width, rise = glacier->settings.gradient * node->half_width;
    float run_x = (next->x - node->x) * per_width, run_y = (next->y - node->y) * per_width;
    float per_run = 1.0f / mrn_max(run_x * run_x + run_y * run_y, 1e-12f);
    /* A hanging valley keeps its floor to the end. */
    float floor = node->floor,
          fall = next->previous == node - (MrnIceNode *)glacier->nodes->data ? floor - next->floor : 0;
    float reach = REACH * node->half_width + fabsf(next->x - node->x) + fabsf(next->y - node->y);
    int west = (int)mrn_max((node->x - reach) / draft->cell_x, 0.0f);
    int east = (int)mrn_min((node->x + reach) / draft->cell_x + 1.0f, (float)draft->ground.width);
    int north = (int)mrn_max((node->y - reach) / draft->cell_y, (float)first_row);
    int south = (int)mrn_min((node->y + reach) / draft->cell_y + 1.0f, (float)end_row);
    float step = draft->cell_x * per_width, start = -node->x * per_width;
    for (int row = north; row < south; row++) {
        float *restrict bed = mrn_field_row(&glacier->bed, row), *restrict offset =
                                                                     mrn_field_row(&glacier->offset, row);
        float y = ((float)row * draft->cell_y - node->y) * per_width;
        MRN_INDEPENDENT
        for (int column = west; column < east; column++) {
            float x = start + (float)column * step,
                  along = mrn_clamp((x * run_x + y * run_y) * per_run, 0.0f, 1.0f);
            float off_x = x - along * run_x, off_y = y - along * run_y,
                  squared = off_x * off_x + off_y * off_y;
            float out = sqrtf(squared), beyond = mrn_max(out - 1.1f, 0.0f), rim = mrn_max(out - 2.0f, 0.0f);
            /* Flatter than a parabola on the floor, straight up the wall, and then out of reach of any
             * ground. */
            float wall = squared * mrn_min(0.1f + 0.9f * out, 1.0f) - beyond * beyond + 30.0f * rim * rim;
            bed[column] = mrn_min(bed[column], floor - fall * along + rise * wall);
            offset[column] = mrn_min(offset[column], out);
        }
    }
}

static void scoop_band(int band, void *data)
{
    const Glacier *glacier = data;
    const MrnDraft *draft = &glacier->draft;
    int first = band * BAND_ROWS, end = MIN(first + BAND_ROWS, draft->ground.height);
    for (int y = first; y < end; y++)
        for (int x = 0; x < draft->ground.width; x++) {
            float ground = mrn_field_row(&glacier->smooth, y)[x];
            float gentle =
                1.0f - mrn_draft_gradient_at(draft, &glacier->smooth, x, y) / glacier->settings.gradient;
            mrn_field_row(&glacier->bed, y)[x] = ground + glacier->settings.gradient * draft->size;
            mrn_field_row(&glacier->offset, y)[x] = REACH;
            mrn_field_row(&glacier->till, y)[x] =
                mrn_ease(1.5f * gentle) * mrn_ease((glacier->settings.snow_line - ground) /
                                                   (0.15f * glacier->settings.gradient * draft->size));
        }
    float north = (float)first * draft->cell_y - 2.0f * (draft->size + draft->cell_y);
    float south = (float)end * draft->cell_y + 2.0f * (draft->size + draft->cell_y);
    for (const MrnIceNode *node = (MrnIceNode *)glacier->nodes->data, *last = node + glacier->nodes->len;
         node < last; node++)
        if (node->half_width > 0.0f && node->y > north && node->y < south)
            scoop(glacier, node, first, end);
}

typedef struct {
    const Glacier *glacier;
    MrnField bed, offset; /* as they were scooped */
} Weathering;

/* Rock is not even, so no bowl is round and no wall straight. */
static void warp_row(int y, void *data)
{
    const Weathering *warp = data;
    const Glacier *glacier = warp->glacier;
    const MrnDraft *draft = &glacier->draft;
    float across = draft->cell_x / draft->size, down = draft->cell_y / draft->size,
          v = 1.3f * (float)y * down;
    for (int x = 0; x < draft->ground.width; x++) {
        float u = 1.3f * (float)x * across,
              reach = 0.085f * mrn_min(0.3f + mrn_field_row(&warp->offset, y)[x], 1.2f);
        float column = (float)x + reach / across * mrn_noise_rough(u, v, glacier->settings.seed + 8);
        float row = (float)y + reach / down * mrn_noise_rough(u, v, glacier->settings.seed + 11);
        mrn_field_row(&glacier->bed, y)[x] = mrn_field_interpolate(&warp->bed, column, row);
        mrn_field_row(&glacier->offset, y)[x] = mrn_field_interpolate(&warp->offset, column, row);
    }
}

static void weather(Glacier *glacier)
{
    const MrnDraft *draft = &glacier->draft;
    g_auto(MrnField) bed = mrn_field_copy(&glacier->bed), offset = mrn_field_copy(&glacier->offset);
    mrn_field_each_row(bed.width, bed.height, warp_row, &(Weathering){glacier, bed, offset});
    mrn_draft_blur(draft, &glacier->bed, 0.02f * draft->size, true);
    mrn_draft_blur(draft, &glacier->offset, 0.03f * draft->size, false);
}

MRN_VECTORIZED static void finish_row(MrnDraftRow *row, const void *data)
{
    const Glacier *glacier = data;
    const float *beds = row->fields[0], *offsets = row->fields[1], *smooth = row->fields[2],
                *till = row->fields[3];
    float per_size = 1.0f / glacier->draft.size, v = row->y * per_size, west = row->x * per_size;
    float step = row->step * per_size, moraines = glacier->moraines, *heights = row->heights;
    float scale = mrn_min(glacier->settings.gradient * glacier->draft.size,
                          glacier->draft.highest - glacier->draft.lowest) +
                  1e-9f;
    uint32_t seed = glacier->settings.seed;
    MRN_INDEPENDENT
    for (int i = 0; i < row->count; i++) {
        float u = west + (float)i * step, ground = heights[i];
        float broad = mrn_noise_rough(3.5f * u, 3.5f * v, seed + 2),
              fine = mrn_noise_rough(17.0f * u, 17.0f * v, seed + 5);
        /* Walls keep a trace of their gullies, and crags; floors are smooth. */
        float wall = mrn_ease((offsets[i] - 0.25f + 0.2f * broad) / 1.1f);
        float bed = beds[i] + (0.04f + 0.71f * wall) * (ground - smooth[i]) +
                    scale * (0.1f + 0.9f * wall) * (0.05f * (0.3f - fabsf(broad)) + 0.005f * wall * fine);
        float cut = ground - bed, soft = 0.015f * scale, near = mrn_max(soft - fabsf(cut), 0.0f);
        float lowered = mrn_max(cut, 0.0f) + 0.25f * near * near / soft;
        /* Till fills the river's bed and the gullies beside it. */
        float filled = mrn_clamp(-cut, 0.0f, 0.08f * scale) * mrn_ease(2.0f - 2.5f * offsets[i]);
        float crest = mrn_ease(1.0f - fabsf(offsets[i] + 0.12f * broad - 1.05f) / 0.34f) *
                      mrn_clamp(till[i], 0.0f, 1.0f);
        float heaped = moraines * 0.06f * scale * crest * mrn_max(0.9f + 0.7f * broad + 0.12f * fine, 0.0f);
        heights[i] = ground + (filled + heaped - lowered);

        float loose = mrn_max(mrn_ease(1.6f - 2.6f * offsets[i] + 0.3f * broad),
                              mrn_min(4.0f * moraines, 1.0f) * crest);
        row->cover[i] = mrn_max(mrn_ease(lowered / (0.04f * scale)), loose);
        row->wear[i] = (1.0f - loose) * (0.5f + 0.5f * mrn_ease(lowered / (0.2f * scale)));
        row->sediment[i] = loose;
    }
}

static bool trace_ice(Glacier *glacier, const MrnTerrain *terrain, double size, MrnProgress *progress,
                      GError **error)
{
    MrnProgress drafting = mrn_progress_part(progress, 0, 0.6), tracing = mrn_progress_part(progress, 0.6, 1);
    g_auto(MrnDraft) draft = {0};
    if (!mrn_draft_make(&draft, terrain, size, FLOW_CELLS_A_SIZE, BYTES_A_CELL, &drafting, error))
        return false;
    glacier->settings.gradient = find_gradient(&draft, glacier->settings.snow_line);
    glacier->nodes = mrn_ice_trace(&draft, &glacier->settings, &tracing, error);
    return glacier->nodes;
}

static bool apply(const MrnOperation *operation, MrnTerrain *terrain, MrnProgress *progress, GError **error)
{
    g_auto(Glacier) glacier = {
        .settings = {(float)mrn_draft_get_measure(operation, "snow-line", terrain),
                     (float)mrn_draft_get_measure(operation, "depth", terrain),
                     (float)mrn_operation_get_number(operation, "cirques"),
                     (uint32_t)mrn_operation_get_int(operation, "seed")},
        .moraines = (float)mrn_operation_get_number(operation, "moraines"),
    };
    MrnDraft *draft = &glacier.draft;
    MrnProgress tracing = mrn_progress_part(progress, 0, 0.2),
                drafting = mrn_progress_part(progress, 0.2, 0.3),
                scooping = mrn_progress_part(progress, 0.3, 0.5),
                finishing = mrn_progress_part(progress, 0.5, 1);
    double size = mrn_draft_get_measure(operation, "size", terrain);
    if (!trace_ice(&glacier, terrain, size, &tracing, error))
        return false;
    if (glacier.nodes->len == 0)
        return true;
    if (!mrn_draft_make(draft, terrain, size, CELLS_A_SIZE, BYTES_A_CELL, &drafting, error))
        return false;
    glacier.bed = mrn_draft_make_field(draft);
    glacier.offset = mrn_draft_make_field(draft);
    glacier.till = mrn_draft_make_field(draft);
    glacier.smooth = mrn_field_copy(&draft->ground);
    mrn_draft_blur(draft, &glacier.smooth, 0.14f * draft->size, true);
    if (!mrn_parallel_run((draft->ground.height + BAND_ROWS - 1) / BAND_ROWS, scoop_band, &glacier, &scooping,
                          error))
        return false;
    weather(&glacier);
    return mrn_draft_finish(
        terrain, (const MrnField *[]){&glacier.bed, &glacier.offset, &glacier.smooth, &glacier.till, NULL},
        finish_row, &glacier, &finishing, error);
}

static const MrnParameter parameters[] = {
    MRN_DRAFT_LEVEL_PARAMETER("snow-line", N_("Snow line"),
                              N_("Ice gathers above this height, and melts below it"), 0.25, true),
    MRN_DRAFT_SIZE_PARAMETER(N_("Trough width"), N_("The width of a large glacier’s valley"), 0.07),
    MRN_DRAFT_DEPTH_PARAMETER(N_("How far a large glacier lowers its valley"), 0.05),
    MRN_FRACTION_PARAMETER("cirques", N_("Cirques"), N_("How deep the bowls at the heads of valleys are"),
                           "0.6"),
    MRN_FRACTION_PARAMETER("moraines", N_("Moraines"), N_("How high the ridges of rubble around the ice are"),
                           "0.5"),
    MRN_SEED_PARAMETER,
    {0},
};

const MrnOperationType mrn_operation_glacier = {
    .name = "glacier",
    .label = N_("Glacial Erosion"),
    .summary = N_("Ice carves U-shaped troughs, cirques and hanging valleys, and leaves moraines."),
    .group = MRN_GROUP_ERODE,
    .flags = MRN_OPERATION_MASKED | MRN_OPERATION_REPLACES_TRACES,
    .changes = MRN_CHANGE_HEIGHTS | MRN_CHANGE_TRACES,
    .reach = MRN_REACH_WHOLE,
    .parameters = parameters,
    .apply = apply,
};

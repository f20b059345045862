#include "ops/nature/shaping/coast.h"

#define N_WINDS 16
/* Waves reach most of their height over this many sizes of open water. */
#define FETCH 14.0f
/* The waves that come against the wind, as a part of those that come with it. */
#define LEE_SHARE 0.3f

/* Where the coast passes between a cell and a neighbour, the offset to it along the slope. */
static bool find_foot(const MrnDraft *draft, float level, int x, int y, float foot[2])
{
    const MrnField *ground = &draft->ground;
    float here = mrn_field_row(ground, y)[x] - level, inverse[2] = {0};
    for (int side = 0; side < 4; side++) {
        int axis = side / 2, sign = side % 2 ? 1 : -1;
        int column = CLAMP(x + (axis ? 0 : sign), 0, ground->width - 1);
        float there =
            mrn_field_row(ground, CLAMP(y + (axis ? sign : 0), 0, ground->height - 1))[column] - level;
        if ((here > 0.0f) == (there > 0.0f))
            continue;
        /* One over the distance, in sizes. */
        float nearness =
            draft->size / (mrn_max(here / (here - there), 1e-3f) * (axis ? draft->cell_y : draft->cell_x));
        if (nearness > fabsf(inverse[axis]))
            inverse[axis] = (float)sign * nearness;
    }
    double squared = (double)inverse[0] * inverse[0] + (double)inverse[1] * inverse[1];
    for (int axis = 0; axis < 2 && squared > 0.0; axis++)
        foot[axis] = (float)(draft->size * (inverse[axis] / squared));
    return squared > 0.0;
}

/* Takes a neighbour's foot if that is nearer; the neighbour lies `east` and `south` metres away. */
static void compare_feet(float own[2], const float other[2], float east, float south)
{
    float x = other[0] + east, y = other[1] + south;
    if (x * x + y * y < own[0] * own[0] + own[1] * own[1]) {
        own[0] = x;
        own[1] = y;
    }
}

/* One of the two passes of Danielsson's vector distance transform: `direction` is 1 or -1. */
static void spread_feet(const MrnDraft *draft, float (*feet)[2], int direction)
{
    int width = draft->ground.width, height = draft->ground.height;
    for (int passed = 0; passed < height; passed++) {
        float(*row)[2] = feet + (size_t)(direction > 0 ? passed : height - 1 - passed) * (size_t)width;
        for (int x = 0; x < width && passed > 0; x++)
            for (int other = MAX(x - 1, 0); other <= MIN(x + 1, width - 1); other++)
                compare_feet(row[x], row[other - direction * width], (float)(other - x) * draft->cell_x,
                             (float)-direction * draft->cell_y);
        for (int x = 1; x < width; x++)
            compare_feet(row[x], row[x - 1], -draft->cell_x, 0.0f);
        for (int x = width - 2; x >= 0; x--)
            compare_feet(row[x], row[x + 1], draft->cell_x, 0.0f);
    }
}

MrnField mrn_coast_measure_distance(const MrnDraft *draft, float level, float reach)
{
    MrnField distance = mrn_draft_make_field(draft);
    size_t count = mrn_field_count(&distance);
    float(*feet)[2] = g_malloc_n(count, sizeof *feet);
    for (int y = 0, i = 0; y < distance.height; y++)
        for (int x = 0; x < distance.width; x++, i++)
            if (!find_foot(draft, level, x, y, feet[i]))
                feet[i][0] = feet[i][1] = 1e18f;
    spread_feet(draft, feet, 1);
    spread_feet(draft, feet, -1);
    for (size_t i = 0; i < count; i++) {
        float length = mrn_min(sqrtf(feet[i][0] * feet[i][0] + feet[i][1] * feet[i][1]), reach);
        distance.cells[i] = draft->ground.cells[i] > level ? length : -length;
    }
    g_free(feet);
    return distance;
}

/* Beyond the terrain's edge, the sea is open. */
static void add_waves(MrnField *exposure, const MrnDraft *draft, const MrnField *distance, double wind,
                      float weight)
{
    MrnSweep sweep = mrn_draft_sweep(draft, wind);
    g_autofree float *lines = g_new(float, 2 * sweep.length);
    float growth = sweep.run / (sweep.run + FETCH * draft->size);
    for (int line = 0; line < sweep.n_lines; line++) {
        float *waves = lines + line % 2 * sweep.length, *last = lines + (1 - line % 2) * sweep.length;
        for (int i = 0, cell = sweep.first + line * sweep.line_stride; i < sweep.length;
             i++, cell += sweep.cell_stride) {
            bool from_beyond = line == 0 || i == (sweep.shift < 0.0f ? 0 : sweep.length - 1);
            float arriving = from_beyond ? 1.0f : mrn_sweep_carry(&sweep, last, i);
            waves[i] = distance->cells[cell] > 0.0f ? 0.0f : arriving + (1.0f - arriving) * growth;
            exposure->cells[cell] += weight * waves[i];
        }
    }
}

bool mrn_coast_measure_exposure(MrnField *exposure, const MrnDraft *draft, const MrnField *distance,
                                double wind, MrnProgress *progress, GError **error)
{
    *exposure = mrn_draft_make_field(draft);
    for (int turn = 0; turn < N_WINDS; turn++) {
        float along = 0.5f + 0.5f * (float)cos(2.0 * G_PI * turn / N_WINDS);
        add_waves(exposure, draft, distance, wind + 360.0 * turn / N_WINDS,
                  2.0f * mrn_mix(LEE_SHARE, 1.0f, along * along) / N_WINDS / 0.75f);
        if (!mrn_progress_report(progress, (turn + 1.0) / N_WINDS, error))
            return false;
    }
    /* The mean over the water just off the coast, carried inland and out to sea. */
    g_auto(MrnField) surf = mrn_draft_make_field(draft);
    size_t count = mrn_field_count(&surf);
    float width = mrn_max(0.5f * draft->size, 1.5f * mrn_max(draft->cell_x, draft->cell_y));
    for (size_t i = 0; i < count; i++) {
        surf.cells[i] = distance->cells[i] > 0.0f ? 0.0f : mrn_max(1.0f + distance->cells[i] / width, 0.0f);
        exposure->cells[i] *= surf.cells[i];
    }
    mrn_draft_blur(draft, exposure, 0.9f * draft->size, false);
    mrn_draft_blur(draft, &surf, 0.9f * draft->size, false);
    for (size_t i = 0; i < count; i++)
        exposure->cells[i] =
            mrn_clamp(exposure->cells[i] / (mrn_max(surf.cells[i], 0.0f) + 1e-3f), 0.0f, 1.2f);
    return true;
}

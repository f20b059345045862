#include "ops/nature/detail/coarse-ground.h"

#include "ops/nature/water/lakes.h"
#include "tiles/blur.h"

/* Real mountains are about as rugged below a survey's cell as just above it. This is the gradient of the
 * unseen forms for each unit of the finest that were seen. */
#define RUGGEDNESS 3.2f
/* Parts of the ground's own gradient: the ruggedness of an even mountainside, and the most anywhere, which
 * keeps that of the mountains off the plain at their foot. */
#define LEAST_RUGGEDNESS 0.15f
#define MOST_RUGGEDNESS 0.8f
/* Even slopes gentler than this are less and less likely to have gullies. */
#define GULLIED_GRADIENT 0.6f
/* Of the relief: a hollow that is shallower is taken for a gorge that the survey blurred. */
#define SINK_DEPTH 0.7f
#define SPREADING_PASSES 5

typedef struct {
    const MrnField *from;
    MrnField *to;
    float per_x, per_y;
} FieldPass;

MRN_INLINE float gradient_at(const float *row, const float *above, const float *below, int x, int west,
                             int east, float per_x, float per_y)
{
    float a = (row[x] - row[west]) * per_x, b = (row[x] - row[east]) * per_x;
    float c = (row[x] - above[x]) * per_y, d = (row[x] - below[x]) * per_y;
    return sqrtf(0.5f * ((a * a + b * b) + (c * c + d * d)));
}

MRN_VECTORIZED static void measure_row(int y, void *data)
{
    const FieldPass job = *(const FieldPass *)data;
    int last = job.from->width - 1;
    const float *row = mrn_field_row(job.from, y), *above = mrn_field_row(job.from, y > 0 ? y - 1 : 1);
    const float *below = mrn_field_row(job.from, y < job.from->height - 1 ? y + 1 : y - 1);
    float *restrict gradients = mrn_field_row(job.to, y);
    for (int x = 1; x < last; x++)
        gradients[x] = gradient_at(row, above, below, x, x - 1, x + 1, job.per_x, job.per_y);
    gradients[0] = gradient_at(row, above, below, 0, 1, 1, job.per_x, job.per_y);
    gradients[last] = gradient_at(row, above, below, last, last - 1, last - 1, job.per_x, job.per_y);
}

MrnField mrn_coarse_ground_measure_gradients(const MrnField *heights, double spacing_x, double spacing_y)
{
    MrnField gradients = mrn_field_make(heights->width, heights->height);
    mrn_field_each_row(heights->width, heights->height, measure_row,
                       &(FieldPass){heights, &gradients, (float)(1.0 / spacing_x), (float)(1.0 / spacing_y)});
    return gradients;
}

static void take_away_blur(int y, void *data)
{
    const FieldPass *job = data;
    const float *from = mrn_field_row(job->from, y);
    float *to = mrn_field_row(job->to, y);
    mrn_blur_binomial_row(job->from->cells, job->from->width, job->from->height, y, 1, to);
    for (int x = 0; x < job->from->width; x++)
        to[x] = from[x] - to[x];
}

MrnField mrn_coarse_ground_find_forms(const MrnField *heights)
{
    MrnField forms = mrn_field_make(heights->width, heights->height);
    mrn_field_each_row(heights->width, heights->height, take_away_blur, &(FieldPass){heights, &forms});
    return forms;
}

static void judge_ruggedness(MrnCoarseGround *survey, double spacing_x, double spacing_y)
{
    /* Twice, or the curve of a large smooth hill would count. */
    g_auto(MrnField) curves = mrn_coarse_ground_find_forms(&survey->heights);
    MrnField near = survey->ruggedness = mrn_coarse_ground_find_forms(&curves);
    for (size_t i = 0; i < mrn_field_count(&near); i++)
        near.cells[i] = fabsf(near.cells[i]);
    mrn_blur_binomial(near.cells, near.width, near.height);
    g_auto(MrnField) far = mrn_field_copy(&near);
    for (int pass = 0; pass < SPREADING_PASSES; pass++)
        mrn_blur_binomial(far.cells, far.width, far.height);

    float cell = (float)sqrt(spacing_x * spacing_y);
    survey->relief = mrn_coarse_ground_measure_gradients(&survey->heights, 1, 1);
    g_auto(MrnField) gradients = mrn_coarse_ground_measure_gradients(&survey->heights, spacing_x, spacing_y);
    double sum = DBL_MIN, squares = 0;
    for (size_t i = 0; i < mrn_field_count(&near); i++) {
        float gradient = gradients.cells[i];
        sum += gradient;
        squares += (double)gradient * gradient;
        float seen = RUGGEDNESS * 0.5f * (near.cells[i] + far.cells[i]) / cell;
        /* Forms that are slight beside the slope they lie on are swells, and hide few gullies. */
        seen *= seen / (0.26f * gradient + 0.33f * seen + FLT_MIN);
        float even = LEAST_RUGGEDNESS * gradient * mrn_ease(gradient / GULLIED_GRADIENT);
        near.cells[i] = mrn_min(mrn_max(seen, even), MOST_RUGGEDNESS * gradient);
    }
    survey->gradient = mrn_max((float)(squares / sum), 1e-9f);
}

static bool find_sinks(MrnCoarseGround *survey, double spacing_x, double spacing_y, MrnProgress *progress,
                       GError **error)
{
    const MrnField *heights = &survey->heights;
    g_autoptr(MrnDrainage) drainage = mrn_drainage_new(heights->width, heights->height, spacing_x, spacing_y);
    mrn_drainage_route(drainage, heights->cells, -INFINITY, 0, 0);
    g_autofree uint8_t *first = g_memdup2(drainage->directions, mrn_field_count(heights));
    if (!mrn_lakes_connect(drainage, heights->cells, progress, error))
        return false;
    g_auto(MrnField) water = mrn_field_copy(heights);
    mrn_lakes_fill(drainage, water.cells, 0);
    survey->sinks = g_array_new(FALSE, FALSE, sizeof(int32_t));
    for (int32_t cell = 0; cell < heights->width * heights->height; cell++)
        if (first[cell] == MRN_DIRECTION_PIT &&
            water.cells[cell] - heights->cells[cell] > SINK_DEPTH * survey->relief.cells[cell])
            g_array_append_val(survey->sinks, cell);
    return true;
}

static void sample_row(int y, void *data)
{
    const FieldPass *job = data;
    double across = (job->from->width - 1.0) / (job->to->width - 1);
    float row = (float)(y * (job->from->height - 1.0) / (job->to->height - 1));
    for (int x = 0; x < job->to->width; x++)
        mrn_field_row(job->to, y)[x] = mrn_field_interpolate(job->from, (float)(x * across), row);
}

bool mrn_coarse_ground_take(MrnCoarseGround *survey, const MrnField *ground, int width, int height,
                            double east, double south, MrnProgress *progress, GError **error)
{
    survey->heights = mrn_field_make(width, height);
    mrn_field_each_row(width, height, sample_row, &(FieldPass){ground, &survey->heights});
    judge_ruggedness(survey, east / (width - 1), south / (height - 1));
    return find_sinks(survey, east / (width - 1), south / (height - 1), progress, error);
}

void mrn_coarse_ground_clear(MrnCoarseGround *survey)
{
    mrn_field_clear(&survey->heights);
    mrn_field_clear(&survey->ruggedness);
    mrn_field_clear(&survey->relief);
    g_clear_pointer(&survey->sinks, g_array_unref);
}

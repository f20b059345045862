#include "ops/nature/water/uplift.h"

#include "tiles/blur.h"

typedef struct {
    const MrnUplift *uplift;
    const MrnField *heights;
    MrnField regions;
    float base_level;
} Lifting;

static void average_row(int row, void *data)
{
    const Lifting *job = data;
    const MrnField *heights = job->heights;
    int region = job->uplift->region, first = MIN(row * region, heights->height - 1);
    int end = MIN(first + region, heights->height);
    for (int column = 0; column < job->regions.width; column++) {
        int west = MIN(column * region, heights->width - 1), east = MIN(west + region, heights->width);
        double sum = 0;
        for (int y = first; y < end; y++)
            for (int x = west; x < east; x++)
                sum += mrn_field_row(heights, y)[x];
        mrn_field_row(&job->regions, row)[column] = (float)(sum / ((end - first) * (east - west)));
    }
}

static MrnField average(const MrnUplift *uplift, const MrnField *heights)
{
    int region = uplift->region;
    /* A sliver at the far edge would stand for as much as a whole region, so it is left out. */
    int columns = MAX(2, (heights->width + region / 2) / region);
    int rows = MAX(2, (heights->height + region / 2) / region);
    Lifting job = {uplift, heights, mrn_field_make(columns, rows)};
    mrn_field_each_row(heights->width * region, rows, average_row, &job);
    return job.regions;
}

MrnUplift mrn_uplift_make(const MrnField *heights, const MrnField *mobility, int region)
{
    MrnUplift uplift = {.mobility = *mobility, .region = region};
    uplift.means = average(&uplift, heights);
    return uplift;
}

void mrn_uplift_clear(MrnUplift *uplift)
{
    mrn_field_clear(&uplift->means);
}

MRN_VECTORIZED static void lift_row(int y, void *data)
{
    const Lifting job = *(const Lifting *)data;
    const MrnField mobility = job.uplift->mobility, heights = *job.heights;
    float *row = mrn_field_row(&heights, y), per_region = 1.0f / (float)job.uplift->region;
    float across = (float)(mobility.width - 1) / (float)(heights.width - 1);
    float down = (float)(mobility.height - 1) / (float)(heights.height - 1);
    MRN_INDEPENDENT
    for (int x = 0; x < heights.width; x++) {
        float lift = mrn_field_interpolate(&job.regions, ((float)x + 0.5f) * per_region - 0.5f,
                                           ((float)y + 0.5f) * per_region - 0.5f);
        lift *= mrn_field_interpolate(&mobility, (float)x * across, (float)y * down);
        /* Ground near the base level rises less, or the shore would become a cliff. */
        row[x] += mrn_clamp(row[x] - job.base_level, 0.0f, lift);
    }
}

void mrn_uplift_apply(const MrnUplift *uplift, MrnField *heights, float base_level)
{
    Lifting job = {uplift, heights, average(uplift, heights), base_level};
    for (size_t i = 0; i < mrn_field_count(&job.regions); i++)
        job.regions.cells[i] = mrn_max(uplift->means.cells[i] - job.regions.cells[i], 0.0f);
    mrn_blur_binomial(job.regions.cells, job.regions.width, job.regions.height);
    mrn_field_each_row(heights->width, heights->height, lift_row, &job);
    mrn_field_clear(&job.regions);
}

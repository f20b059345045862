#include "ops/filters/unsharp.h"

#include "ops/filters/gaussian.h"
#include "ops/filters/remap.h"

typedef struct {
    const MrnField *blurred;
    float gain;
} Unsharp;

static void scale_detail(float *heights, int count, int x, int y, const void *data)
{
    const Unsharp *unsharp = data;
    const float *blurred = mrn_field_row(unsharp->blurred, y) + x;
    for (int i = 0; i < count; i++)
        heights[i] = mrn_mix(blurred[i], heights[i], unsharp->gain);
}

bool mrn_unsharp_apply(MrnTerrain *terrain, double radius, double gain, MrnProgress *progress, GError **error)
{
    if (!mrn_field_check_memory(terrain->heights, 2, error))
        return false;
    g_auto(MrnField) blurred = mrn_field_from_grid(terrain->heights);
    MrnProgress blurring = mrn_progress_part(progress, 0, 0.9), mixing = mrn_progress_part(progress, 0.9, 1);
    return mrn_gaussian_blur(&blurred, 0.5 * radius / terrain->spacing_x, 0.5 * radius / terrain->spacing_y,
                             true, &blurring, error) &&
           mrn_remap_heights(terrain, scale_detail, &(Unsharp){&blurred, (float)gain}, &mixing, error);
}

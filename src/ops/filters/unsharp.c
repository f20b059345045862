#include "ops/filters/unsharp.h"

#include "base/kernel.h"
#include "tiles/blur.h"

typedef struct {
    MrnGrid *heights;
    float gain;
} Unsharp;

MRN_VECTORIZED static void scale_detail(const MrnTilePart *part, const float *blurred, void *data)
{
    const Unsharp unsharp = *(const Unsharp *)data;
    float *restrict heights = mrn_grid_edit_tile(unsharp.heights, part->column, part->row);
    int count = mrn_rect_height(part->rect) * MRN_TILE_SIZE;
    for (int i = 0; i < count; i++)
        heights[i] = mrn_mix(blurred[i], heights[i], unsharp.gain);
}

bool mrn_unsharp_apply(MrnTerrain *terrain, double radius, double gain, MrnProgress *progress, GError **error)
{
    MrnGaussian gaussian = {.deviation_x = 0.5 * radius / terrain->spacing_x,
                            .deviation_y = 0.5 * radius / terrain->spacing_y,
                            .keep_slopes = true};
    Unsharp unsharp = {.heights = terrain->heights, .gain = (float)gain};
    return mrn_blur_gaussian(terrain->heights, gaussian, scale_detail, &unsharp, progress, error);
}

int mrn_unsharp_find_margin(const MrnOperation *operation, const MrnTerrain *terrain)
{
    return mrn_blur_gaussian_get_reach(0.5 * mrn_operation_get_number(operation, "radius") /
                                       MIN(terrain->spacing_x, terrain->spacing_y));
}

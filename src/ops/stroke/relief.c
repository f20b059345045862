#include "ops/stroke/relief.h"

#include "base/kernel.h"
#include "ops/heightmap.h"

/* The part of the shorter side over which an oblong relief fades out, as the brush's own falloff ends
 * only at the longer side. */
#define EDGE_FADE 0.2f

bool mrn_relief_load(MrnRelief *relief, const MrnOperation *operation, const char *name, GError **error)
{
    g_auto(MrnHeightmap) map = {0};
    if (!mrn_heightmap_load(&map, operation, name, error))
        return false;
    float lowest = 0.0f, highest = 0.0f;
    mrn_grid_find_extremes(map.heights, &lowest, &highest);
    if (highest <= lowest)
        return mrn_fail(error, MRN_ERROR_INVALID, _("%s: it is flat, so it gives no shape"),
                        mrn_operation_get_text(operation, name));
    double half = mrn_heightmap_get_radius(&map);
    *relief = (MrnRelief){mrn_grid_copy(map.heights), lowest, 1.0f / (highest - lowest),
                          (float)(half / map.spacing_x), (float)(half / map.spacing_y)};
    return true;
}

void mrn_relief_clear(MrnRelief *relief)
{
    g_clear_pointer(&relief->grid, mrn_grid_free);
}

static float edge_fade(float position, float half_side)
{
    if (half_side > 0.99f)
        return fabsf(position) <= 1.0f ? 1.0f : 0.0f;
    return mrn_ease((1.0f - fabsf(position) / half_side) / EDGE_FADE);
}

float mrn_relief_at(const MrnRelief *relief, float x, float y)
{
    float middle_x = (float)(relief->grid->width - 1) / 2.0f,
          middle_y = (float)(relief->grid->height - 1) / 2.0f;
    float fade = edge_fade(x, middle_x / relief->cells_x) * edge_fade(y, middle_y / relief->cells_y);
    float height =
        mrn_grid_interpolate(relief->grid, middle_x + x * relief->cells_x, middle_y + y * relief->cells_y);
    return fade * (height - relief->lowest) * relief->scale;
}

#include "render/settings.h"

#include <math.h>
#include <stddef.h>

const char *const mrn_lod_names[] = {"brute", "strips", "patches", "quadtree", "clipmap", "roam", NULL};
const char *const mrn_shading_names[] = {"textured", "clay", "height", "slope", "wireframe", "points", NULL};
const char *const mrn_quality_names[] = {"fast", "balanced", "fine", NULL};

MrnViewSettings mrn_view_settings_default(void)
{
    return (MrnViewSettings){
        .lod = MRN_LOD_QUADTREE,
        .pixel_error = 8.0,
        .triangle_budget = 200000,
        .sun_azimuth = 255.0,
        .sun_altitude = 28.0,
        .shadows = true,
    };
}

bool mrn_view_settings_equal(const MrnViewSettings *a, const MrnViewSettings *b)
{
    return a->lod == b->lod && a->pixel_error == b->pixel_error && a->triangle_budget == b->triangle_budget &&
           a->shading == b->shading && a->sun_azimuth == b->sun_azimuth &&
           a->sun_altitude == b->sun_altitude && a->shadows == b->shadows && a->water == b->water &&
           a->water_level == b->water_level && a->plain == b->plain && a->background == b->background &&
           a->contour_interval == b->contour_interval && a->grid_interval == b->grid_interval &&
           mrn_mask_equal(&a->tint, &b->tint);
}

double mrn_round_length(double length)
{
    double power = pow(10.0, floor(log10(length)));
    return power * (length >= 5.0 * power ? 5.0 : length >= 2.0 * power ? 2.0 : 1.0);
}

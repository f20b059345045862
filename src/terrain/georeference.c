#include "terrain/georeference.h"

#include <math.h>

bool mrn_transform_invert(const double transform[6], double inverse[6])
{
    double area = transform[1] * transform[5] - transform[2] * transform[4];
    if (!isnormal(area))
        return false;
    inverse[1] = transform[5] / area;
    inverse[2] = -transform[2] / area;
    inverse[4] = -transform[4] / area;
    inverse[5] = transform[1] / area;
    inverse[0] = -(transform[0] * inverse[1] + transform[3] * inverse[2]);
    inverse[3] = -(transform[0] * inverse[4] + transform[3] * inverse[5]);
    return true;
}

void mrn_transform_shift(double transform[6], double columns, double rows)
{
    for (double *axis = transform; axis < transform + 6; axis += 3)
        axis[0] += axis[1] * columns + axis[2] * rows;
}

bool mrn_transform_is_north_up(const double transform[6])
{
    return transform[2] == 0 && transform[4] == 0 && transform[1] > 0 && transform[5] < 0;
}

/* Dividing first keeps round cells round where the map is in metres. */
static double scale_step(double step, double old_spacing, double new_spacing)
{
    return old_spacing == new_spacing ? step : step / old_spacing * new_spacing;
}

/* Gives one axis of the map new steps for a column and a row, about the centre. Adding zero turns -0 into 0.
 */
static void set_steps(double axis[3], MrnFootprint before, MrnFootprint after, double across, double down)
{
    axis[0] += (axis[1] * before.width - across * after.width) / 2 +
               (axis[2] * before.height - down * after.height) / 2;
    axis[1] = across + 0.0;
    axis[2] = down + 0.0;
}

void mrn_georeference_follow(MrnGeoreference *place, MrnFootprint before, MrnFootprint after)
{
    double *transform = place->transform;
    for (double *axis = transform; place->present && axis < transform + 6; axis += 3)
        set_steps(axis, before, after, scale_step(axis[1], before.spacing_x, after.spacing_x),
                  scale_step(axis[2], before.spacing_y, after.spacing_y));
}

void mrn_georeference_face_north(MrnGeoreference *place, MrnFootprint footprint)
{
    if (!place->present)
        return;
    double *transform = place->transform;
    if (transform[1] == 0 && transform[5] == 0)
        for (double *axis = transform; axis < transform + 6; axis += 3)
            set_steps(axis, footprint, footprint,
                      scale_step(axis[2], footprint.spacing_y, footprint.spacing_x),
                      scale_step(axis[1], footprint.spacing_x, footprint.spacing_y));
    double across = transform[1] < 0 ? -1 : 1, down = transform[5] > 0 ? -1 : 1;
    for (double *axis = transform; axis < transform + 6; axis += 3)
        set_steps(axis, footprint, footprint, axis[1] * across, axis[2] * down);
}

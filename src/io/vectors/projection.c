#include "io/vectors/projection.h"

#include "io/gdal/module.h"
#include "io/import/place.h"

bool mrn_projection_is_needed(const MrnTerrain *terrain, const char *wkt)
{
    return terrain->georeference.present && !mrn_place_systems_agree(wkt, terrain->georeference.wkt);
}

bool mrn_projection_is_in_degrees(const char *wkt)
{
    return wkt && mrn_place_is_in_degrees(&(MrnGeoreference){true, {0, 1, 0, 0, 0, -1}, (char *)wkt});
}

static bool reproject(const char *from, const char *to, int count, double *x, double *y)
{
    const MrnGdal *gdal = mrn_gdal_load(NULL);
    return count == 0 || (gdal && gdal->reproject(from, to, count, x, y));
}

bool mrn_projection_to_map(const MrnTerrain *terrain, const char *wkt, int count, double *x, double *y)
{
    const MrnGeoreference *place = &terrain->georeference;
    for (int i = 0; place->present && i < count; i++) {
        double point[2] = {x[i] / terrain->spacing_x + 0.5, y[i] / terrain->spacing_y + 0.5};
        mrn_transform_apply(place->transform, point);
        x[i] = point[0];
        y[i] = point[1];
    }
    return !mrn_projection_is_needed(terrain, wkt) || reproject(place->wkt, wkt, count, x, y);
}

bool mrn_projection_to_terrain(const MrnTerrain *terrain, const char *wkt, int count, double *x, double *y)
{
    const MrnGeoreference *place = &terrain->georeference;
    double inverse[6], middle[2] = {terrain->width / 2.0, terrain->height / 2.0};
    if (!place->present)
        return true;
    bool is_needed = mrn_projection_is_needed(terrain, wkt);
    if (!mrn_transform_invert(place->transform, inverse) ||
        (is_needed && !reproject(wkt, place->wkt, count, x, y)))
        return false;
    /* A terrain may count longitudes up to 360, and reprojecting does not. */
    bool wraps =
        is_needed && mrn_place_is_in_degrees(place) && fabs(place->transform[1]) * terrain->width < 180.0;
    mrn_transform_apply(place->transform, middle);
    for (int i = 0; i < count; i++) {
        double point[2] = {wraps ? mrn_longitude_near(x[i], middle[0]) : x[i], y[i]};
        mrn_transform_apply(inverse, point);
        x[i] = (point[0] - 0.5) * terrain->spacing_x;
        y[i] = (point[1] - 0.5) * terrain->spacing_y;
    }
    return true;
}

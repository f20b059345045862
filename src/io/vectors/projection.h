/* Between the coordinates of a vector file and the metres of a terrain. */
#pragma once

#include "terrain/terrain.h"

/* Whether coordinates in the system `wkt`, which may be NULL, have to be reprojected for the terrain. */
bool mrn_projection_is_needed(const MrnTerrain *terrain, const char *wkt);
bool mrn_projection_is_in_degrees(const char *wkt);

/* Both convert in place. A NULL `wkt` stands for the terrain's own map, and without a georeference nothing
 * changes. Points that have no place become NaN. False if no way leads from one system to the other. */
bool mrn_projection_to_map(const MrnTerrain *terrain, const char *wkt, int count, double *x, double *y);
bool mrn_projection_to_terrain(const MrnTerrain *terrain, const char *wkt, int count, double *x, double *y);

/* The same meridian, within 180° of another. */
static inline double mrn_longitude_near(double longitude, double other)
{
    return longitude + 360.0 * round((other - longitude) / 360.0);
}

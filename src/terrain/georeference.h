/* Where a terrain lies on the map, and how that follows a terrain that changes shape. */
#pragma once

#include <stdbool.h>

typedef struct {
    bool present;
    /* As in GDAL: from (column, row) to map coordinates, where (0.5, 0.5) is the north-west sample. */
    double transform[6];
    char *wkt; /* a GRefString, or NULL where the coordinate system is unknown */
} MrnGeoreference;

/* How much ground a terrain covers. */
typedef struct {
    int width, height;
    double spacing_x, spacing_y;
} MrnFootprint;

/* Applies a transform, or its inverse from mrn_transform_invert(), in place. */
static inline void mrn_transform_apply(const double transform[6], double point[2])
{
    double x = point[0], y = point[1];
    point[0] = transform[0] + x * transform[1] + y * transform[2];
    point[1] = transform[3] + x * transform[4] + y * transform[5];
}

/* From the map to columns and rows. False if the cells have no area. */
bool mrn_transform_invert(const double transform[6], double inverse[6]);

/* Moves the corner by so many cells. */
void mrn_transform_shift(double transform[6], double columns, double rows);

/* Whether rows run due east and columns due south. */
bool mrn_transform_is_north_up(const double transform[6]);

/* For a terrain whose georeference was made for `before`: its centre and its north stay where they are on the
 * map, and the cells there grow with the spacing. */
void mrn_georeference_follow(MrnGeoreference *place, MrnFootprint before, MrnFootprint after);

/* Release 1 mirrored and turned the transform along with the samples, so that on the map a flip undid itself.
 * This gives such a terrain the georeference that the same edits give now. */
void mrn_georeference_face_north(MrnGeoreference *place, MrnFootprint footprint);

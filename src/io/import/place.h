/* Where a grid lies on the map, and how far apart its samples are on the ground. */
#pragma once

#include "io/import/decoding.h"

/* Of latitude, on average. */
#define MRN_METRES_PER_DEGREE 111132.0
#define MRN_WGS84_WKT                                                                                        \
    "GEOGCS[\"WGS 84\",DATUM[\"WGS_1984\",SPHEROID[\"WGS "                                                   \
    "84\",6378137,298.257223563]],PRIMEM[\"Greenwich\",0],"                                                  \
    "UNIT[\"degree\",0.0174532925199433],AUTHORITY[\"EPSG\",\"4326\"]]"

/* Records the georeference of a file, before mrn_decoding_begin(). If its rows or columns run backward,
 * `layout` is set to turn them. `wkt` may be NULL. */
void mrn_place_set(MrnDecoding *decoding, MrnSampleLayout *layout, const double transform[6],
                   const char *wkt);
/* The same, with the coordinate system of the .prj file beside `source`. */
void mrn_place_set_with_prj(MrnDecoding *decoding, MrnSampleLayout *layout, const double transform[6],
                            const MrnSource *source);

/* Sets the spacing from the georeference, in true metres at the centre, and notes how. */
void mrn_place_measure(MrnDecoding *decoding);

/* For a raster that has no place: its south-west corner at the origin, and cells of its spacing. */
MrnGeoreference mrn_place_local(const MrnRaster *raster);

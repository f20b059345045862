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

/* Once a file is read: leaves in `georeference` where it lies, if anywhere. What other programs read counts
 * before Moraine's metadata, unless it is only the local place that a format needed. */
void mrn_place_settle(MrnDecoding *decoding);

/* Sets the spacing from the georeference, in true metres at the centre, and notes how. Returns whether it
 * was measured on the ellipsoid, and is not just the size of a cell. */
bool mrn_place_measure(MrnDecoding *decoding);

/* Release 1 let the georeference fall behind flips, turns and a new spacing; this makes it agree with them.
 * `may_be_turned` is false where a header has told other programs how the samples lie. */
void mrn_place_mend(MrnTerrain *terrain, bool may_be_turned, MrnImportReport *report);

/* Whether coordinates mean the same in both systems. One that is NULL is taken to be the other. */
bool mrn_place_systems_agree(const char *wkt, const char *other_wkt);
bool mrn_place_is_in_degrees(const MrnGeoreference *place);

/* For a raster that has no place: the terrain's south-west corner at the origin, and cells of its spacing. */
MrnGeoreference mrn_place_local(const MrnRaster *raster);

/* Six numbers with commas between them, as GDAL's XML has them. Takes NULL. */
bool mrn_transform_parse(const char *text, double transform[6]);
/* The WKT of a coordinate system given as WKT or as EPSG:N, or NULL. */
char *mrn_place_dup_system(const char *text);

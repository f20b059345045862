/* Maps of known ground, as GDAL writes them. */
#pragma once

#include "terrain/terrain.h"

#include <gdal.h>

#define MAPS_WIDTH 40
#define MAPS_HEIGHT 30
/* Cells of 10 m from 500,000 east and 5,000,000 north. */
#define MAPS_UTM "-a_srs EPSG:32632 -a_ullr 500000 5000000 500400 4999700"
#define MAPS_TRANSFORM ((const double[]){500000, 10, 0, 5000000, 0, -10})
/* Of the samples in the square that maps_is_in_gap() tells. */
#define MAPS_GAP_SAMPLES 25

/* A plane, so that a filled gap has the right heights too. */
static inline double maps_ground(int x, int y)
{
    return 500 + 3 * x + 2 * y;
}

static inline bool maps_is_in_gap(int x, int y)
{
    return ABS(x - 20) < 3 && ABS(y - 15) < 3;
}

/* In memory and without a place. Band n holds the ground, 1000 (n - 1) higher. */
GDALDatasetH maps_new(int bands);
/* The ground with `value` in the gap. A second band holds 0 there, and 255 elsewhere. */
GDALDatasetH maps_new_with_gap(double value);

/* Runs gdal_translate, closes the source, and returns `path`. */
const char *maps_translate(GDALDatasetH source, const char *path, const char *arguments);
/* The same with gdalwarp. */
const char *maps_warp(GDALDatasetH source, const char *path, const char *arguments);

/* The ground at MAPS_UTM, kept as whole.tif, through gdal_translate. Folders are made as needed. */
const char *maps_cut(const char *path, const char *arguments);
/* An archive of the kind that its name says, of files ending in NULL. */
const char *maps_pack(const char *path, const char *const *files);

/* Asserts that every height is `scale * ground + offset`. */
void maps_assert_ground(const MrnTerrain *terrain, double scale, double offset, double tolerance);
void maps_assert_transform(const double found[6], const double expected[6]);

/* What the GDAL module is asked about vector files and contours. */
#pragma once

#include "base/progress.h"
#include "io/files/source.h"

/* Which shapes of a file are wanted. */
typedef enum {
    MRN_THEME_ROADS,    /* lines; in OpenStreetMap, those that vehicles use above ground */
    MRN_THEME_RIVERS,   /* lines; in OpenStreetMap, rivers and streams */
    MRN_THEME_OUTLINES, /* the rings of polygons, and lines that close */
} MrnTheme;

/* A line or a ring. The receiver may overwrite the coordinates. */
typedef struct {
    double *x, *y;
    int count;
    bool is_inner; /* a ring that is cut out of the one before */
    double level;  /* of a contour */
} MrnMapShape;

typedef bool (*MrnShapeFunc)(const MrnMapShape *shape, void *data, GError **error);

typedef struct {
    const char *driver; /* GeoJSON, GPX, KML, ESRI Shapefile or OSM */
    MrnTheme theme;
    /* "KEY=VALUE,VALUE", "KEY=*", or values of any key; or NULL. It takes the place of the theme's choice. */
    const char *only;
    /* Is called before the first shape. `wkt` is NULL if the file names no coordinate system. */
    bool (*begin)(const char *wkt, const MrnMapShape *first, void *data, GError **error);
    MrnShapeFunc take;
    void *data;
} MrnShapeRequest;

typedef struct {
    int width, height;
    double interval;
    /* NaN is no data. */
    void (*read_row)(int row, double *heights, void *data);
    /* In columns and rows, where (0.5, 0.5) is the first sample. */
    MrnShapeFunc take;
    void *data;
} MrnContourRequest;

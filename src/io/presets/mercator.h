/* A terrain's place in Web Mercator, and its heights as the tiles of a web map. */
#pragma once

#include "terrain/terrain.h"

#define MRN_MERCATOR_TILE_SIDE 256

/* Positions are parts of the world's width, east from 180° W and south from the map's northern edge. */
typedef struct {
    double west, north, east, south; /* `east` passes 1 where the terrain crosses the date line */
    int zoom;                        /* the finest level, whose pixels are about as small as the cells */
    bool is_cut;                     /* some of the terrain is nearer to a pole than the map goes */
} MrnMercator;

typedef struct {
    int zoom, x, y;
} MrnWebTile;

/* Fails unless the terrain has a place on such a map. Free it with g_free(). */
MrnMercator *mrn_mercator_new(const MrnTerrain *terrain, GError **error);

/* On all levels. */
double mrn_mercator_count_tiles(const MrnMercator *map);
/* The level at which the terrain is about a tile wide. */
int mrn_mercator_get_overview_zoom(const MrnMercator *map);
/* West, south, east and north, which go round the globe rather than cross the date line. */
void mrn_mercator_get_degrees(const MrnMercator *map, double bounds[4], double centre[2]);

/* `heights` are NaN beside the terrain. */
typedef bool (*MrnWebTileFunc)(MrnWebTile tile, const float *heights, const void *data, GError **error);

/* Hands over every tile within the bounds, each before the coarser one that is made from it. */
bool mrn_mercator_cut(const MrnMercator *map, const MrnTerrain *terrain, MrnWebTileFunc take,
                      const void *data, MrnProgress *progress, GError **error);

/* The unlit colour of the ground: the materials' textures mixed by their weights, and the colour map. */
#pragma once

#include "io/export/maps/texels.h"
#include "terrain/terrain.h"

typedef struct MrnColorBake MrnColorBake;

/* Borrows the terrain. The pixels lie within `rect`. */
MrnColorBake *mrn_color_bake_new(const MrnTerrain *terrain, MrnRect rect, MrnTexels texels);
void mrn_color_bake_free(MrnColorBake *bake);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MrnColorBake, mrn_color_bake_free)

/* One row of sRGB from 0 to 1, three floats a pixel. Threads may call it at once. */
void mrn_color_bake_read(const MrnColorBake *bake, int row, float *colors);

/* One row of the colour map alone, as far as the balance lets it show: premultiplied RGBA from 0 to 1. */
void mrn_color_map_read(const MrnTerrain *terrain, const MrnTexels *texels, int row, float *pixels);

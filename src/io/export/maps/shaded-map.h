/* A small coloured map of a terrain, seen from above and lit from the north-west, made without OpenGL. */
#pragma once

#include "terrain/terrain.h"

/* Three bytes of sRGB a sample, in rows from the north. It is made all at once: resample a large terrain
 * first.
 */
uint8_t *mrn_shaded_map_dup_pixels(const MrnTerrain *terrain);

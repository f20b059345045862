/* How much of a distant sun the ground catches, by Lambert's law and without shadows. Every map and preview
 * that is lit without OpenGL takes its light from here. */
#pragma once

#include "base/kernel.h"
#include "terrain/terrain.h"

/* The direction toward the sun; its length is the brightness. */
typedef struct {
    float east, up, south;
    /* As much again toward the east and the south at once. It rounds otherwise than those two would, and
     * thumbnails owe their exact bytes to it. */
    float south_east;
} MrnSunlight;

/* In the north-west and 45 degrees up, as on printed maps. */
#define MRN_SUNLIGHT_OF_MAPS ((MrnSunlight){.east = -0.5f, .up = (float)(G_SQRT2 / 2), .south = -0.5f})

/* Degrees clockwise from north, and up. */
MrnSunlight mrn_sunlight_from_angles(double azimuth, double altitude);

/* From 0 to the sun's brightness, for a unit normal: east, up, south. */
static inline float mrn_hillshade(MrnSunlight sun, const float normal[3])
{
    return mrn_max(normal[0] * sun.east + normal[1] * sun.up + normal[2] * sun.south +
                       (normal[0] + normal[2]) * sun.south_east,
                   0.0f);
}

/* The same for ground that rises so many metres for each metre east, and south. */
static inline float mrn_hillshade_slope(MrnSunlight sun, double east, double south)
{
    double up = 1.0 / sqrt(east * east + south * south + 1.0);
    return mrn_hillshade(sun, (float[]){(float)(-east * up), (float)up, (float)(-south * up)});
}

/* One float for each sample of `lattice`. */
void mrn_hillshade_read(const MrnTerrain *terrain, MrnLattice lattice, MrnSunlight sun, float *values);

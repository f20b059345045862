#include "terrain/hillshade.h"

#include "terrain/normals.h"

MrnSunlight mrn_sunlight_from_angles(double azimuth, double altitude)
{
    double around = azimuth / MRN_DEGREES_PER_RADIAN, up = altitude / MRN_DEGREES_PER_RADIAN;
    return (MrnSunlight){
        .east = (float)(sin(around) * cos(up)),
        .up = (float)sin(up),
        .south = (float)(-cos(around) * cos(up)),
    };
}

void mrn_hillshade_read(const MrnTerrain *terrain, MrnLattice lattice, MrnSunlight sun, float *values)
{
    size_t count = mrn_lattice_count(lattice);
    g_autofree float *normals = g_new(float, 3 * count);
    mrn_normals_read(terrain, lattice, normals);
    for (size_t i = 0; i < count; i++)
        values[i] = mrn_hillshade(sun, normals + 3 * i);
}

#include "terrain/normals.h"

#include "terrain/kernel.h"

/* One over the metres between the two neighbours of a sample, which coincide outside the terrain. */
static float per_metre_at(int position, int size, double spacing)
{
    int span = CLAMP(position + 1, 0, size - 1) - CLAMP(position - 1, 0, size - 1);
    return span > 0 ? (float)(1.0 / (span * spacing)) : 0.0f;
}

MRN_VECTORIZED void mrn_gradients_read(const MrnTerrain *terrain, MrnLattice lattice, float *restrict east,
                                       float *restrict south)
{
    int columns = lattice.columns;
    g_autofree float *scratch = g_new(float, 3 * (size_t)columns);
    float *ahead = scratch, *behind = scratch + columns, *per_metre_east = scratch + 2 * columns;
    for (int column = 0; column < columns; column++)
        per_metre_east[column] =
            per_metre_at(lattice.x + column * lattice.step, terrain->width, terrain->spacing_x);

    for (int row = 0; row < lattice.rows; row++, east += columns, south += columns) {
        int x = lattice.x, y = lattice.y + row * lattice.step;
        mrn_grid_read_lattice(terrain->heights, (MrnLattice){x + 1, y, columns, 1, lattice.step}, ahead);
        mrn_grid_read_lattice(terrain->heights, (MrnLattice){x - 1, y, columns, 1, lattice.step}, behind);
        for (int column = 0; column < columns; column++)
            east[column] = (ahead[column] - behind[column]) * per_metre_east[column];

        float per_metre_south = per_metre_at(y, terrain->height, terrain->spacing_y);
        mrn_grid_read_lattice(terrain->heights, (MrnLattice){x, y + 1, columns, 1, lattice.step}, ahead);
        mrn_grid_read_lattice(terrain->heights, (MrnLattice){x, y - 1, columns, 1, lattice.step}, behind);
        for (int column = 0; column < columns; column++)
            south[column] = (ahead[column] - behind[column]) * per_metre_south;
    }
}

MRN_VECTORIZED void mrn_normals_read(const MrnTerrain *terrain, MrnLattice lattice, float *restrict normals)
{
    size_t count = mrn_lattice_count(lattice);
    g_autofree float *east = g_new(float, 2 * count);
    float *south = east + count;
    mrn_gradients_read(terrain, lattice, east, south);
    for (size_t i = 0; i < count; i++) {
        float up = 1.0f / sqrtf(east[i] * east[i] + south[i] * south[i] + 1.0f);
        normals[3 * i] = -east[i] * up;
        normals[3 * i + 1] = up;
        normals[3 * i + 2] = -south[i] * up;
    }
}

float mrn_terrain_slope_at(const MrnTerrain *terrain, double x, double y)
{
    int column = (int)lround(CLAMP(x / terrain->spacing_x, 0.0, terrain->width - 1.0));
    int row = (int)lround(CLAMP(y / terrain->spacing_y, 0.0, terrain->height - 1.0));
    float east = 0.0f, south = 0.0f;
    mrn_gradients_read(terrain, (MrnLattice){column, row, 1, 1, 1}, &east, &south);
    return mrn_atan_degrees(hypotf(east, south));
}

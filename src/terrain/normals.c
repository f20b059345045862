#include "terrain/normals.h"

#include "base/kernel.h"
#include "tiles/overview.h"

/* Samples worked on at a time: few enough to stay in the nearest cache. */
#define BAND_SAMPLES 4300

/* One over the metres between the two neighbours of a sample, which coincide outside the terrain. */
MRN_INLINE float per_metre_at(int position, int size, double spacing)
{
    int span = CLAMP(position + 1, 0, size - 1) - CLAMP(position - 1, 0, size - 1);
    return span > 0 ? (float)(1.0 / (span * spacing)) : 0.0f;
}

/* `centre` is a row of samples with a border, and its neighbours are `stride` away. */
MRN_INLINE void find_gradients(const float *centre, size_t stride, int columns, const float *per_metre_east,
                               float per_metre_south, float *restrict east, float *restrict south)
{
    const float *above = centre - stride, *below = centre + stride;
    for (int column = 0; column < columns; column++) {
        east[column] = (centre[column + 1] - centre[column - 1]) * per_metre_east[column];
        south[column] = (below[column] - above[column]) * per_metre_south;
    }
}

MRN_VECTORIZED void mrn_gradients_read(const MrnTerrain *terrain, MrnLattice lattice, float *restrict east,
                                       float *restrict south)
{
    int columns = lattice.columns, band_rows = MAX(1, MIN(BAND_SAMPLES / (columns + 2), lattice.rows));
    size_t stride = (size_t)columns + 2;
    g_autofree float *per_metre_east = g_new(float, columns + stride * (band_rows + 2));
    float *room = per_metre_east + columns;
    for (int column = 0; column < columns; column++)
        per_metre_east[column] =
            per_metre_at(lattice.x + column * lattice.step, terrain->width, terrain->spacing_x);

    for (int top = 0; top < lattice.rows; top += band_rows) {
        MrnLattice band = {lattice.x, lattice.y + top * lattice.step, columns,
                           MIN(band_rows, lattice.rows - top), lattice.step};
        if (band.step == 1)
            mrn_grid_read_lattice(terrain->heights,
                                  (MrnLattice){band.x - 1, band.y - 1, columns + 2, band.rows + 2, 1}, room);
        else
            mrn_grid_read_differences(terrain->heights, band, east, south);
        for (int row = 0; row < band.rows; row++, east += columns, south += columns) {
            float per_metre_south =
                per_metre_at(band.y + row * band.step, terrain->height, terrain->spacing_y);
            if (band.step == 1) {
                find_gradients(room + (row + 1) * stride + 1, stride, columns, per_metre_east,
                               per_metre_south, east, south);
                continue;
            }
            for (int column = 0; column < columns; column++) {
                east[column] *= per_metre_east[column];
                south[column] *= per_metre_south;
            }
        }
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

/* Where water runs on a field of heights: each cell's receiver, the number of cells that drain through
 * it, and an order in which to visit them. Cells on the field's edge, and those under the base
 * level, are outlets. */
#pragma once

#include "base/progress.h"

#include <math.h>
#include <stdint.h>

/* Directions count clockwise from east. */
#define MRN_N_DIRECTIONS 8
#define MRN_DIRECTION_PIT 8
#define MRN_DIRECTION_OUTLET 9
/* What a drainage can take, without the lakes, which are checked when they are known. */
#define MRN_DRAINAGE_BYTES_PER_CELL 14

typedef struct {
    int width, height;
    int offsets[MRN_DIRECTION_OUTLET + 1];     /* to the receiver, in cells; 0 where there is none */
    float distances[MRN_DIRECTION_OUTLET + 1]; /* metres */
    uint8_t *directions;
    int32_t *areas; /* in cells, the cell itself included */

    /* Private. Bands of rows are put in order at once; the trunk is what lies below a band's border. */
    uint8_t *donors;
    int32_t *order, *trunk;
    int *band_counts;
    int n_bands, trunk_count;
} MrnDrainage;

MrnDrainage *mrn_drainage_new(int width, int height, double spacing_x, double spacing_y);
void mrn_drainage_free(MrnDrainage *drainage);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MrnDrainage, mrn_drainage_free)

/* Sends each cell's water to a lower neighbour. With a `scatter` of 0 that is the steepest; towards 1 the
 * others get a chance too, which hides the grid's eight directions. */
void mrn_drainage_route(MrnDrainage *drainage, const float *heights, float base_level, float scatter,
                        uint32_t seed);

/* Works out the areas and the order from the directions. */
void mrn_drainage_accumulate(MrnDrainage *drainage);

/* Gets cells with donors before their receivers. Calls on several threads never share a receiver. */
typedef void (*MrnCellsFunc)(const MrnDrainage *drainage, const int32_t *cells, int count, void *data);
/* From the ridges down: `func` goes through its cells forwards, and may write to their receivers. */
void mrn_drainage_descend(const MrnDrainage *drainage, MrnCellsFunc func, void *data);
/* From the outlets up: `func` goes through its cells backwards, and may read their receivers. */
void mrn_drainage_ascend(const MrnDrainage *drainage, MrnCellsFunc func, void *data);

static inline int32_t mrn_drainage_receiver(const MrnDrainage *drainage, int32_t cell)
{
    return cell + drainage->offsets[drainage->directions[cell]];
}

/* The side of a square with a cell's area, in metres. */
static inline float mrn_drainage_cell_size(const MrnDrainage *drainage)
{
    return sqrtf(drainage->distances[0] * drainage->distances[2]);
}

static inline float mrn_drainage_least_spacing(const MrnDrainage *drainage)
{
    return MIN(drainage->distances[0], drainage->distances[2]);
}

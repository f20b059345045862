/* Triangles are rasterised by edge functions (Pineda, 1988), in patches one vector wide. Each sample's error
 * and its place in the patch are packed into one integer, so that a running maximum finds both. */
#include "mesh/face-scan.h"

#include "base/kernel.h"

#include <glib.h>
#include <string.h>

#define LANES 8
#define PATCH_ROWS 32
#define PLACE_MASK (LANES * PATCH_ROWS - 1)
/* Bounds on what floats lose: of an error, through its packed place; of the plane, over a patch's rows. */
#define PACKING_LOSS 0x1p-13f
#define PLANE_LOSS 0x1p-18f
/* A tall triangle is first tried on about this many of its rows. */
#define SKIMMED_ROWS 12
/* What that finds stands if it is this many times the tolerance. */
#define SKIM_TRUST 1.25f

typedef float Floats __attribute__((vector_size(4 * LANES)));
typedef int32_t Integers __attribute__((vector_size(4 * LANES)));
typedef uint32_t Naturals __attribute__((vector_size(4 * LANES)));

typedef struct {
    int x0, y0, x1, y1; /* the samples to look at, both ends included */
    /* Twice the area that a sample makes with each edge: at (x0, y0), and its change east and south. */
    int32_t edges[3], east[3], south[3];
    /* The plane's height is base + rise_east * (x - origin.x) + rise_south * (y - origin.y). */
    MrnPoint origin;
    float base, rise_east, rise_south;
} Raster;

MRN_INLINE uint32_t scan_patch(const MrnScanField *field, const Raster *raster, int x, int y, int rows,
                               int step)
{
    Naturals place = {0, 1, 2, 3, 4, 5, 6, 7}, columns = place + (uint32_t)(x - raster->x0), edges[3];
    for (int i = 0; i < 3; i++)
        edges[i] = columns * (uint32_t)raster->east[i] +
                   (uint32_t)(raster->edges[i] + (y - raster->y0) * raster->south[i]);
    Floats plane =
        __builtin_convertvector((Integers)place + (x - raster->origin.x), Floats) * raster->rise_east +
        (float)(y - raster->origin.y) * raster->rise_south;
    Naturals kept = (Naturals)(((Integers)place + (x - raster->x1 - 1)) >> 31) & (INT32_MAX & ~PLACE_MASK);

    const float *row = field->heights + (size_t)y * (size_t)field->width + x;
    int32_t best[LANES] = {0};
    for (int i = 0; i < rows; i++) {
        Floats heights;
        memcpy(&heights, row + (size_t)i * (size_t)(step * field->width), sizeof heights);
        /* Outside the triangle an edge is negative, and with it the key. */
        Naturals outside = (edges[0] | edges[1] | edges[2]) & 0x80000000u;
        Integers keys = (Integers)(((Naturals)(heights - raster->base - plane) & kept) | place | outside);
        /* Left as a loop, it becomes one instruction; comparing the vectors would take several. */
        MRN_KEEP_LOOP
        for (int lane = 0; lane < LANES; lane++)
            best[lane] = MAX(best[lane], keys[lane]);
        for (int edge = 0; edge < 3; edge++)
            edges[edge] += (uint32_t)(raster->south[edge] * step);
        plane += raster->rise_south * (float)step;
        place += LANES;
    }
    int32_t most = 0;
    MRN_KEEP_LOOP
    for (int lane = 0; lane < LANES; lane++)
        most = MAX(most, best[lane]);
    return (uint32_t)most;
}

MRN_INLINE bool misses_patch(const Raster *raster, int x, int y, int last_y)
{
    int32_t signs = 0;
    for (int i = 0; i < 3; i++) {
        int column = raster->east[i] > 0 ? MIN(x + LANES - 1, raster->x1) : x;
        int row = raster->south[i] > 0 ? last_y : y;
        signs |= raster->edges[i] + (column - raster->x0) * raster->east[i] +
                 (row - raster->y0) * raster->south[i];
    }
    return signs < 0;
}

/* Looks at every 2^`shift`th row. */
MRN_INLINE MrnWorstSample scan_rows(const MrnScanField *field, const Raster *raster, int shift)
{
    int step = 1 << shift;
    bool wide = raster->x1 - raster->x0 >= 4 * LANES;
    uint64_t best = 0; /* a key, above the position of its patch */
    for (int y = raster->y0 + step / 2; y <= raster->y1; y += PATCH_ROWS * step) {
        int rows = MIN(PATCH_ROWS, ((raster->y1 - y) >> shift) + 1);
        for (int x = raster->x0; x <= raster->x1; x += LANES) {
            if (wide && misses_patch(raster, x, y, y + (rows - 1) * step))
                continue;
            uint64_t found =
                (uint64_t)scan_patch(field, raster, x, y, rows, step) << 32 | (uint32_t)y << 16 | (uint32_t)x;
            best = MAX(best, found);
        }
    }
    uint32_t place = (uint32_t)(best >> 32) & PLACE_MASK, bits = (uint32_t)(best >> 32) - place;
    MrnWorstSample worst = {
        .point = {(uint16_t)(best + place % LANES), (uint16_t)((best >> 16) + (place / LANES << shift))}};
    memcpy(&worst.error, &bits, sizeof bits);
    return worst;
}

/* The columns or rows to look at: not the field's outline, nor those that only a corner reaches. */
MRN_INLINE void find_span(int a, int b, int c, int size, int *first, int *last)
{
    int low = MIN(MIN(a, b), c), high = MAX(MAX(a, b), c), middle = a + b + c - low - high;
    *first = MAX(low + (middle > low), 1);
    *last = MIN(high - (middle < high), size - 2);
}

/* In doubles, which hold each product exactly. */
static MrnWorstSample scan_exactly(const MrnScanField *field, MrnPoint a, MrnPoint b, MrnPoint c)
{
    double area = mrn_twice_area(a, b, c), most = 0.0;
    double at_a = mrn_field_get(field, a), at_b = mrn_field_get(field, b), at_c = mrn_field_get(field, c);
    int x0, y0, x1, y1;
    find_span(a.x, b.x, c.x, field->width, &x0, &x1);
    find_span(a.y, b.y, c.y, field->height, &y0, &y1);
    MrnWorstSample worst = {0};
    for (int y = y0; y <= y1; y++)
        for (int x = x0; x <= x1; x++) {
            MrnPoint point = {(uint16_t)x, (uint16_t)y};
            int32_t share_a = mrn_twice_area(b, c, point), share_b = mrn_twice_area(c, a, point);
            int32_t share_c = mrn_twice_area(a, b, point);
            if ((share_a | share_b | share_c) < 0)
                continue;
            double height = mrn_field_get(field, point);
            double error =
                fabs(share_a * (at_a - height) + share_b * (at_b - height) + share_c * (at_c - height));
            if (error > most) {
                most = error;
                worst.point = point;
            }
        }
    worst.error = (float)(most / area);
    if (worst.error < most / area)
        worst.error = nextafterf(worst.error, INFINITY);
    return worst;
}

MRN_VECTORIZED MrnWorstSample mrn_face_scan(const MrnScanField *field, MrnPoint a, MrnPoint b, MrnPoint c)
{
    int32_t area = mrn_twice_area(a, b, c);
    /* By Pick's theorem, such a triangle holds no sample but its corners. */
    if (area == 1)
        return (MrnWorstSample){0};

    Raster raster = {
        .east = {c.y - b.y, a.y - c.y, b.y - a.y},
        .south = {b.x - c.x, c.x - a.x, a.x - b.x},
        .origin = a,
        .base = mrn_field_get(field, a),
    };
    find_span(a.x, b.x, c.x, field->width, &raster.x0, &raster.x1);
    find_span(a.y, b.y, c.y, field->height, &raster.y0, &raster.y1);
    MrnPoint start = {(uint16_t)raster.x0, (uint16_t)raster.y0};
    raster.edges[0] = mrn_twice_area(b, c, start);
    raster.edges[1] = mrn_twice_area(c, a, start);
    raster.edges[2] = area - raster.edges[0] - raster.edges[1];
    double to_b = (double)mrn_field_get(field, b) - raster.base;
    double to_c = (double)mrn_field_get(field, c) - raster.base, per_area = 1.0 / area;
    raster.rise_east = (float)((to_b * raster.east[1] + to_c * raster.east[2]) * per_area);
    raster.rise_south = (float)((to_b * raster.south[1] + to_c * raster.south[2]) * per_area);

    int columns = raster.x1 - raster.x0 + 3, rows = raster.y1 - raster.y0 + 3;
    float doubt =
        PLANE_LOSS * (fabsf(raster.rise_east) * (float)columns + fabsf(raster.rise_south) * (float)rows);
    if (rows > 2 * SKIMMED_ROWS) {
        MrnWorstSample worst = scan_rows(field, &raster, 31 - __builtin_clz((unsigned)rows / SKIMMED_ROWS));
        if (worst.error > SKIM_TRUST * field->tolerance + doubt)
            return worst;
    }
    MrnWorstSample worst = scan_rows(field, &raster, 0);
    doubt += PACKING_LOSS * worst.error;
    return fabsf(worst.error - field->tolerance) < doubt || worst.error < doubt ? scan_exactly(field, a, b, c)
                                                                                : worst;
}

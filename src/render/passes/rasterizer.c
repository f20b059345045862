/* After Olano and Greer, "Triangle Scan Conversion using 2D Homogeneous Coordinates", 1997, which needs no
 * clipping. Each task draws a band of rows. Until a band is done its buffer holds nearness, which is linear
 * across the picture: one over the depth, or without perspective minus the depth. */
#include "render/passes/rasterizer.h"

#include "base/kernel.h"
#include "base/parallel.h"

#include <float.h>
#include <string.h>

#define LANES 8
/* Vertices at a time. Two rows of the widest mesh must fit. */
#define BATCH 640
#define BANDS_PER_THREAD 5
#define LEAST_BAND 16
/* Pixels around a triangle's box, for the rounding of its corners. */
#define BOX_MARGIN (1.0f / 256.0f)
/* Edges move out by what floats can lose on them, so that neighbours leave no gap. */
#define ROUNDING (4.0 * FLT_EPSILON)

typedef float SpanFloats __attribute__((vector_size(4 * LANES), aligned(4), may_alias));
typedef int32_t SpanIntegers __attribute__((vector_size(4 * LANES), aligned(4), may_alias));

typedef struct {
    MrnGridMesh grid;
    int bottom, top; /* the rows of pixels that it may touch */
} RasterMesh;

typedef struct {
    MrnRasterizer *raster;
    double transform[4][4]; /* from a vertex to its x, y, w and nearness, all times w */
    int band_rows;
} RasterJob;

typedef struct {
    const MrnGridMesh *mesh;
    const MrnGridVertex *vertices;
    double x[BATCH], y[BATCH], w[BATCH], nearness[BATCH];
    float across[BATCH], up[BATCH], behind[BATCH]; /* pixel centres are whole; 1 if before the near plane */
} Corners;

/* The pixels around each triangle of a batch, within the picture. The ends are inclusive. */
typedef struct {
    int32_t left[BATCH], bottom[BATCH], right[BATCH], top[BATCH], wanted[BATCH];
} TriangleBoxes;

void mrn_rasterizer_begin(MrnRasterizer *raster, const MrnLens *lens, const double offset[2], MrnRect pixels)
{
    if (raster->stride < lens->width + LANES || raster->rows < lens->height) {
        mrn_rasterizer_clear(raster);
        raster->stride = lens->width + LANES;
        raster->rows = lens->height;
        raster->depths = g_new0(float, (size_t)raster->stride * raster->rows);
        raster->kinds = g_malloc0((size_t)raster->stride * raster->rows);
        raster->meshes = g_array_new(FALSE, FALSE, sizeof(RasterMesh));
    }
    g_array_set_size(raster->meshes, 0);
    raster->lens = lens;
    raster->shift[0] = lens->width / 2.0 - offset[0] - 0.5;
    raster->shift[1] = lens->height / 2.0 + offset[1] - 0.5;
    raster->area = (MrnRect){pixels.x0, lens->height - pixels.y1, pixels.x1, lens->height - pixels.y0};
}

void mrn_rasterizer_add(MrnRasterizer *raster, MrnGridMesh grid)
{
    g_assert(2 * grid.columns <= BATCH);
    MrnRect cover = mrn_lens_cover(raster->lens, grid.box);
    RasterMesh mesh = {grid, raster->lens->height - cover.y1, raster->lens->height - cover.y0};
    g_array_append_val(raster->meshes, mesh);
}

MRN_INLINE void project(const RasterJob *job, const MrnGridVertex *vertices, int count, Corners *restrict to)
{
    double m[4][4], near = job->raster->lens->orthographic ? 0.5 : job->raster->lens->near;
    memcpy(m, job->transform, sizeof m);
    for (int i = 0; i < count; i++) {
        double x = vertices[i].x, y = vertices[i].y, z = vertices[i].height;
        to->x[i] = m[0][0] * x + m[0][1] * y + m[0][2] * z + m[0][3];
        to->y[i] = m[1][0] * x + m[1][1] * y + m[1][2] * z + m[1][3];
        to->w[i] = m[2][0] * x + m[2][1] * y + m[2][2] * z + m[2][3];
        to->nearness[i] = m[3][0] * x + m[3][1] * y + m[3][2] * z + m[3][3];
    }
    for (int i = 0; i < count; i++) {
        float w = mrn_max((float)to->w[i], (float)near);
        to->across[i] = (float)to->x[i] / w;
        to->up[i] = (float)to->y[i] / w;
        to->behind[i] = w > (float)to->w[i] ? 1.0f : 0.0f;
    }
}

/* For values from -1 up, in arithmetic that vectorises everywhere. */
MRN_INLINE int32_t round_down(float value)
{
    return (int32_t)(value + 1.0f) - 1;
}

/* Triangle i has the corners i + `at`. One that reaches behind the near plane may be anywhere. */
MRN_INLINE void find_boxes(const MrnLens *lens, const Corners *corners, const int at[3], int count,
                           MrnRect band, TriangleBoxes *restrict to)
{
    const float *x0 = corners->across + at[0], *x1 = corners->across + at[1], *x2 = corners->across + at[2];
    const float *y0 = corners->up + at[0], *y1 = corners->up + at[1], *y2 = corners->up + at[2];
    const float *b0 = corners->behind + at[0], *b1 = corners->behind + at[1], *b2 = corners->behind + at[2];
    float last_x = (float)(lens->width - 1), last_y = (float)(lens->height - 1);
    for (int i = 0; i < count; i++) {
        float behind = b0[i] + b1[i] + b2[i], margin = behind > 0.0f ? FLT_MAX : BOX_MARGIN;
        float area = (x1[i] - x0[i]) * (y2[i] - y0[i]) - (x2[i] - x0[i]) * (y1[i] - y0[i]);
        int32_t left =
            round_down(mrn_clamp(mrn_min(x0[i], mrn_min(x1[i], x2[i])) - margin, -1.0f, last_x)) + 1;
        int32_t right = round_down(mrn_clamp(mrn_max(x0[i], mrn_max(x1[i], x2[i])) + margin, -1.0f, last_x));
        int32_t bottom =
            round_down(mrn_clamp(mrn_min(y0[i], mrn_min(y1[i], y2[i])) - margin, -1.0f, last_y)) + 1;
        int32_t top = round_down(mrn_clamp(mrn_max(y0[i], mrn_max(y1[i], y2[i])) + margin, -1.0f, last_y));
        to->left[i] = left;
        to->right[i] = right;
        to->bottom[i] = bottom;
        to->top[i] = top;
        to->wanted[i] = ((area > 0.0f) | (behind > 0.0f)) & (behind < 3.0f) &
                        (MAX(left, band.x0) <= MIN(right, band.x1 - 1)) &
                        (MAX(bottom, band.y0) <= MIN(top, band.y1 - 1));
    }
}

/* `shares` are those of the three corners in each pixel, times any factor. Makes the lanes in holes negative.
 */
MRN_INLINE void cut_holes(const Corners *corners, const int at[3], const SpanFloats shares[3],
                          SpanIntegers *outside)
{
    const MrnGridMesh *mesh = corners->mesh;
    const MrnLattice *lattice = &mesh->lattice;
    SpanFloats x = {0}, y = {0},
               per_step = 1.0f / ((shares[0] + shares[1] + shares[2]) * (float)lattice->step);
    for (int i = 0; i < 3; i++) {
        x += shares[i] * per_step * (float)(corners->vertices[at[i]].x - lattice->x);
        y += shares[i] * per_step * (float)(corners->vertices[at[i]].y - lattice->y);
    }
    for (int lane = 0; lane < LANES; lane++) {
        int column = (int)mrn_clamp(x[lane], 0.0f, (float)(lattice->columns - 1));
        int row = (int)mrn_clamp(y[lane], 0.0f, (float)(lattice->rows - 1));
        (*outside)[lane] |= -mesh->holes[row * lattice->columns + column];
    }
}

/* `box` is the triangle's own, and the origin of its planes. */
MRN_INLINE void fill_triangle(const MrnRasterizer *raster, const Corners *corners, const int at[3],
                              MrnRect box, MrnRect band, bool has_holes)
{
    double x[3], y[3], w[3], edges[3][3], nearness[3] = {0}, volume = 0.0;
    for (int i = 0; i < 3; i++) {
        w[i] = corners->w[at[i]];
        x[i] = corners->x[at[i]] - box.x0 * w[i];
        y[i] = corners->y[at[i]] - box.y0 * w[i];
    }
    for (int i = 0; i < 3; i++) {
        int from = (i + 1) % 3, to = (i + 2) % 3;
        edges[i][0] = y[from] * w[to] - y[to] * w[from];
        edges[i][1] = w[from] * x[to] - w[to] * x[from];
        edges[i][2] = x[from] * y[to] - x[to] * y[from];
        volume += edges[i][2] * w[i];
        for (int term = 0; term < 3; term++)
            nearness[term] += edges[i][term] * corners->nearness[at[i]];
    }
    if (!(volume > 0.0))
        return;

    float planes[4][3];
    double per_volume = 1.0 / volume;
    for (int i = 0; i < 3; i++) {
        double reach = fabs(edges[i][0]) * mrn_rect_width(box) + fabs(edges[i][1]) * mrn_rect_height(box);
        planes[i][0] = (float)(edges[i][0] * per_volume);
        planes[i][1] = (float)(edges[i][1] * per_volume);
        planes[i][2] = (float)((edges[i][2] + ROUNDING * reach) * per_volume);
        planes[3][i] = (float)(nearness[i] * per_volume);
    }
    int bottom = MAX(box.y0, band.y0), top = MIN(box.y1, band.y1), end = MIN(box.x1, band.x1);
    for (int column = MAX(box.x0, band.x0); column < end; column += LANES) {
        SpanFloats across = (SpanFloats){0, 1, 2, 3, 4, 5, 6, 7} + (float)(column - box.x0), along[4];
        for (int i = 0; i < 4; i++)
            along[i] = across * planes[i][0] + planes[i][2];
        SpanIntegers beyond = (SpanIntegers)((float)(end - 1 - box.x0) - across);
        float *pixels = raster->depths + (size_t)bottom * raster->stride + column;
        for (int row = bottom; row < top; row++, pixels += raster->stride) {
            float up = (float)(row - box.y0);
            const SpanFloats shares[3] = {along[0] + up * planes[0][1], along[1] + up * planes[1][1],
                                          along[2] + up * planes[2][1]};
            SpanIntegers outside =
                beyond | (SpanIntegers)shares[0] | (SpanIntegers)shares[1] | (SpanIntegers)shares[2];
            if (has_holes)
                cut_holes(corners, at, shares, &outside);
            SpanFloats old = *(SpanFloats *)pixels, fresh = along[3] + up * planes[3][1];
            /* Signs in place of comparisons, which the compiler would not split for narrower vectors. */
            SpanIntegers wins = ((SpanIntegers)(old - fresh) & ~outside) >> 31;
            *(SpanIntegers *)pixels = ((SpanIntegers)fresh & wins) | ((SpanIntegers)old & ~wins);
        }
    }
}

static bool is_beside(const Corners *corners, const int at[3], MrnRect band)
{
    unsigned all = 15;
    for (int i = 0; i < 3; i++) {
        double x = corners->x[at[i]], y = corners->y[at[i]], w = corners->w[at[i]];
        all &= (unsigned)((x < (band.x0 - 1) * w) | (x > band.x1 * w) << 1 | (y < (band.y0 - 1) * w) << 2 |
                          (y > band.y1 * w) << 3);
    }
    return all != 0;
}

MRN_VECTORIZED static void draw_rows(const RasterJob *job, const MrnGridMesh *mesh, int first_row, int rows,
                                     MrnRect band)
{
    int columns = mesh->columns;
    const int halves[2][3] = {{0, columns, 1}, {1, columns, columns + 1}};
    int count = columns * (rows - 1) - 1;
    Corners corners;
    TriangleBoxes boxes;
    corners.mesh = mesh;
    corners.vertices = mesh->vertices + first_row * columns;
    project(job, corners.vertices, columns * rows, &corners);
    for (int half = 0; half < 2; half++) {
        find_boxes(job->raster->lens, &corners, halves[half], count, band, &boxes);
        for (int last = columns - 1; last < count; last += columns)
            boxes.wanted[last] = 0;
        int n_wanted = 0, wanted[BATCH];
        for (int i = 0; i < count; i++) {
            wanted[n_wanted] = i;
            n_wanted += boxes.wanted[i];
        }
        for (int turn = 0; turn < n_wanted; turn++) {
            int i = wanted[turn];
            const int at[3] = {i + halves[half][0], i + halves[half][1], i + halves[half][2]};
            MrnRect box = {boxes.left[i], boxes.bottom[i], boxes.right[i] + 1, boxes.top[i] + 1};
            if (mrn_rect_width(box) == job->raster->lens->width && is_beside(&corners, at, band))
                continue;
            /* Two calls, so that each is compiled for its case. */
            if (mesh->holes)
                fill_triangle(job->raster, &corners, at, box, band, true);
            else
                fill_triangle(job->raster, &corners, at, box, band, false);
        }
    }
}

MRN_VECTORIZED static void start_row(float *restrict nearness, int count)
{
    for (int i = 0; i < count; i++)
        nearness[i] = -FLT_MAX;
}

MRN_VECTORIZED static void finish_row(float *restrict depths, uint8_t *restrict kinds, int count,
                                      bool orthographic)
{
    for (int i = 0; i < count; i++) {
        float nearness = depths[i], inverse = 1.0f / nearness;
        depths[i] = nearness == -FLT_MAX ? 0.0f : orthographic ? -nearness : inverse;
        kinds[i] = nearness == -FLT_MAX ? MRN_PIXEL_SKY : MRN_PIXEL_GROUND;
    }
}

static void draw_band(int index, void *data)
{
    const RasterJob *job = data;
    const MrnRasterizer *raster = job->raster;
    MrnRect band = raster->area;
    band.y0 += index * job->band_rows;
    band.y1 = MIN(band.y0 + job->band_rows, band.y1);
    size_t first = (size_t)band.y0 * raster->stride + band.x0, end = (size_t)band.y1 * raster->stride;
    for (size_t at = first; at < end; at += raster->stride)
        start_row(raster->depths + at, mrn_rect_width(band));
    for (guint i = 0; i < raster->meshes->len; i++) {
        const RasterMesh *mesh = &g_array_index(raster->meshes, RasterMesh, i);
        int most_rows = BATCH / mesh->grid.columns, rows = mesh->grid.rows;
        for (int row = 0; mesh->bottom < band.y1 && mesh->top > band.y0 && row < rows - 1;
             row += most_rows - 1)
            draw_rows(job, &mesh->grid, row, MIN(most_rows, rows - row), band);
    }
    for (size_t at = first; at < end; at += raster->stride)
        finish_row(raster->depths + at, raster->kinds + at, mrn_rect_width(band), raster->lens->orthographic);
}

void mrn_rasterizer_draw(MrnRasterizer *raster)
{
    const MrnLens *lens = raster->lens;
    const MrnPose *pose = &lens->pose;
    int rows = mrn_rect_height(raster->area), bands = BANDS_PER_THREAD * mrn_parallel_get_threads();
    RasterJob job = {.raster = raster, .band_rows = MAX((rows + bands - 1) / bands, LEAST_BAND)};
    for (int term = 0; term < 4; term++) {
        /* Metres from the eye for each unit of a vertex's x, y and height, and for the constant. */
        double metres[3];
        for (int axis = 0; axis < 3; axis++)
            metres[axis] = term == 3      ? -pose->eye[axis]
                           : term != axis ? 0.0
                           : axis < 2     ? lens->spacing[axis]
                                          : 1.0;
        double ahead = mrn_dot(metres, pose->forward), w = lens->orthographic ? term == 3 : ahead;
        job.transform[0][term] = lens->focal * mrn_dot(metres, pose->right) + raster->shift[0] * w;
        job.transform[1][term] = lens->focal * mrn_dot(metres, pose->up) + raster->shift[1] * w;
        job.transform[2][term] = w;
        job.transform[3][term] = lens->orthographic ? -ahead : term == 3;
    }
    mrn_parallel_for((rows + job.band_rows - 1) / job.band_rows, draw_band, &job);
}

void mrn_rasterizer_clear(MrnRasterizer *raster)
{
    g_clear_pointer(&raster->meshes, g_array_unref);
    g_free(raster->depths);
    g_free(raster->kinds);
    *raster = (MrnRasterizer){0};
}

#include "io/meshes/normal-bake.h"

#include "io/maps/texels.h"
#include "io/raster-writer.h"
#include "terrain/kernel.h"
#include "terrain/memory.h"
#include "terrain/normals.h"

/* Triangles are stored near their neighbours, so a band of rows can pass over whole groups of them. */
#define GROUP_SIZE 1024
/* A mesh with a vertex on every sample lacks nothing, and gets a tiny flat map. */
#define FLAT_SIZE 4

typedef struct {
    float north, south;
} Span;

typedef struct {
    const MrnMesh *mesh;
    MrnTexels texels;
    float exaggeration;
    float *normals; /* of the vertices */
    Span *groups;
    int n_groups;
} Bake;

static void prepare_group(int group, void *data)
{
    const Bake *bake = data;
    const MrnMesh *mesh = bake->mesh;
    Span span = {INFINITY, -INFINITY};
    for (size_t i = (size_t)group * GROUP_SIZE; i < MIN(((size_t)group + 1) * GROUP_SIZE, mesh->n_triangles);
         i++)
        for (int corner = 0; corner < 3; corner++) {
            float y = mrn_mesh_get_vertex(mesh, mrn_mesh_get_triangle(mesh, i).corners[corner]).y;
            span = (Span){mrn_min(span.north, y), mrn_max(span.south, y)};
        }
    bake->groups[group] = span;

    size_t first = mesh->n_vertices * (size_t)group / (size_t)bake->n_groups;
    size_t end = mesh->n_vertices * ((size_t)group + 1) / (size_t)bake->n_groups;
    mrn_mesh_read_normals(mesh, first, end - first, bake->exaggeration, bake->normals + 3 * first);
}

/* Writes the mesh's interpolated normal into each pixel of the band that the triangle covers. */
static void draw_triangle(const Bake *bake, MrnTriangle triangle, MrnRect band, float *smooth)
{
    const MrnTexels *texels = &bake->texels;
    double x[3], y[3];
    for (int i = 0; i < 3; i++) {
        MrnVertex vertex = mrn_mesh_get_vertex(bake->mesh, triangle.corners[i]);
        x[i] = (vertex.x - texels->x) / texels->step_x - 0.5;
        y[i] = (vertex.y - texels->y) / texels->step_y - 0.5;
    }
    const double slack = 1e-6;
    MrnRect box = {(int)ceil(MIN(MIN(x[0], x[1]), x[2]) - slack),
                   (int)ceil(MIN(MIN(y[0], y[1]), y[2]) - slack),
                   (int)floor(MAX(MAX(x[0], x[1]), x[2]) + slack) + 1,
                   (int)floor(MAX(MAX(y[0], y[1]), y[2]) + slack) + 1};
    box = mrn_rect_intersect(box, band);
    double per_area = 1.0 / ((x[1] - x[0]) * (y[2] - y[0]) - (y[1] - y[0]) * (x[2] - x[0]));
    for (int row = box.y0; row < box.y1; row++)
        for (int column = box.x0; column < box.x1; column++) {
            double u = ((column - x[0]) * (y[2] - y[0]) - (row - y[0]) * (x[2] - x[0])) * per_area;
            double v = ((row - y[0]) * (x[1] - x[0]) - (column - x[0]) * (y[1] - y[0])) * per_area;
            if (u < -slack || v < -slack || u + v > 1.0 + slack)
                continue;
            for (int axis = 0; axis < 3; axis++)
                smooth[3 * ((size_t)(row - band.y0) * (size_t)band.x1 + (size_t)column) + axis] =
                    (float)((1.0 - u - v) * bake->normals[3 * (size_t)triangle.corners[0] + axis] +
                            u * bake->normals[3 * (size_t)triangle.corners[1] + axis] +
                            v * bake->normals[3 * (size_t)triangle.corners[2] + axis]);
        }
}

/* The ground's normal, from its slopes, in the frame of the mesh's. Where no triangle lies, it is flat. */
static void encode_normal(float east, float south, const float smooth[3], uint8_t pixel[3])
{
    float local[3] = {0.0f, 0.0f, 1.0f};
    if (smooth[1] > 0.0f) {
        float per_length =
            1.0f / sqrtf(smooth[0] * smooth[0] + smooth[1] * smooth[1] + smooth[2] * smooth[2]);
        float n[3] = {smooth[0] * per_length, smooth[1] * per_length, smooth[2] * per_length}, t[3];
        mrn_mesh_tangent_of(n, t);
        float up = 1.0f / sqrtf(east * east + south * south + 1.0f),
              ground[3] = {-east * up, up, -south * up};
        local[0] = ground[0] * t[0] + ground[1] * t[1];
        local[1] = n[2] * (ground[1] * t[0] - ground[0] * t[1]) + ground[2] * (n[0] * t[1] - n[1] * t[0]);
        local[2] = ground[0] * n[0] + ground[1] * n[1] + ground[2] * n[2];
    }
    for (int axis = 0; axis < 3; axis++)
        pixel[axis] = mrn_round_byte(127.5f + 127.5f * local[axis]);
}

static void encode_row(const Bake *bake, int row, const float *smooth, uint8_t *pixels)
{
    const MrnTerrain *terrain = bake->mesh->terrain;
    int first = bake->mesh->rect.x0, count = mrn_rect_width(bake->mesh->rect);
    MrnBetween y = mrn_between(mrn_texels_get_y(&bake->texels, row), terrain->height);
    g_autofree float *east = g_new(float, 4 * (size_t)count);
    float *south = east + 2 * count;
    mrn_gradients_read(terrain, (MrnLattice){first, y.first, count, 2, 1}, east, south);
    for (int i = 0; i < count; i++) {
        east[i] = mrn_mix(east[i], east[count + i], y.share) * bake->exaggeration;
        south[i] = mrn_mix(south[i], south[count + i], y.share) * bake->exaggeration;
    }
    for (int i = 0; i < bake->texels.width; i++) {
        MrnBetween x = mrn_between(mrn_texels_get_x(&bake->texels, i) - first, count);
        encode_normal(mrn_mix(east[x.first], east[x.second], x.share),
                      mrn_mix(south[x.first], south[x.second], x.share), smooth + 3 * i, pixels + 3 * i);
    }
}

static void read_rows(int first, int count, void *samples, void *data)
{
    const Bake *bake = data;
    MrnRect band = {0, first, bake->texels.width, first + count};
    g_autofree float *smooth = g_new0(float, 3 * mrn_rect_area(band));
    double north = mrn_texels_get_y(&bake->texels, first - 1),
           south = mrn_texels_get_y(&bake->texels, first + count);
    for (size_t group = 0; group < (size_t)bake->n_groups; group++)
        if (bake->groups[group].south >= north && bake->groups[group].north <= south)
            for (size_t i = group * GROUP_SIZE; i < MIN((group + 1) * GROUP_SIZE, bake->mesh->n_triangles);
                 i++)
                draw_triangle(bake, mrn_mesh_get_triangle(bake->mesh, i), band, smooth);
    for (int row = 0; row < count; row++) {
        size_t offset = 3 * (size_t)row * (size_t)band.x1;
        encode_row(bake, first + row, smooth + offset, (uint8_t *)samples + offset);
    }
}

GBytes *mrn_normal_bake(const MrnMesh *mesh, float exaggeration, int size, MrnProgress *progress,
                        GError **error)
{
    bool flat = mesh->step == 1;
    if (!flat && !mrn_memory_check(3 * sizeof(float) * mesh->n_vertices, error))
        return NULL;
    int n_groups = flat ? 0 : (int)((mesh->n_triangles + GROUP_SIZE - 1) / GROUP_SIZE);
    g_autofree float *normals = flat ? NULL : g_new(float, 3 * mesh->n_vertices);
    g_autofree Span *groups = g_new(Span, n_groups);
    Bake bake = {mesh,         mrn_texels_stretched(mesh->rect, flat ? FLAT_SIZE : size),
                 exaggeration, normals,
                 groups,       n_groups};
    mrn_parallel_for(n_groups, prepare_group, &bake);
    MrnRaster raster = {bake.texels.width, bake.texels.height, 3, MRN_SAMPLE_U8, read_rows, &bake};
    return mrn_raster_encode_png(&raster, progress, error);
}

#include "io/export/meshes/normal-bake.h"

#include "base/kernel.h"
#include "io/export/maps/texels.h"
#include "io/formats/raster-writer.h"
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
    MrnPagedList normals; /* of the vertices, unless they are a grid's */
    GMutex normals_lock;
    Span *groups;
    int n_groups;
    MrnBetween *columns;
} Bake;

/* The normals of `count` vertices from `first`. */
typedef struct {
    uint32_t first, count;
    const float *values;
} Normals;

static void prepare_group(int group, void *data)
{
    Bake *bake = data;
    const MrnMesh *mesh = bake->mesh;
    Span span = {INFINITY, -INFINITY};
    for (size_t i = (size_t)group * GROUP_SIZE; i < MIN(((size_t)group + 1) * GROUP_SIZE, mesh->n_triangles);
         i++)
        for (int corner = 0; corner < 3; corner++) {
            float y = mrn_mesh_get_vertex(mesh, mrn_mesh_get_triangle(mesh, i).corners[corner]).y;
            span = (Span){mrn_min(span.north, y), mrn_max(span.south, y)};
        }
    bake->groups[group] = span;
    if (mesh->step > 0)
        return;

    size_t first = mesh->n_vertices * (size_t)group / (size_t)bake->n_groups;
    size_t end = mesh->n_vertices * ((size_t)group + 1) / (size_t)bake->n_groups;
    g_autofree float *normals = g_new(float, 3 * (end - first));
    mrn_mesh_read_normals(mesh, first, end - first, bake->exaggeration, normals);
    g_mutex_lock(&bake->normals_lock);
    mrn_paged_list_write(&bake->normals, first, end - first, normals);
    g_mutex_unlock(&bake->normals_lock);
}

/* Writes the mesh's interpolated normal into each pixel of the band that the triangle covers. `smooth` has
 * a plane for each axis. */
MRN_INLINE void draw_triangle(const Bake *bake, const float normals[9], const MrnVertex vertices[3],
                              MrnRect band, float *smooth)
{
    const MrnTexels *texels = &bake->texels;
    double x[3], y[3];
    for (int i = 0; i < 3; i++) {
        x[i] = (vertices[i].x - texels->x) / texels->step_x - 0.5;
        y[i] = (vertices[i].y - texels->y) / texels->step_y - 0.5;
    }
    const double slack = 1e-6;
    MrnRect box = {(int)ceil(MIN(MIN(x[0], x[1]), x[2]) - slack),
                   (int)ceil(MIN(MIN(y[0], y[1]), y[2]) - slack),
                   (int)floor(MAX(MAX(x[0], x[1]), x[2]) + slack) + 1,
                   (int)floor(MAX(MAX(y[0], y[1]), y[2]) + slack) + 1};
    box = mrn_rect_intersect(box, band);
    double per_area = 1.0 / ((x[1] - x[0]) * (y[2] - y[0]) - (y[1] - y[0]) * (x[2] - x[0]));
    const float *a = normals, *b = normals + 3, *c = normals + 6;
    size_t plane = mrn_rect_area(band);
    for (int row = box.y0; row < box.y1; row++)
        for (int column = box.x0; column < box.x1; column++) {
            double u = ((column - x[0]) * (y[2] - y[0]) - (row - y[0]) * (x[2] - x[0])) * per_area;
            double v = ((row - y[0]) * (x[1] - x[0]) - (column - x[0]) * (y[1] - y[0])) * per_area;
            if (MIN(MIN(u, v), 1.0 - u - v) < -slack)
                continue;
            float *pixel = smooth + (size_t)(row - band.y0) * (size_t)band.x1 + (size_t)column;
            for (int axis = 0; axis < 3; axis++)
                pixel[axis * plane] =
                    a[axis] + (float)u * (b[axis] - a[axis]) + (float)v * (c[axis] - a[axis]);
        }
}

/* A grid may be too large to hold normals for, but the corners of a group lie on two stretches of it: the
 * northern and the southern. Returns their memory. */
static float *read_grid_normals(const Bake *bake, size_t first, size_t end, Normals known[2])
{
    MrnTriangle head = mrn_mesh_get_triangle(bake->mesh, first),
                tail = mrn_mesh_get_triangle(bake->mesh, end - 1);
    known[0] = (Normals){.first = head.corners[0], .count = tail.corners[0] - head.corners[0] + 1};
    known[1] = (Normals){.first = head.corners[1], .count = tail.corners[2] - head.corners[1] + 1};
    float *values = g_new(float, 3 * ((size_t)known[0].count + known[1].count)), *next = values;
    for (int i = 0; i < 2; next += 3 * (size_t)known[i++].count) {
        mrn_mesh_read_normals(bake->mesh, known[i].first, known[i].count, bake->exaggeration, next);
        known[i].values = next;
    }
    return values;
}

MRN_INLINE void get_normal(const Bake *bake, const Normals known[2], uint32_t vertex, float normal[3])
{
    const Normals *stretch = &known[vertex - known[0].first >= known[0].count];
    if (stretch->values)
        memcpy(normal, stretch->values + 3 * (size_t)(vertex - stretch->first), 3 * sizeof(float));
    else
        mrn_paged_list_get(&bake->normals, vertex, normal);
}

MRN_VECTORIZED static void draw_group(const Bake *bake, size_t group, Span span, MrnRect band, float *smooth)
{
    size_t first = group * GROUP_SIZE, end = MIN(first + GROUP_SIZE, bake->mesh->n_triangles);
    Normals known[2] = {0};
    float *own = bake->mesh->step > 0 ? read_grid_normals(bake, first, end, known) : NULL;
    for (size_t i = first; i < end; i++) {
        MrnTriangle triangle = mrn_mesh_get_triangle(bake->mesh, i);
        MrnVertex v[3];
        for (int corner = 0; corner < 3; corner++)
            v[corner] = mrn_mesh_get_vertex(bake->mesh, triangle.corners[corner]);
        if (mrn_max(mrn_max(v[0].y, v[1].y), v[2].y) < span.north ||
            mrn_min(mrn_min(v[0].y, v[1].y), v[2].y) > span.south)
            continue;
        float normals[9];
        for (int corner = 0; corner < 3; corner++)
            get_normal(bake, known, triangle.corners[corner], normals + 3 * corner);
        draw_triangle(bake, normals, v, band, smooth);
    }
    g_free(own);
}

/* The ground's normals, from its slopes, in the frame of the mesh's normal and of the tangent that
 * mrn_mesh_tangent_of() gives it. Where no triangle lies, they are flat. */
MRN_VECTORIZED static void encode_normals(const float *east, const float *south, const float *smooth,
                                          size_t plane, int count, uint8_t *restrict pixels)
{
    for (int i = 0; i < count; i++) {
        bool drawn = smooth[plane + i] > 0.0f;
        float x = smooth[i], y = drawn ? smooth[plane + i] : 1.0f, z = smooth[2 * plane + i];
        float e = drawn ? east[i] : 0.0f, s = drawn ? south[i] : 0.0f;
        float level = x * x + y * y, per_level = 1.0f / sqrtf(level),
              per_length = 1.0f / sqrtf(level + z * z);
        float scale = 127.5f / sqrtf(e * e + s * s + 1.0f);
        pixels[3 * i] = mrn_round_byte(127.5f - (e * y + x) * per_level * scale);
        pixels[3 * i + 1] =
            mrn_round_byte(127.5f + (z * (y - e * x) + s * level) * per_level * per_length * scale);
        pixels[3 * i + 2] = mrn_round_byte(127.5f + (y - e * x - s * z) * per_length * scale);
    }
}

static void encode_row(const Bake *bake, int row, const float *smooth, size_t plane, uint8_t *pixels)
{
    const MrnTerrain *terrain = bake->mesh->terrain;
    int count = mrn_rect_width(bake->mesh->rect), width = bake->texels.width;
    MrnBetween y = mrn_between(mrn_texels_get_y(&bake->texels, row), terrain->height);
    /* Eastward, then southward: at two rows of samples, and at the pixels. */
    g_autofree float *slopes = g_new(float, 4 * (size_t)count);
    g_autofree float *between = g_new(float, 2 * (size_t)width);
    mrn_gradients_read(terrain, (MrnLattice){bake->mesh->rect.x0, y.first, count, 2, 1}, slopes,
                       slopes + 2 * count);
    for (int way = 0; way < 2; way++) {
        float *line = slopes + 2 * way * count;
        for (int i = 0; i < count; i++)
            line[i] = mrn_mix(line[i], line[count + i], y.share) * bake->exaggeration;
        for (int i = 0; i < width; i++) {
            MrnBetween x = bake->columns[i];
            between[way * width + i] = line[x.first] + (line[x.second] - line[x.first]) * x.share;
        }
    }
    encode_normals(between, between + width, smooth, plane, width, pixels);
}

static void read_rows(int first, int count, void *samples, void *data)
{
    const Bake *bake = data;
    MrnRect band = {0, first, bake->texels.width, first + count};
    g_autofree float *smooth = g_new0(float, 3 * mrn_rect_area(band));
    Span span = {(float)mrn_texels_get_y(&bake->texels, first - 1),
                 (float)mrn_texels_get_y(&bake->texels, first + count)};
    for (size_t group = 0; group < (size_t)bake->n_groups; group++)
        if (bake->groups[group].south >= span.north && bake->groups[group].north <= span.south)
            draw_group(bake, group, span, band, smooth);
    for (int row = 0; row < count; row++) {
        size_t offset = (size_t)row * (size_t)band.x1;
        encode_row(bake, first + row, smooth + offset, mrn_rect_area(band), (uint8_t *)samples + 3 * offset);
    }
}

bool mrn_normal_bake(const MrnMesh *mesh, float exaggeration, int size, MrnOutput *output,
                     MrnProgress *progress, GError **error)
{
    bool flat = mesh->step == 1, listed = mesh->step == 0;
    if (listed && !mrn_mesh_check_room(mesh->n_vertices, 0, error)) {
        g_prefix_error(error, "%s: ", mrn_output_get_path(output));
        return false;
    }
    int n_groups = flat ? 0 : (int)((mesh->n_triangles + GROUP_SIZE - 1) / GROUP_SIZE);
    g_autofree Span *groups = g_new(Span, n_groups);
    Bake bake = {.mesh = mesh,
                 .texels = mrn_texels_stretched(mesh->rect, flat ? FLAT_SIZE : size),
                 .exaggeration = exaggeration,
                 .groups = groups,
                 .n_groups = n_groups};
    g_autofree MrnBetween *columns = mrn_texels_dup_columns(&bake.texels, mesh->rect);
    bake.columns = columns;
    g_mutex_init(&bake.normals_lock);
    mrn_parallel_for(n_groups, prepare_group, &bake);
    g_mutex_clear(&bake.normals_lock);
    MrnRaster raster = {bake.texels.width, bake.texels.height, 3, MRN_SAMPLE_U8, read_rows, &bake};
    bool written = mrn_raster_append_png(output, &raster, progress, error);
    mrn_paged_list_clear(&bake.normals);
    return written;
}

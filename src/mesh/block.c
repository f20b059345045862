/* Greedy insertion (Garland and Heckbert, "Fast polygonal approximation of terrains and height fields",
 * 1995), with two changes. Faces wait in buckets of similar error, not in a heap. And a face that is nearly
 * good enough first tries to flip an edge, which often does what a new vertex would. */
#include "mesh/block.h"

#include "base/kernel.h"
#include "mesh/face-scan.h"
#include "mesh/holes.h"

#include <string.h>

/* A bucket is the leading bits of an error: eight to each doubling. */
#define BUCKET_SHIFT 20
#define N_BUCKETS (1 << (31 - BUCKET_SHIFT))
/* Flips are tried on faces whose error is below this many times the tolerance. */
#define FLIP_REACH 2.5f
/* They make no triangle that is longer than this many times its width. */
#define THINNEST 12
#define STEPS_BETWEEN_CHECKS 1024

typedef struct {
    uint32_t face, next;
} Entry;

/* Entries are not removed when their face changes, but passed over. Entry 0 ends every list. */
typedef struct {
    Entry *entries;
    uint32_t n_entries, capacity, unused;
    uint32_t top, buckets[N_BUCKETS];
} Queue;

typedef struct {
    const MrnTerrain *terrain;
    MrnRect rect;
    bool holes;
    MrnScanField field;
    MrnTriangulation triangulation;
    Queue queue;
    float threshold; /* faces with a larger error are queued */
    float side_error;
    bool out_of_memory;
} Builder;

static uint32_t get_bucket(float error)
{
    uint32_t bits = 0;
    memcpy(&bits, &error, sizeof bits);
    return bits >> BUCKET_SHIFT;
}

static bool grow_queue(Queue *queue)
{
    uint32_t capacity = MAX(2 * queue->capacity, 4096);
    Entry *entries = g_try_renew(Entry, queue->entries, capacity);
    if (!entries)
        return false;
    queue->entries = entries;
    queue->capacity = capacity;
    return true;
}

static inline void set_worst(Builder *builder, uint32_t face, MrnWorstSample worst)
{
    Queue *queue = &builder->queue;
    builder->triangulation.faces[face].worst = worst;
    if (!(worst.error > builder->threshold))
        return;
    uint32_t entry = queue->unused, bucket = get_bucket(worst.error);
    if (entry) {
        queue->unused = queue->entries[entry].next;
    } else if (queue->n_entries + 1 < queue->capacity || grow_queue(queue)) {
        entry = ++queue->n_entries;
    } else {
        builder->out_of_memory = true;
        return;
    }
    queue->entries[entry] = (Entry){face, queue->buckets[bucket]};
    queue->buckets[bucket] = entry;
    queue->top = MAX(queue->top, bucket);
}

static bool take_worst_face(Builder *builder, uint32_t *face)
{
    Queue *queue = &builder->queue;
    for (;;) {
        uint32_t entry = queue->buckets[queue->top];
        if (!entry && queue->top == 0)
            return false;
        if (!entry) {
            queue->top--;
            continue;
        }
        *face = queue->entries[entry].face;
        queue->buckets[queue->top] = queue->entries[entry].next;
        queue->entries[entry].next = queue->unused;
        queue->unused = entry;
        float error = builder->triangulation.faces[*face].worst.error;
        if (get_bucket(error) == queue->top && error > builder->threshold)
            return true;
    }
}

/* The outlines of holes are edges, so the cell under a face's centre speaks for all of it. */
static bool is_cut(const Builder *builder, const MrnPoint corners[3])
{
    return builder->holes &&
           mrn_holes_cut_cell(builder->terrain,
                              builder->rect.x0 + (corners[0].x + corners[1].x + corners[2].x) / 3,
                              builder->rect.y0 + (corners[0].y + corners[1].y + corners[2].y) / 3);
}

static inline void rate_face(Builder *builder, uint32_t face)
{
    const MrnPoint *corners = builder->triangulation.faces[face].corners;
    if (!is_cut(builder, corners))
        set_worst(builder, face, mrn_face_scan(&builder->field, corners[0], corners[1], corners[2]));
}

static void insert_fixed(Builder *builder, int x, int y)
{
    MrnPoint point = {(uint16_t)x, (uint16_t)y};
    MrnTriangulation *triangulation = &builder->triangulation;
    builder->out_of_memory =
        builder->out_of_memory ||
        !mrn_triangulation_insert(triangulation, mrn_triangulation_locate(triangulation, point), point);
}

/* Marks more of the `count` samples of a side, `stride` apart, until the lines between marks keep the
 * tolerance (Douglas and Peucker, 1973). Both ends are marked already. */
static void simplify_side(Builder *builder, size_t first, size_t stride, int count, uint8_t *marks)
{
    const float *heights = builder->field.heights + first;
    marks += first;
    for (int from = 0; from < count - 1;) {
        int to = from + 1, worst = 0;
        while (!marks[to * stride])
            to++;
        double most = 0.0, start = heights[from * stride], end = heights[to * stride];
        for (int i = from + 1; i < to; i++) {
            double error =
                fabs((to - i) * (start - heights[i * stride]) + (i - from) * (end - heights[i * stride]));
            if (error > most) {
                most = error;
                worst = i;
            }
        }
        if (most > (double)builder->field.tolerance * (to - from)) {
            marks[worst * stride] = 1;
        } else {
            builder->side_error = mrn_max(builder->side_error, (float)(most / (to - from)));
            from = to;
        }
    }
}

/* The vertices along the sides and around holes. */
static void insert_outlines(Builder *builder, uint8_t *marks)
{
    int width = builder->field.width, height = builder->field.height;
    size_t last_row = (size_t)(height - 1) * (size_t)width;
    const size_t corners[4] = {0, (size_t)width - 1, last_row, last_row + (size_t)width - 1};
    if (builder->holes)
        mrn_holes_mark_outline(builder->terrain, builder->rect, marks);
    for (int i = 0; i < 4; i++)
        marks[corners[i]] = 1;
    simplify_side(builder, corners[0], 1, width, marks);
    simplify_side(builder, corners[2], 1, width, marks);
    simplify_side(builder, corners[0], (size_t)width, height, marks);
    simplify_side(builder, corners[1], (size_t)width, height, marks);
    for (int i = 0; i < 4; i++)
        marks[corners[i]] = 0;

    for (int y = 0; y < height; y++, marks += width) {
        int step = builder->holes || y == 0 || y == height - 1 ? 1 : width - 1;
        for (int x = 0; x < width; x += step)
            if (marks[x])
                insert_fixed(builder, x, y);
    }
}

static inline int64_t squared_length(MrnPoint a, MrnPoint b)
{
    return (int64_t)(a.x - b.x) * (a.x - b.x) + (int64_t)(a.y - b.y) * (a.y - b.y);
}

/* False too for one that is turned over. */
static inline bool is_well_shaped(MrnPoint a, MrnPoint b, MrnPoint c)
{
    int64_t longest = MAX(MAX(squared_length(a, b), squared_length(b, c)), squared_length(c, a));
    return (int64_t)mrn_twice_area(a, b, c) * THINNEST >= longest;
}

static inline float error_at(const MrnScanField *field, MrnPoint a, MrnPoint b, MrnPoint c, MrnPoint point)
{
    float height = mrn_field_get(field, point);
    return fabsf((float)mrn_twice_area(b, c, point) * (mrn_field_get(field, a) - height) +
                 (float)mrn_twice_area(c, a, point) * (mrn_field_get(field, b) - height) +
                 (float)mrn_twice_area(a, b, point) * (mrn_field_get(field, c) - height)) /
           (float)mrn_twice_area(a, b, c);
}

/* Flips the edge if that brings both of its faces within the tolerance. */
static bool try_flip(Builder *builder, uint32_t index, uint32_t corner)
{
    const MrnScanField *field = &builder->field;
    const MrnFace *faces = builder->triangulation.faces, *face = &faces[index];
    MrnHalfEdge twin = face->twins[corner];
    if (twin == MRN_NO_EDGE)
        return false;
    MrnPoint from = face->corners[corner], to = face->corners[mrn_next_corner(corner)];
    MrnPoint near = face->corners[mrn_previous_corner(corner)];
    MrnPoint far = faces[twin / 4].corners[mrn_previous_corner(twin % 4)];
    if (!is_well_shaped(near, from, far) || !is_well_shaped(far, to, near) || mrn_points_touch(from, to))
        return false;

    float limit = field->tolerance;
    /* The sample that is wrong now rules most flips out, without a scan. */
    bool at_from = mrn_twice_area(far, near, face->worst.point) >= 0;
    if (error_at(field, at_from ? near : far, at_from ? from : to, at_from ? far : near, face->worst.point) >
        limit)
        return false;
    MrnWorstSample first = mrn_face_scan(field, near, from, far);
    if (first.error > limit)
        return false;
    MrnWorstSample second = mrn_face_scan(field, far, to, near);
    if (second.error > limit)
        return false;
    mrn_triangulation_flip(&builder->triangulation, 4 * index + corner);
    set_worst(builder, index, first);
    set_worst(builder, twin / 4, second);
    return true;
}

/* Until no face is above the threshold, or there are `most_faces`. */
static void refine(Builder *builder, size_t most_faces, const MrnProgress *progress)
{
    MrnTriangulation *triangulation = &builder->triangulation;
    float tolerance = builder->field.tolerance;
    for (uint32_t face = 0, steps = 1;
         triangulation->n_faces < most_faces && !builder->out_of_memory && take_worst_face(builder, &face);
         steps++) {
        if (steps % STEPS_BETWEEN_CHECKS == 0 && mrn_progress_is_cancelled(progress))
            return;
        MrnWorstSample worst = triangulation->faces[face].worst;
        if (worst.error > tolerance && worst.error < FLIP_REACH * tolerance &&
            (try_flip(builder, face, 0) || try_flip(builder, face, 1) || try_flip(builder, face, 2)))
            continue;
        if (!mrn_triangulation_insert(triangulation, face, worst.point))
            builder->out_of_memory = true;
        for (uint32_t i = 0; i < triangulation->n_changed && !builder->out_of_memory; i++)
            rate_face(builder, triangulation->changed[i]);
    }
}

static void spend_spare_vertices(Builder *builder, size_t count, const MrnProgress *progress)
{
    builder->threshold = 0.0f;
    for (uint32_t face = 0; face < builder->triangulation.n_faces; face++)
        set_worst(builder, face, builder->triangulation.faces[face].worst);
    refine(builder, builder->triangulation.n_faces + 2 * count, progress);

    /* Errors far above the tolerance are estimates, and stopping may have left some. */
    builder->field.tolerance = builder->threshold = INFINITY;
    for (uint32_t face = 0; face < builder->triangulation.n_faces; face++)
        rate_face(builder, face);
}

/* Each vertex's number takes the place of its height in `heights`, flagged in `seen`. */
static MrnBlockMesh list_faces(const Builder *builder, float *heights, uint8_t *seen)
{
    const MrnTriangulation *triangulation = &builder->triangulation;
    int width = builder->field.width, height = builder->field.height;
    size_t most_vertices =
        MIN(triangulation->n_faces + 2, triangulation->n_faces / 2 + (size_t)(width + height));
    g_autofree MrnVertex *vertices = g_try_new(MrnVertex, most_vertices);
    g_autofree MrnTriangle *triangles = g_try_new(MrnTriangle, triangulation->n_faces);
    uint32_t n_vertices = 0, n_triangles = 0;
    MrnBlockMesh block = {.error = builder->side_error};
    if (!vertices || !triangles)
        return block;

    for (const MrnFace *face = triangulation->faces; face < triangulation->faces + triangulation->n_faces;
         face++) {
        if (is_cut(builder, face->corners))
            continue;
        block.error = mrn_max(block.error, face->worst.error);
        block.roughness += (double)face->worst.error * face->worst.error;
        for (int corner = 0; corner < 3; corner++) {
            MrnPoint point = face->corners[corner];
            size_t sample = (size_t)point.y * (size_t)width + point.x;
            if (seen[sample] != UINT8_MAX) {
                uint32_t number = n_vertices++;
                vertices[number] = (MrnVertex){(float)(builder->rect.x0 + point.x),
                                               (float)(builder->rect.y0 + point.y), heights[sample]};
                memcpy(&heights[sample], &number, sizeof number);
                seen[sample] = UINT8_MAX;
            }
            memcpy(&triangles[n_triangles].corners[corner], &heights[sample], sizeof(uint32_t));
        }
        n_triangles++;
    }
    block.mesh = mrn_mesh_new_empty(builder->terrain, builder->rect);
    mrn_mesh_add_vertices(block.mesh, n_vertices, vertices);
    mrn_mesh_add_triangles(block.mesh, n_triangles, triangles);
    return block;
}

MrnBlockMesh mrn_block_mesh_build(const MrnTerrain *terrain, const MrnBlockRequest *request,
                                  const MrnProgress *progress)
{
    MrnRect rect = request->rect;
    size_t samples = mrn_rect_area(rect);
    g_autofree float *heights = g_try_new(float, samples + MRN_SCAN_PADDING);
    g_autofree uint8_t *marks = g_try_malloc0(samples);
    Builder builder = {
        .terrain = terrain,
        .rect = rect,
        .holes =
            mrn_holes_touch(terrain, mrn_rect_intersect(mrn_rect_grow(rect, 1), mrn_terrain_bounds(terrain))),
        .field = {heights, mrn_rect_width(rect), mrn_rect_height(rect), request->tolerance},
        .threshold = request->tolerance,
    };
    MrnBlockMesh block = {0};
    if (heights && marks &&
        mrn_triangulation_init(&builder.triangulation, builder.field.width, builder.field.height)) {
        mrn_grid_read(terrain->heights, rect, heights);
        memset(heights + samples, 0, MRN_SCAN_PADDING * sizeof(float));
        insert_outlines(&builder, marks);
        /* Faces in holes do not count, and there are never more of them than now. */
        size_t most_faces = request->most_triangles + builder.triangulation.n_faces + 1;
        for (uint32_t face = 0; face < builder.triangulation.n_faces; face++)
            rate_face(&builder, face);
        refine(&builder, most_faces, progress);
        block.too_many = builder.triangulation.n_faces >= most_faces;
        if (request->spare_vertices > 0 && !block.too_many)
            spend_spare_vertices(&builder, request->spare_vertices, progress);
        if (!block.too_many && !builder.out_of_memory && !mrn_progress_is_cancelled(progress))
            block = list_faces(&builder, heights, marks);
    }
    mrn_triangulation_clear(&builder.triangulation);
    g_free(builder.queue.entries);
    return block;
}

/* Real-time optimally adapting meshes (Duchaineau and others, "ROAMing Terrain", 1997). The mesh is kept from
 * frame to frame; a queue of splits and a queue of merges take it to the error, or to the budget. */
#include "base/kernel.h"
#include "render/heap.h"
#include "render/lod/bintree.h"
#include "render/lod/method.h"

/* A triangle's error is measured on a net with this many steps a side. The pyramid bounds the rest. */
#define NET 8
/* At the budget, a merge pays for a split only if it is this much less urgent. That ends the trading. */
#define BARGAIN 0.7f

typedef struct {
    MrnGl *gl;
    MrnBintree tree;
    bool measured;
    GArray *vertices;
    MrnBuffer buffer;

    /* During an update. */
    MrnLodFrame *frame;
    MrnFrustum frustum;
    MrnHeap splits, merges;
} Roam;

/* The square is a power of two; corners past the terrain's edges are drawn on them. */
static MrnGridVertex get_vertex(const MrnTerrain *terrain, const MrnBintreeNode *triangle, int corner)
{
    return (MrnGridVertex){MIN(triangle->corners[corner].x, terrain->width - 1),
                           MIN(triangle->corners[corner].y, terrain->height - 1), triangle->heights[corner]};
}

/* Around the triangle, the ground under it and all that it may split into. Empty outside the terrain. */
static MrnBox box_of(const MrnTerrain *terrain, const MrnBintreeNode *triangle)
{
    const MrnCorner *at = triangle->corners;
    const float *heights = triangle->heights;
    MrnRect rect = {MIN(at[0].x, MIN(at[1].x, at[2].x)), MIN(at[0].y, MIN(at[1].y, at[2].y)),
                    MAX(at[0].x, MAX(at[1].x, at[2].x)) + 1, MAX(at[0].y, MAX(at[1].y, at[2].y)) + 1};
    if (!mrn_terrain_has_cell(terrain, rect.x0, rect.y0))
        return (MrnBox){0};
    return (MrnBox){mrn_rect_intersect(rect, mrn_terrain_bounds(terrain)),
                    mrn_min(heights[0], mrn_min(heights[1], heights[2])) - triangle->error,
                    mrn_max(heights[0], mrn_max(heights[1], heights[2])) + triangle->error};
}

/* The samples that the long side spans along an axis. */
static int find_size(const MrnBintreeNode *triangle)
{
    const MrnCorner *at = triangle->corners;
    return MAX(abs(at[2].x - at[1].x), abs(at[2].y - at[1].y));
}

static void measure(const MrnLodFrame *frame, MrnBintreeNode *triangle)
{
    const MrnGrid *heights = frame->terrain->heights;
    MrnGridVertex at[3];
    for (int corner = 0; corner < 3; corner++) {
        triangle->heights[corner] =
            mrn_grid_get_float(heights, triangle->corners[corner].x, triangle->corners[corner].y);
        at[corner] = get_vertex(frame->terrain, triangle, corner);
    }
    int size = find_size(triangle), steps = MIN(size, NET);
    float error = 0.0f;
    for (int i = 0; i <= steps; i++) {
        for (int j = 0; i + j <= steps; j++) {
            float u = (float)i / (float)steps, v = (float)j / (float)steps, w = 1.0f - u - v;
            float x = w * at[0].x + u * at[1].x + v * at[2].x, y = w * at[0].y + u * at[1].y + v * at[2].y;
            float ground = x == floorf(x) && y == floorf(y) ? mrn_grid_get_float(heights, (int)x, (int)y)
                                                            : mrn_grid_interpolate(heights, x, y);
            error = mrn_max(error, fabsf(w * at[0].height + u * at[1].height + v * at[2].height - ground));
        }
    }
    if (size > NET)
        error += mrn_pyramid_measure_level(frame->ground, g_bit_nth_msf(size / NET, -1),
                                           box_of(frame->terrain, triangle).rect)
                     .error;
    triangle->error = error;
}

static void prioritise(const Roam *roam, MrnBintreeNode *triangle)
{
    MrnBox box = box_of(roam->frame->terrain, triangle);
    bool seen = mrn_lod_sees(roam->frame, &roam->frustum, box);
    triangle->priority =
        seen ? mrn_lod_rate(roam->frame, box, (float)find_size(triangle), triangle->error) : 0.0f;
}

static float find_merge_priority(const Roam *roam, int index)
{
    const MrnBintreeNode *triangles = roam->tree.triangles;
    return mrn_max(triangles[index].priority, triangles[triangles[index].base].priority);
}

static void offer(Roam *roam, int index)
{
    float priority = roam->tree.triangles[index].priority;
    if (priority > 1.0f && mrn_bintree_can_split(&roam->tree, index))
        mrn_heap_push(&roam->splits, priority, index);
    else if (mrn_bintree_can_merge(&roam->tree, index))
        mrn_heap_push(&roam->merges, -find_merge_priority(roam, index), index);
}

static void damage(Roam *roam, int index)
{
    mrn_lod_damage(roam->frame, box_of(roam->frame->terrain, &roam->tree.triangles[index]));
}

static void on_split(int index, void *data)
{
    Roam *roam = data;
    int pair = roam->tree.triangles[index].children;
    for (int child = pair; child < pair + 2; child++) {
        measure(roam->frame, &roam->tree.triangles[child]);
        prioritise(roam, &roam->tree.triangles[child]);
        offer(roam, child);
    }
    damage(roam, index);
    offer(roam, index);
}

static void merge(Roam *roam, int index)
{
    const int pair[2] = {index, roam->tree.triangles[index].base};
    mrn_bintree_merge(&roam->tree, index);
    for (int i = 0; i < 2 && pair[i]; i++) {
        damage(roam, pair[i]);
        offer(roam, pair[i]);
        offer(roam, roam->tree.triangles[pair[i]].parent);
    }
}

/* Brings the triangles over `area` up to date, and lists them. */
static void review(Roam *roam, int index, MrnRect area, GArray *reviewed)
{
    const MrnLodFrame *frame = roam->frame;
    MrnBintreeNode *triangle = &roam->tree.triangles[index];
    MrnRect rect = box_of(frame->terrain, triangle).rect;
    if (!frame->moved && mrn_rect_is_empty(mrn_rect_intersect(rect, area)))
        return;
    bool touched = !triangle->children && !mrn_rect_is_empty(mrn_rect_intersect(rect, frame->touched));
    if (touched)
        damage(roam, index);
    if (!roam->measured || !mrn_rect_is_empty(mrn_rect_intersect(rect, frame->edited))) {
        measure(frame, triangle);
        if (touched)
            damage(roam, index);
    }
    prioritise(roam, triangle);
    g_array_append_val(reviewed, index);
    for (int child = triangle->children; child && child < triangle->children + 2; child++)
        review(roam, child, area, reviewed);
}

/* The most urgent split and the least harmful merge that are still possible, or 0. */
static int peek(Roam *roam, MrnHeap *queue, bool (*possible)(const MrnBintree *tree, int index))
{
    while (queue->count > 0 && !possible(&roam->tree, queue->items[0].value))
        mrn_heap_pop(queue);
    return queue->count > 0 ? queue->items[0].value : 0;
}

static void optimise(Roam *roam, int budget)
{
    MrnBintree *tree = &roam->tree;
    for (int index = 0; (index = peek(roam, &roam->merges, mrn_bintree_can_merge)) &&
                        (find_merge_priority(roam, index) <= 1.0f || tree->n_leaves > budget);)
        merge(roam, index);
    /* A forced split can be the very one that the next merge undoes, so trades are counted. */
    int trades = budget;
    for (int index = 0; (index = peek(roam, &roam->splits, mrn_bintree_can_split));) {
        float urgency = tree->triangles[index].priority;
        if (tree->n_leaves >= budget) {
            int victim = peek(roam, &roam->merges, mrn_bintree_can_merge);
            if (!victim || trades-- == 0 || find_merge_priority(roam, victim) > BARGAIN * urgency)
                break;
            merge(roam, victim);
        } else {
            mrn_bintree_split(tree, index);
        }
    }
    for (int index = 0;
         tree->n_leaves > budget && (index = peek(roam, &roam->merges, mrn_bintree_can_merge));)
        merge(roam, index);
}

static void update(void *state, MrnLodFrame *frame)
{
    Roam *roam = state;
    roam->frame = frame;
    roam->frustum = mrn_lod_get_frustum(frame);
    bool at_budget = roam->tree.n_leaves >= frame->triangle_budget / 10 * 9;
    MrnRect area = at_budget ? mrn_terrain_bounds(frame->terrain) : frame->touched;
    g_autoptr(GArray) reviewed = g_array_new(FALSE, FALSE, sizeof(int));
    for (int root = MRN_FIRST_ROOT; root <= MRN_LAST_ROOT; root++)
        review(roam, root, area, reviewed);
    roam->measured = true;
    for (guint i = 0; i < reviewed->len; i++)
        offer(roam, g_array_index(reviewed, int, i));
    optimise(roam, frame->triangle_budget);
    mrn_heap_clear(&roam->splits);
    mrn_heap_clear(&roam->merges);
    mrn_bintree_recycle(&roam->tree);
}

static void gather(Roam *roam, const MrnLodFrame *frame, const MrnFrustum *frustum, int index)
{
    const MrnTerrain *terrain = frame->terrain;
    const MrnBintreeNode *triangle = &roam->tree.triangles[index];
    MrnBox box = box_of(terrain, triangle);
    if (!mrn_lod_sees(frame, frustum, box))
        return;
    if (triangle->children) {
        gather(roam, frame, frustum, triangle->children);
        gather(roam, frame, frustum, triangle->children + 1);
        return;
    }
    const MrnGridVertex corners[3] = {get_vertex(terrain, triangle, 0), get_vertex(terrain, triangle, 1),
                                      get_vertex(terrain, triangle, 2)};
    g_array_append_vals(roam->vertices, corners, 3);
    for (int i = 0; i < 3 && mrn_walls_meet(frame->walls, box.rect); i++)
        mrn_lod_add_wall(frame, corners[i], corners[(i + 1) % 3]);
}

static void draw(void *state, MrnLodFrame *frame, const MrnFrustum *frustum)
{
    Roam *roam = state;
    g_array_set_size(roam->vertices, 0);
    for (int root = MRN_FIRST_ROOT; root <= MRN_LAST_ROOT; root++)
        gather(roam, frame, frustum, root);
    if (roam->vertices->len == 0 || !mrn_lod_use(frame, "vertices.vert"))
        return;
    mrn_buffer_fill(roam->gl, &roam->buffer, GL_ARRAY_BUFFER, roam->vertices->data,
                    roam->vertices->len * sizeof(MrnGridVertex));
    mrn_lod_bind_vertices(&roam->buffer);
    glUniform1i(mrn_gl_find_uniform(frame->gl, "columns"), 0);
    glDrawArrays(GL_TRIANGLES, 0, (GLsizei)roam->vertices->len);
    frame->triangles += roam->vertices->len / 3;
    frame->draw_calls++;
}

static void *create(MrnGl *gl, const MrnTerrain *terrain, GError **error)
{
    Roam *roam = g_new0(Roam, 1);
    roam->gl = gl;
    roam->vertices = g_array_new(FALSE, FALSE, sizeof(MrnGridVertex));
    mrn_bintree_init(&roam->tree, 1 << g_bit_storage(MAX(terrain->width, terrain->height) - 2));
    roam->tree.on_split = on_split;
    roam->tree.data = roam;
    return roam;
}

static void destroy(void *state)
{
    Roam *roam = state;
    mrn_bintree_clear(&roam->tree);
    mrn_buffer_clear(roam->gl, &roam->buffer);
    g_array_unref(roam->vertices);
    g_free(roam);
}

const MrnLodMethod mrn_lod_roam = {
    .create = create,
    .destroy = destroy,
    .update = update,
    .draw = draw,
};

#include "render/lod/blocks.h"

#include "base/kernel.h"
#include "base/memory.h"
#include "mesh/strip.h"

#include <string.h>

/* Bytes of our records of a mesh, and the driver's. */
#define MESH_OVERHEAD 1024
/* Asking the system about its memory is too slow for every frame. */
#define UNCHECKED_BYTES (64 << 20)
/* Along a cell of a mesh, at most. */
#define HOLES_ACROSS 16

typedef struct {
    MrnBlock block;
    int columns, rows;
    MrnGridVertex *vertices; /* as uploaded */
    MrnBuffer buffer;
    const MrnBuffer *indices;
    MrnBox box;
    int triangles;
    MrnLattice lattice; /* of `holes`; empty until a raster needs them */
    uint8_t *holes;
} Mesh;

typedef struct {
    MrnGl *gl;
    GPtrArray *shown;   /* of meshes, in the order of drawing */
    GHashTable *strips; /* index buffers by columns and rows */
} Blocks;

void *mrn_blocks_create(MrnGl *gl, const MrnTerrain *terrain, GError **error)
{
    Blocks *blocks = g_new(Blocks, 1);
    *blocks = (Blocks){gl, g_ptr_array_new(), g_hash_table_new_full(NULL, NULL, NULL, g_free)};
    return blocks;
}

static void free_mesh(MrnGl *gl, Mesh *mesh)
{
    mrn_buffer_clear(gl, &mesh->buffer);
    g_free(mesh->vertices);
    g_free(mesh->holes);
    g_free(mesh);
}

void mrn_blocks_destroy(void *state)
{
    Blocks *blocks = state;
    for (guint i = 0; i < blocks->shown->len; i++)
        free_mesh(blocks->gl, blocks->shown->pdata[i]);
    GHashTableIter strips;
    g_hash_table_iter_init(&strips, blocks->strips);
    for (void *strip = NULL; g_hash_table_iter_next(&strips, NULL, &strip);)
        mrn_buffer_clear(blocks->gl, strip);
    g_hash_table_unref(blocks->strips);
    g_ptr_array_unref(blocks->shown);
    g_free(blocks);
}

void mrn_block_find_neighbour(const MrnBlock *block, MrnSide edge, int *x, int *y)
{
    *x = block->x + block->size * ((edge == MRN_SIDE_EAST) - (edge == MRN_SIDE_WEST));
    *y = block->y + block->size * ((edge == MRN_SIDE_SOUTH) - (edge == MRN_SIDE_NORTH));
}

/* Vertices past the terrain's last row and column are drawn on them, where every level has one. */
static MrnGridVertex make_vertex(const MrnTerrain *terrain, int x, int y, MrnDetail detail)
{
    int last_x = terrain->width - 1, last_y = terrain->height - 1;
    int east = x < last_x ? x & detail.step : 0, south = y < last_y ? y & detail.step : 0;
    float height = mrn_grid_get_float(terrain->heights, x, y);
    if (detail.morph < 1.0f && (east || south)) {
        float between = 0.5f * (mrn_grid_get_float(terrain->heights, x - east, y + south) +
                                mrn_grid_get_float(terrain->heights, x + east, y - south));
        height = mrn_mix(between, height, detail.morph);
    }
    return (MrnGridVertex){MIN(x, last_x), MIN(y, last_y), height};
}

static void stitch(Mesh *mesh, const MrnTerrain *terrain, MrnSide edge)
{
    const MrnBlock *block = &mesh->block;
    MrnDetail detail = block->edges[edge];
    if (detail.step == block->inside.step && detail.morph == block->inside.morph)
        return;
    bool upright = edge == MRN_SIDE_WEST || edge == MRN_SIDE_EAST;
    int count = upright ? mesh->rows : mesh->columns, last = (upright ? terrain->height : terrain->width) - 1;
    for (int i = 0; i < count; i++) {
        int column = upright ? (edge == MRN_SIDE_EAST) * (mesh->columns - 1) : i;
        int row = upright ? i : (edge == MRN_SIDE_SOUTH) * (mesh->rows - 1);
        int at[2] = {block->x + column * block->inside.step, block->y + row * block->inside.step};
        /* A corner is left to the other edge unless it has to move or morph for this one. */
        if (at[upright] >= last || at[upright] % (2 * detail.step) == 0)
            continue;
        mesh->triangles -= at[upright] % detail.step != 0 && i > 0;
        at[upright] -= at[upright] % detail.step;
        mesh->vertices[row * mesh->columns + column] = make_vertex(terrain, at[0], at[1], detail);
    }
}

static MrnBox box_of_vertices(const MrnGridVertex *vertices, int columns, MrnRect part)
{
    MrnBox box = {{INT_MAX, INT_MAX, 0, 0}, INFINITY, -INFINITY};
    for (int row = part.y0; row < part.y1; row++) {
        for (const MrnGridVertex *at = vertices + row * columns + part.x0;
             at < vertices + row * columns + part.x1; at++) {
            box.rect = (MrnRect){MIN(box.rect.x0, at->x), MIN(box.rect.y0, at->y),
                                 MAX(box.rect.x1, at->x + 1), MAX(box.rect.y1, at->y + 1)};
            box.low = mrn_min(box.low, at->height);
            box.high = mrn_max(box.high, at->height);
        }
    }
    return box;
}

static MrnRect all_of(const Mesh *mesh)
{
    return (MrnRect){0, 0, mesh->columns, mesh->rows};
}

static void build(Mesh *mesh, const MrnTerrain *terrain)
{
    const MrnBlock *block = &mesh->block;
    int step = block->inside.step;
    mesh->vertices = g_new(MrnGridVertex, (size_t)mesh->columns * mesh->rows);
    mesh->triangles = (int)mrn_strip_count_triangles(mesh->columns, mesh->rows);
    for (int row = 0; row < mesh->rows; row++)
        for (int column = 0; column < mesh->columns; column++)
            mesh->vertices[row * mesh->columns + column] =
                make_vertex(terrain, block->x + column * step, block->y + row * step, block->inside);
    for (int edge = 0; edge < MRN_N_SIDES; edge++)
        stitch(mesh, terrain, edge);
    mesh->box = box_of_vertices(mesh->vertices, mesh->columns, all_of(mesh));
}

static const MrnBuffer *get_strip(Blocks *blocks, int columns, int rows)
{
    void *key = GINT_TO_POINTER(columns << 16 | rows);
    MrnBuffer *strip = g_hash_table_lookup(blocks->strips, key);
    if (!strip) {
        strip = g_new0(MrnBuffer, 1);
        mrn_buffer_fill_strip(blocks->gl, strip, columns, rows);
        g_hash_table_insert(blocks->strips, key, strip);
    }
    return strip;
}

static Mesh *create_mesh(Blocks *blocks, MrnLodFrame *frame, const MrnBlock *block)
{
    MrnRect samples = mrn_terrain_square(frame->terrain, block->x, block->y, block->size);
    Mesh *mesh = g_new0(Mesh, 1);
    mesh->block = *block;
    mesh->columns = (mrn_rect_width(samples) - 2) / block->inside.step + 2;
    mesh->rows = (mrn_rect_height(samples) - 2) / block->inside.step + 2;
    mesh->indices = get_strip(blocks, mesh->columns, mesh->rows);
    build(mesh, frame->terrain);
    mrn_buffer_fill(blocks->gl, &mesh->buffer, GL_ARRAY_BUFFER, mesh->vertices,
                    mrn_rect_area(all_of(mesh)) * sizeof(MrnGridVertex));
    mrn_lod_damage(frame, mesh->box);
    return mesh;
}

/* Damages the triangles around some of the vertices. */
static void damage_around(MrnLodFrame *frame, const Mesh *mesh, const MrnGridVertex *vertices, MrnRect part)
{
    part = mrn_rect_intersect(mrn_rect_grow(part, 1), all_of(mesh));
    if (!frame->moved && !mrn_rect_is_empty(part))
        mrn_lod_damage(frame, box_of_vertices(vertices, mesh->columns, part));
}

/* Builds the vertices anew, and uploads them if any came out differently. */
static void rebuild(MrnLodFrame *frame, Mesh *mesh, const MrnBlock *block)
{
    g_autofree MrnGridVertex *before = mesh->vertices;
    mesh->block = *block;
    build(mesh, frame->terrain);
    MrnRect changed = {0};
    const MrnGridVertex *old = before, *fresh = mesh->vertices;
    for (int row = 0; row < mesh->rows; row++)
        for (int column = 0; column < mesh->columns; column++, old++, fresh++)
            if (old->height != fresh->height || old->x != fresh->x || old->y != fresh->y)
                changed = mrn_rect_union(changed, (MrnRect){column, row, column + 1, row + 1});
    if (mrn_rect_is_empty(changed))
        return;
    damage_around(frame, mesh, before, changed);
    damage_around(frame, mesh, mesh->vertices, changed);
    void *range = mrn_buffer_map(frame->gl, &mesh->buffer, GL_ARRAY_BUFFER, 0, mesh->buffer.bytes);
    if (!range)
        return;
    memcpy(range, mesh->vertices, mesh->buffer.bytes);
    mrn_buffer_unmap(frame->gl, GL_ARRAY_BUFFER);
}

static bool same_detail(const MrnBlock *a, const MrnBlock *b)
{
    for (int edge = 0; edge < MRN_N_SIDES; edge++)
        if (a->edges[edge].step != b->edges[edge].step || a->edges[edge].morph != b->edges[edge].morph)
            return false;
    return a->inside.morph == b->inside.morph;
}

static int find_widest_step(const MrnBlock *block)
{
    int step = block->inside.step;
    for (int edge = 0; edge < MRN_N_SIDES; edge++)
        step = MAX(step, block->edges[edge].step);
    return step;
}

static void follow(MrnLodFrame *frame, Mesh *mesh, const MrnBlock *block)
{
    int step = block->inside.step, widest = find_widest_step(block);
    MrnRect read = mrn_rect_grow(mesh->box.rect, widest);
    if (!same_detail(&mesh->block, block) || !mrn_rect_is_empty(mrn_rect_intersect(read, frame->edited)))
        rebuild(frame, mesh, block);

    MrnRect touched = mrn_rect_intersect(frame->touched, mesh->box.rect);
    if (mrn_rect_is_empty(touched))
        return;
    g_clear_pointer(&mesh->holes, g_free);
    mesh->lattice = (MrnLattice){0};
    /* The triangles along a coarser neighbour are as long as its cells. */
    touched = mrn_rect_grow(touched, widest > step ? widest : 0);
    MrnRect inner = {(touched.x0 - block->x) / step + 1, (touched.y0 - block->y) / step + 1,
                     (touched.x1 - 1 - block->x) / step + 1, (touched.y1 - 1 - block->y) / step + 1};
    inner.x1 = MAX(inner.x1, inner.x0 + 1);
    inner.y1 = MAX(inner.y1, inner.y0 + 1);
    damage_around(frame, mesh, mesh->vertices, inner);
}

static guint hash_block(const void *key)
{
    const MrnBlock *block = key;
    return (guint)block->x * 40503u + (guint)block->y * 9176u + (guint)block->inside.step;
}

static gboolean same_place(const void *first, const void *second)
{
    const MrnBlock *a = first, *b = second;
    return a->x == b->x && a->y == b->y && a->size == b->size && a->inside.step == b->inside.step;
}

/* A tiny pixel error in a large picture can ask for most of a huge terrain. */
static bool fit_in_memory(MrnLodFrame *frame, const GArray *chosen)
{
    uint64_t bytes = 0;
    for (guint i = 0; i < chosen->len; i++) {
        const MrnBlock *block = &g_array_index(chosen, MrnBlock, i);
        uint64_t side = block->size / block->inside.step + 1;
        bytes += 2 * side * side * sizeof(MrnGridVertex) + MESH_OVERHEAD;
    }
    return bytes < UNCHECKED_BYTES || mrn_memory_check(bytes, frame->gl->error ? NULL : &frame->gl->error);
}

void mrn_blocks_show(void *state, MrnLodFrame *frame, const GArray *chosen)
{
    if (!fit_in_memory(frame, chosen))
        return;
    Blocks *blocks = state;
    /* A mesh starts with its block, so it serves as its own key. */
    g_autoptr(GHashTable) earlier = g_hash_table_new(hash_block, same_place);
    for (guint i = 0; i < blocks->shown->len; i++)
        g_hash_table_add(earlier, blocks->shown->pdata[i]);
    g_ptr_array_set_size(blocks->shown, 0);
    for (guint i = 0; i < chosen->len; i++) {
        const MrnBlock *block = &g_array_index(chosen, MrnBlock, i);
        void *mesh = NULL;
        if (g_hash_table_steal_extended(earlier, block, &mesh, NULL))
            follow(frame, mesh, block);
        else
            mesh = create_mesh(blocks, frame, block);
        g_ptr_array_add(blocks->shown, mesh);
    }
    GHashTableIter dropped;
    g_hash_table_iter_init(&dropped, earlier);
    for (void *mesh = NULL; g_hash_table_iter_next(&dropped, &mesh, NULL);) {
        mrn_lod_damage(frame, ((Mesh *)mesh)->box);
        free_mesh(blocks->gl, mesh);
    }
}

static void add_walls(const MrnLodFrame *frame, const Mesh *mesh)
{
    int columns = mesh->columns;
    const MrnGridVertex *north = mesh->vertices, *south = north + (mesh->rows - 1) * columns;
    for (int column = 1; column < columns; column++) {
        mrn_lod_add_wall(frame, north[column - 1], north[column]);
        mrn_lod_add_wall(frame, south[column - 1], south[column]);
    }
    for (const MrnGridVertex *west = north; west < south; west += columns) {
        mrn_lod_add_wall(frame, west[0], west[columns]);
        mrn_lod_add_wall(frame, west[columns - 1], west[2 * columns - 1]);
    }
}

/* A square is cut out if any of its corners is a hole, as in shaders/surface.frag. */
static void read_holes(Mesh *mesh, const MrnTerrain *terrain)
{
    if (mesh->lattice.step > 0)
        return;
    const MrnGrid *grid = terrain->planes[MRN_PLANE_HOLES];
    MrnRect rect = mrn_terrain_square(terrain, mesh->block.x, mesh->block.y, mesh->block.size);
    int step = MAX(mesh->block.inside.step / HOLES_ACROSS, 1);
    int columns = (mrn_rect_width(rect) - 2) / step + 1, rows = (mrn_rect_height(rect) - 2) / step + 1;
    mesh->lattice = (MrnLattice){rect.x0, rect.y0, columns, rows, step};
    if (!mrn_grid_has_tiles(grid, rect))
        return;
    MrnLattice corners = {rect.x0, rect.y0, columns + 1, rows + 1, step};
    g_autofree uint8_t *cells = g_malloc(mrn_lattice_count(corners));
    mrn_grid_read_lattice(grid, corners, cells);
    uint8_t *holes = g_malloc(mrn_lattice_count(mesh->lattice)), any = 0;
    for (int y = 0; y < rows; y++) {
        const uint8_t *north = cells + y * corners.columns, *south = north + corners.columns;
        for (int x = 0; x < columns; x++)
            any |= holes[y * columns + x] =
                MAX(MAX(north[x], north[x + 1]), MAX(south[x], south[x + 1])) >= MRN_HOLE_THRESHOLD;
    }
    mesh->holes = holes;
    if (!any)
        g_clear_pointer(&mesh->holes, g_free);
}

void mrn_blocks_draw(void *state, MrnLodFrame *frame, const MrnFrustum *frustum)
{
    const Blocks *blocks = state;
    if (!frame->raster && !mrn_lod_use(frame, "vertices.vert"))
        return;
    GLint columns = frame->raster ? -1 : mrn_gl_find_uniform(frame->gl, "columns");
    for (guint i = 0; i < blocks->shown->len; i++) {
        Mesh *mesh = blocks->shown->pdata[i];
        if (!mrn_lod_sees(frame, frustum, mesh->box))
            continue;
        if (frame->raster) {
            read_holes(mesh, frame->terrain);
            mrn_rasterizer_add(frame->raster, (MrnGridMesh){mesh->vertices, mesh->columns, mesh->rows,
                                                            mesh->box, mesh->holes, mesh->lattice});
        } else {
            glUniform1i(columns, mesh->columns);
            mrn_lod_bind_vertices(&mesh->buffer);
            glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, mesh->indices->name);
            glDrawElements(GL_TRIANGLE_STRIP, (GLsizei)mrn_strip_count_indices(mesh->columns, mesh->rows),
                           GL_UNSIGNED_INT, NULL);
        }
        if (mrn_walls_meet(frame->walls, mesh->box.rect))
            add_walls(frame, mesh);
        frame->triangles += mesh->triangles;
        frame->draw_calls++;
    }
}

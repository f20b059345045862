/* Nested grids around the camera (Losasso and Hoppe, "Geometry Clipmaps", 2004). Each level keeps its
 * heights in a layer of a texture that is addressed toroidally, so moving uploads only the rows and columns
 * that come into its window. Windows move by two blocks at a time, which leaves a hole of whole blocks for
 * the next finer level. Toward its rim a level blends into the next coarser. */
#include "base/kernel.h"
#include "mesh/strip.h"
#include "render/lod/method.h"

#define MAX_LEVELS 13
#define BLOCKS_ACROSS 16
#define FEWEST_CELLS 64
#define MOST_CELLS 1024
/* Shares of a window's side, from the camera. It is never more than a block from the window's centre. */
#define BLEND_END (0.5f - 1.0f / BLOCKS_ACROSS)
#define BLEND_START (BLEND_END - 0.08f)

typedef struct {
    MrnGl *gl;
    int cells; /* along a window's side */
    int finest, coarsest;
    double centre[2];            /* in samples */
    MrnRect windows[MAX_LEVELS]; /* the vertices in the texture, counted in steps of their level */
    MrnTexture heights;
    MrnBuffer indices; /* of one block */
} Clipmap;

static void *create(MrnGl *gl, const MrnTerrain *terrain, GError **error)
{
    Clipmap *clipmap = g_new0(Clipmap, 1);
    clipmap->gl = gl;
    return clipmap;
}

static void destroy(void *state)
{
    Clipmap *clipmap = state;
    mrn_texture_clear(clipmap->gl, &clipmap->heights);
    mrn_buffer_clear(clipmap->gl, &clipmap->indices);
    g_free(clipmap);
}

/* All of a level pays for its roughest spot, so cells get no narrower than the error. That still holds a
 * cliff in place, sideways. */
static float rate_box(const MrnLodFrame *frame, MrnBox box, int level, float error)
{
    float step = (float)(1 << level),
          cell = step * (float)MAX(frame->lens->spacing[0], frame->lens->spacing[1]);
    return fminf(mrn_lod_rate(frame, box, step, error),
                 cell * mrn_lens_get_scale(frame->lens, box) / frame->pixel_error);
}

/* How many times too coarse a level is where it comes nearest, if that is `gap` samples from the centre. */
static float rate_level(const Clipmap *clipmap, const MrnLodFrame *frame, int level, double gap)
{
    const MrnTerrain *terrain = frame->terrain;
    MrnRect all = mrn_terrain_bounds(terrain);
    int x = (int)clipmap->centre[0], y = (int)clipmap->centre[1], reach = (int)gap;
    MrnRect sides[] = {{0, 0, x - reach, all.y1},
                       {x + reach, 0, all.x1, all.y1},
                       {0, 0, all.x1, y - reach},
                       {0, y + reach, all.x1, all.y1}};
    int around = MAX(4 * reach, 4 * MRN_NODE_CELLS << level);
    MrnRect ring = mrn_rect_intersect(mrn_rect_grow((MrnRect){x, y, x + 1, y + 1}, around), all);
    float error = mrn_pyramid_measure_level(frame->ground, level, ring).error, worst = 0.0f;
    for (size_t side = 0; side < G_N_ELEMENTS(sides); side++) {
        MrnRect rect = mrn_rect_intersect(sides[side], all);
        if (!mrn_rect_is_empty(rect))
            worst = fmaxf(worst, rate_box(frame, mrn_box_of_ground(frame->ground, rect), level, error));
    }
    return worst;
}

/* Leaves out the levels finer than any ground needs, and returns the smallest window that keeps the others
 * within the error. */
static int plan(Clipmap *clipmap, const MrnLodFrame *frame)
{
    int top = mrn_pyramid_get_top(frame->ground), cells = FEWEST_CELLS;
    int longer = MAX(frame->terrain->width, frame->terrain->height);
    clipmap->finest = 0;
    while (clipmap->finest < top && rate_level(clipmap, frame, clipmap->finest + 1, 0.0) <= 1.0f)
        clipmap->finest++;
    for (int level = clipmap->finest + 1; level <= top; level++)
        while (cells < MOST_CELLS &&
               rate_level(clipmap, frame, level, (double)BLEND_END * (cells << (level - 1))) > 1.0f)
            cells += MAX(1 << (g_bit_nth_msf(cells, -1) - 2), 2 * BLOCKS_ACROSS); /* 64, 96, 128, 160, ... */
    clipmap->coarsest = clipmap->finest;
    while (BLEND_END * (float)(cells << clipmap->coarsest) < (float)longer)
        clipmap->coarsest++;
    return cells;
}

static MrnRect find_window(const Clipmap *clipmap, int level)
{
    int snap = 2 * clipmap->cells / BLOCKS_ACROSS, half = clipmap->cells / 2;
    int x = (int)lround(clipmap->centre[0] / (snap << level)) * snap;
    int y = (int)lround(clipmap->centre[1] / (snap << level)) * snap;
    return (MrnRect){x - half, y - half, x + half + 1, y + half + 1};
}

/* The vertices of a level that stand on some samples, or between them and the next outside. */
static MrnRect vertices_over(MrnRect samples, int level)
{
    if (mrn_rect_is_empty(samples))
        return samples;
    return (MrnRect){samples.x0 >> level, samples.y0 >> level, ((samples.x1 - 2) >> level) + 2,
                     ((samples.y1 - 2) >> level) + 2};
}

static void upload(Clipmap *clipmap, const MrnTerrain *terrain, int level, MrnRect vertices)
{
    int side = clipmap->heights.width;
    vertices = mrn_rect_intersect(vertices, vertices_over(mrn_terrain_bounds(terrain), level));
    g_autofree float *heights = g_new(float, mrn_rect_area(vertices));
    for (int y = vertices.y0, rows = 0; y < vertices.y1; y += rows) {
        rows = MIN(vertices.y1 - y, side - y % side);
        for (int x = vertices.x0, columns = 0; x < vertices.x1; x += columns) {
            columns = MIN(vertices.x1 - x, side - x % side);
            mrn_grid_read_lattice(terrain->heights,
                                  (MrnLattice){x << level, y << level, columns, rows, 1 << level}, heights);
            mrn_texture_write(clipmap->gl, &clipmap->heights, level,
                              (MrnRect){x % side, y % side, x % side + columns, y % side + rows}, heights, 0);
        }
    }
}

static void move_window(Clipmap *clipmap, const MrnLodFrame *frame, int level)
{
    MrnRect window = find_window(clipmap, level), kept = mrn_rect_intersect(window, clipmap->windows[level]);
    clipmap->windows[level] = window;
    if (mrn_rect_is_empty(kept)) {
        upload(clipmap, frame->terrain, level, window);
        return;
    }
    const MrnRect fresh[] = {
        {window.x0, window.y0, window.x1, kept.y0},
        {window.x0, kept.y1, window.x1, window.y1},
        {window.x0, kept.y0, kept.x0, kept.y1},
        {kept.x1, kept.y0, window.x1, kept.y1},
        mrn_rect_intersect(vertices_over(frame->edited, level), kept),
    };
    for (size_t i = 0; i < G_N_ELEMENTS(fresh); i++)
        upload(clipmap, frame->terrain, level, fresh[i]);
}

static void resize(Clipmap *clipmap, int cells)
{
    int block = cells / BLOCKS_ACROSS;
    clipmap->cells = cells;
    mrn_texture_make(
        clipmap->gl, &clipmap->heights,
        (MrnTexture){MRN_SAMPLER_CLIPMAP, MRN_TEXELS_FLOAT, cells + 1, cells + 1, clipmap->coarsest + 1});
    mrn_buffer_fill_strip(clipmap->gl, &clipmap->indices, block + 1, block + 1);
    for (int level = 0; level < MAX_LEVELS; level++)
        clipmap->windows[level] = (MrnRect){0};
}

/* A blended vertex reads the heights of two cells of the coarsest level that draws any of the samples. */
static void damage_touched(const Clipmap *clipmap, MrnLodFrame *frame)
{
    int level = clipmap->finest;
    for (; level < clipmap->coarsest; level++) {
        MrnRect vertices = mrn_rect_grow(vertices_over(frame->touched, level), 4);
        if (mrn_rect_area(mrn_rect_intersect(vertices, clipmap->windows[level])) == mrn_rect_area(vertices))
            break;
    }
    MrnRect reach =
        mrn_rect_intersect(mrn_rect_grow(frame->touched, 2 << level), mrn_terrain_bounds(frame->terrain));
    mrn_lod_damage(frame, mrn_box_union(mrn_box_of_ground(frame->ground, reach), frame->replaced));
}

static void update(void *state, MrnLodFrame *frame)
{
    Clipmap *clipmap = state;
    const MrnLens *lens = frame->lens;
    clipmap->centre[0] = CLAMP(lens->pose.eye[0] / lens->spacing[0], 0.0, frame->terrain->width - 1.0);
    clipmap->centre[1] = CLAMP(lens->pose.eye[1] / lens->spacing[1], 0.0, frame->terrain->height - 1.0);
    int finest = clipmap->finest, cells = plan(clipmap, frame);
    if (cells != clipmap->cells || finest != clipmap->finest)
        frame->damage = mrn_lens_bounds(lens);
    if (cells != clipmap->cells || clipmap->coarsest >= clipmap->heights.layers)
        resize(clipmap, cells);
    for (int level = 0; level < MAX_LEVELS; level++) {
        if (level >= clipmap->finest && level <= clipmap->coarsest)
            move_window(clipmap, frame, level);
        else
            clipmap->windows[level] = (MrnRect){0};
    }
    damage_touched(clipmap, frame);
}

/* A level's centre, where its blend starts, and one over the blend's width: in its own steps. */
typedef struct {
    float x, y, start, per_step;
} LevelBlend;

/* As in shaders/clipmap.vert. */
static MrnRimPoint find_vertex(const MrnTerrain *terrain, LevelBlend blend, int level, int column, int row)
{
    float away = fmaxf(fabsf((float)column - blend.x), fabsf((float)row - blend.y));
    float share = mrn_clamp((away - blend.start) * blend.per_step, 0.0f, 1.0f);
    int x = MIN(column << level, terrain->width - 1), y = MIN(row << level, terrain->height - 1);
    int even_x = x < terrain->width - 1 ? x & ~(1 << level) : x,
        even_y = y < terrain->height - 1 ? y & ~(1 << level) : y;
    return (MrnRimPoint){mrn_mix((float)x, (float)even_x, share), mrn_mix((float)y, (float)even_y, share),
                         mrn_mix(mrn_grid_get_float(terrain->heights, x, y),
                                 mrn_grid_get_float(terrain->heights, even_x, even_y), share)};
}

static void add_walls(const MrnLodFrame *frame, LevelBlend blend, int level, MrnRect vertices)
{
    for (int side = 0; side < 4; side++) {
        int east = side % 2, south = !east;
        int x = side == 2 ? vertices.x1 - 1 : vertices.x0, y = side == 3 ? vertices.y1 - 1 : vertices.y0;
        for (; x + east < vertices.x1 && y + south < vertices.y1; x += east, y += south)
            mrn_walls_add(frame->walls, find_vertex(frame->terrain, blend, level, x, y),
                          find_vertex(frame->terrain, blend, level, x + east, y + south));
    }
}

static void draw_level(const Clipmap *clipmap, MrnLodFrame *frame, const MrnFrustum *frustum, int level)
{
    int block = clipmap->cells / BLOCKS_ACROSS, step = 1 << level;
    MrnRect window = clipmap->windows[level];
    MrnRect hole = level > clipmap->finest ? clipmap->windows[level - 1] : (MrnRect){0};
    float start = (level < clipmap->coarsest ? BLEND_START : 1.0f) * (float)clipmap->cells;
    /* The blend ends a cell early, so that rounding cannot leave a vertex of the rim short of it. */
    LevelBlend blend = {(float)(clipmap->centre[0] / step), (float)(clipmap->centre[1] / step), start,
                        1.0f / ((BLEND_END - BLEND_START) * (float)clipmap->cells - 1.0f)};
    glUniform4f(mrn_gl_find_uniform(frame->gl, "blend"), blend.x, blend.y, blend.start, blend.per_step);
    GLint place = mrn_gl_find_uniform(frame->gl, "block");
    for (int y = window.y0; y < window.y1 - 1; y += block) {
        for (int x = window.x0; x < window.x1 - 1; x += block) {
            bool in_hole = 2 * x >= hole.x0 && 2 * x < hole.x1 - 1 && 2 * y >= hole.y0 && 2 * y < hole.y1 - 1;
            if (in_hole || !mrn_terrain_has_cell(frame->terrain, x * step, y * step))
                continue;
            MrnRect samples = mrn_terrain_square(frame->terrain, x * step, y * step, block * step);
            if (!mrn_lod_sees(frame, frustum, mrn_box_of_ground(frame->ground, samples)))
                continue;
            int columns = (mrn_rect_width(samples) - 2) / step + 2,
                rows = (mrn_rect_height(samples) - 2) / step + 2;
            glUniform4i(place, x, y, level, block + 1);
            glDrawElements(GL_TRIANGLE_STRIP, (GLsizei)mrn_strip_count_indices(block + 1, rows),
                           GL_UNSIGNED_INT, NULL);
            if (mrn_walls_meet(frame->walls, samples))
                add_walls(frame, blend, level, (MrnRect){x, y, x + columns, y + rows});
            frame->triangles += (int64_t)mrn_strip_count_triangles(columns, rows);
            frame->draw_calls++;
        }
    }
}

static void draw(void *state, MrnLodFrame *frame, const MrnFrustum *frustum)
{
    const Clipmap *clipmap = state;
    if (!mrn_lod_use(frame, "clipmap.vert"))
        return;
    mrn_texture_bind(&clipmap->heights);
    glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, clipmap->indices.name);
    for (int level = clipmap->finest; level <= clipmap->coarsest; level++)
        draw_level(clipmap, frame, frustum, level);
}

const MrnLodMethod mrn_lod_clipmap = {
    .create = create,
    .destroy = destroy,
    .update = update,
    .draw = draw,
};

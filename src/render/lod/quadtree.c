/* Chunked level of detail (Ulrich, "Rendering Massive Terrains using Chunked Level of Detail Control",
 * 2002). A chunk is split shortly before its error would show; its children start out in its very shape,
 * and reach their own by the time the error is due. Edges are stitched rather than skirted. */
#include "render/lod/blocks.h"

#include <math.h>

/* A morph moves in this many steps, each a small part of the pixel error, and so is uploaded seldom. */
#define MORPH_STEPS 4.0f

typedef struct {
    const MrnLodFrame *frame;
    MrnFrustum frustum;
    GArray *chosen;
} NodeChoice;

static MrnBox box_of(const MrnLodFrame *frame, int level, int x, int y, float *error)
{
    int shift = level + MRN_NODE_SHIFT;
    MrnBounds bounds = mrn_pyramid_get_node(frame->ground, level, x >> shift, y >> shift);
    *error = bounds.error;
    return mrn_box_make(
        mrn_terrain_square(frame->terrain, x >> shift << shift, y >> shift << shift, 1 << shift), bounds);
}

/* The morph of the children of the chunk that holds a sample, or 0 if it is not split. */
static float find_split(const MrnLodFrame *frame, int level, int x, int y)
{
    if (level == 0)
        return 0.0f;
    float error = 0.0f;
    MrnBox box = box_of(frame, level, x, y, &error);
    float rate = mrn_lod_rate(frame, box, (float)(1 << level), error);
    float progress = (rate * MRN_ERROR_GROWTH - 1.0f) / (MRN_ERROR_GROWTH - 1.0f);
    return CLAMP(floorf(progress * MORPH_STEPS) / MORPH_STEPS, 0.0f, 1.0f);
}

/* Needs no record of what was chosen, so it knows the neighbours that are out of view too. A chunk that is
 * split has a parent that is split, since errors grow and distances shrink on the way up. */
static MrnDetail find_edge(const MrnLodFrame *frame, const MrnBlock *block, int level, MrnSide edge)
{
    int x = 0, y = 0;
    mrn_block_find_neighbour(block, edge, &x, &y);
    if (!mrn_terrain_has_cell(frame->terrain, x, y))
        return block->inside;
    float morph = find_split(frame, level + 1, x, y);
    if (morph > 0.0f)
        return (MrnDetail){block->inside.step, fminf(morph, block->inside.morph)};
    while (morph == 0.0f && ++level < mrn_pyramid_get_top(frame->ground))
        morph = find_split(frame, level + 1, x, y);
    return (MrnDetail){1 << level, morph};
}

static void visit(NodeChoice *choice, int level, int x, int y, float morph)
{
    const MrnLodFrame *frame = choice->frame;
    float error = 0.0f;
    if (!mrn_terrain_has_cell(frame->terrain, x, y))
        return;
    if (!mrn_lod_sees(frame, &choice->frustum, box_of(frame, level, x, y, &error)))
        return;
    int size = MRN_NODE_CELLS << level;
    float split = find_split(frame, level, x, y);
    if (split == 0.0f) {
        MrnBlock block = {x, y, size, {1 << level, morph}};
        for (int edge = 0; edge < MRN_N_SIDES; edge++)
            block.edges[edge] = find_edge(frame, &block, level, edge);
        g_array_append_val(choice->chosen, block);
        return;
    }
    /* Nearest first, so that hidden ground fails the depth test. */
    const MrnLens *lens = frame->lens;
    int half = size / 2;
    int nearest = (lens->pose.eye[0] > (x + half) * lens->spacing[0]) |
                  (lens->pose.eye[1] > (y + half) * lens->spacing[1]) << 1;
    for (int i = 0; i < 4; i++)
        visit(choice, level - 1, x + ((i ^ nearest) & 1) * half, y + ((i ^ nearest) >> 1) * half, split);
}

static void update(void *state, MrnLodFrame *frame)
{
    g_autoptr(GArray) chosen = g_array_new(FALSE, FALSE, sizeof(MrnBlock));
    NodeChoice choice = {frame, mrn_lod_get_frustum(frame), chosen};
    visit(&choice, mrn_pyramid_get_top(frame->ground), 0, 0, 1.0f);
    mrn_blocks_show(state, frame, chosen);
}

const MrnLodMethod mrn_lod_quadtree = {
    .create = mrn_blocks_create,
    .destroy = mrn_blocks_destroy,
    .update = update,
    .draw = mrn_blocks_draw,
    .fills_raster = true,
};

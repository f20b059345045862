/* Fixed patches, each at its own level (de Boer, "Fast Terrain Rendering Using Geometrical MipMapping",
 * 2000). */
#include "render/lod/blocks.h"

#define SMALLEST_PATCH 32
#define LARGEST_PATCH 256
/* Patches grow with the terrain until there are no more than this many along its longer side. */
#define MOST_ACROSS 64

typedef struct {
    const MrnLodFrame *frame;
    int size, across;
    int *steps; /* of each patch; 0 until it is asked for */
} PatchChoice;

static int get_step(PatchChoice *choice, int x, int y)
{
    int *step = &choice->steps[y / choice->size * choice->across + x / choice->size];
    if (*step)
        return *step;
    const MrnLodFrame *frame = choice->frame;
    MrnBox box = mrn_box_of_ground(frame->ground, mrn_terrain_square(frame->terrain, x, y, choice->size));
    int level = MIN(g_bit_nth_msf(choice->size, -1), mrn_pyramid_get_top(frame->ground));
    for (; level > 0; level--) {
        float error = mrn_pyramid_measure_level(frame->ground, level, box.rect).error;
        if (mrn_lod_rate(frame, box, (float)(1 << level), error) <= 1.0f)
            break;
    }
    return *step = 1 << level;
}

static MrnBlock make_block(PatchChoice *choice, int x, int y)
{
    MrnBlock block = {x, y, choice->size, {get_step(choice, x, y), 1.0f}};
    for (int edge = 0; edge < MRN_N_SIDES; edge++) {
        mrn_block_find_neighbour(&block, edge, &x, &y);
        int beyond = mrn_terrain_has_cell(choice->frame->terrain, x, y) ? get_step(choice, x, y) : 1;
        block.edges[edge] = (MrnDetail){MAX(block.inside.step, beyond), 1.0f};
    }
    return block;
}

static void update(void *state, MrnLodFrame *frame)
{
    const MrnTerrain *terrain = frame->terrain;
    int size = SMALLEST_PATCH;
    while (size < LARGEST_PATCH && size * MOST_ACROSS < MAX(terrain->width, terrain->height) - 1)
        size *= 2;
    int across = (terrain->width - 2) / size + 1, down = (terrain->height - 2) / size + 1;
    g_autofree int *steps = g_new0(int, (size_t)across *down);
    g_autoptr(GArray) chosen = g_array_new(FALSE, FALSE, sizeof(MrnBlock));
    PatchChoice choice = {frame, size, across, steps};
    MrnFrustum frustum = mrn_lod_get_frustum(frame);
    for (int y = 0; y < down * size; y += size) {
        for (int x = 0; x < across * size; x += size) {
            MrnBox box = mrn_box_of_ground(frame->ground, mrn_terrain_square(terrain, x, y, size));
            if (!mrn_lod_sees(frame, &frustum, box))
                continue;
            MrnBlock block = make_block(&choice, x, y);
            g_array_append_val(chosen, block);
        }
    }
    mrn_blocks_show(state, frame, chosen);
}

const MrnLodMethod mrn_lod_patches = {
    .create = mrn_blocks_create,
    .destroy = mrn_blocks_destroy,
    .update = update,
    .draw = mrn_blocks_draw,
    .fills_raster = true,
};

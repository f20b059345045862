#include "render/morph.h"

#include "base/kernel.h"
#include "tiles/store.h"

typedef struct {
    MrnGrid *grid;
    const MrnGrid *other; /* NULL reads as zeros */
    float share;          /* of the other */
} Blend;

MRN_VECTORIZED static void blend_tile(const MrnTilePart *part, void *data)
{
    const Blend *blend = data;
    if (mrn_grid_shares_tile(blend->grid, blend->other, part->column, part->row))
        return;
    const void *other = mrn_grid_get_tile(blend->other, part->column, part->row);
    void *own = mrn_grid_edit_tile(blend->grid, part->column, part->row);
    float share = blend->share;
    if (blend->grid->type == MRN_CELL_FLOAT) {
        float *restrict cells = own;
        for (int i = 0; i < MRN_TILE_CELLS; i++)
            cells[i] += (((const float *)other)[i] - cells[i]) * share;
        return;
    }
    uint8_t *restrict bytes = own;
    size_t count = MRN_TILE_CELLS * blend->grid->cell_bytes;
    for (size_t i = 0; i < count; i++)
        bytes[i] = mrn_round_byte(mrn_mix(bytes[i], ((const uint8_t *)other)[i], share));
}

/* Short of memory, the grid stays that of the nearer terrain. */
static void blend_grid(MrnGrid *grid, const MrnGrid *other, float share)
{
    Blend blend = {grid, other, share};
    uint64_t bytes = mrn_grid_unshared_bytes(grid, other) + mrn_grid_unshared_bytes(other, grid);
    if (bytes > 0 && mrn_store_check_room(bytes, NULL))
        mrn_grid_each_tile(grid, mrn_grid_difference(grid, other), blend_tile, &blend, NULL, NULL);
}

static void blend_color(MrnTerrain *terrain, const MrnTerrain *other, float share)
{
    float own_balance = terrain->color ? terrain->color_balance : 0.0f;
    terrain->color_balance = mrn_mix(own_balance, other->color ? other->color_balance : 0.0f, share);
    if (!terrain->color)
        terrain->color = mrn_grid_copy(other->color);
    else if (other->color && other->color->width == terrain->color->width &&
             other->color->height == terrain->color->height)
        blend_grid(terrain->color, other->color, share);
}

MrnTerrain *mrn_terrain_morph(const MrnTerrain *from, const MrnTerrain *to, double amount)
{
    MrnTerrain *terrain = mrn_terrain_copy(amount < 0.5 ? from : to);
    const MrnTerrain *other = amount < 0.5 ? to : from;
    float share = (float)fmin(amount, 1.0 - amount);
    if (share <= 0.0f)
        return terrain;
    blend_grid(terrain->heights, other->heights, share);
    blend_color(terrain, other, share);
    for (int i = terrain->n_materials; i < other->n_materials; i++) {
        MrnMaterial *added = &terrain->materials[terrain->n_materials++];
        *added = mrn_material_copy(&other->materials[i]);
        added->has_rule = false;
        mrn_grid_replace(&added->painted, mrn_grid_new(terrain->width, terrain->height, MRN_CELL_BYTE));
    }
    for (int i = 0; i < terrain->n_materials; i++)
        blend_grid(terrain->materials[i].painted, i < other->n_materials ? other->materials[i].painted : NULL,
                   share);
    return terrain;
}

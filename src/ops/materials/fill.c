#include "ops/operation.h"

#include "terrain/layers/coat.h"
#include "terrain/weights.h"
#include "tiles/store.h"

typedef struct {
    int material;
    float strength;
} Fill;

static void fill_tile(MrnTerrain *terrain, const MrnTerrain *before, const MrnTilePart *part, float *passed,
                      void *data)
{
    const Fill fill = *(const Fill *)data;
    for (int i = 0; i < MRN_TILE_CELLS; i++)
        passed[i] *= fill.strength;
    mrn_weights_paint(terrain, before, part, fill.material, passed);
    MrnCoat coat = mrn_coat_get_chosen(terrain);
    for (int material = 0; material < terrain->n_materials; material++)
        mrn_grid_trim_tile(coat.painted[material], part->column, part->row);
}

static bool apply(const MrnOperation *operation, MrnTerrain *terrain, MrnProgress *progress, GError **error)
{
    Fill fill = {.material = -1, .strength = (float)mrn_operation_get_number(operation, "strength")};
    uint64_t bytes = mrn_grid_full_bytes(terrain->width, terrain->height, MRN_CELL_BYTE);
    for (int material = 0; material < terrain->n_materials; material++)
        bytes += mrn_grid_unshared_bytes(mrn_coat_get_chosen(terrain).painted[material], NULL);
    return (!mrn_operation_has(operation, "material") ||
            mrn_operation_get_material(operation, "material", terrain, &fill.material, error)) &&
           mrn_store_check_room(bytes, error) &&
           mrn_operation_cover(operation, terrain, fill_tile, &fill, progress, error);
}

static const MrnParameter parameters[] = {
    {.name = "material",
     .label = N_("Material"),
     .help = N_("The material to paint"),
     .type = MRN_TYPE_MATERIAL},
    {.name = "strength",
     .label = N_("Strength"),
     .help = N_("How far one pass goes"),
     .type = MRN_TYPE_NUMBER,
     .unit = MRN_UNIT_FRACTION,
     .min = 0,
     .max = 1,
     .fallback = "1"},
    {0},
};

const MrnOperationType mrn_operation_fill = {
    .name = "fill",
    .label = N_("Fill"),
    .summary = N_("Paints a material wherever the masks allow."),
    .group = MRN_GROUP_MATERIAL,
    .flags = MRN_OPERATION_MASKED | MRN_OPERATION_SWEEPS,
    .changes = MRN_CHANGE_WEIGHTS,
    .reach = MRN_REACH_POINT,
    .parameters = parameters,
    .apply = apply,
};

const MrnOperationType mrn_operation_clear_paint = {
    .name = "clear-paint",
    .label = N_("Clear Paint"),
    .summary = N_("Takes paint away wherever the masks allow, and uncovers the rules."),
    .group = MRN_GROUP_MATERIAL,
    .flags = MRN_OPERATION_MASKED | MRN_OPERATION_SWEEPS,
    .changes = MRN_CHANGE_WEIGHTS,
    .reach = MRN_REACH_POINT,
    .parameters = parameters + 1,
    .apply = apply,
};

#include "ops/operation.h"

#include "base/kernel.h"
#include "base/memory.h"

enum {
    MODE_ALL,
    MODE_NONE,
    MODE_INVERT
};

typedef struct {
    MrnGrid *selection;
    const MrnTerrain *before;
    MrnMask mask;
    int mode;
} Pass;

static void change_tile(const MrnTilePart *part, void *data)
{
    const Pass *pass = data;
    g_autofree float *passed = g_new(float, MRN_TILE_CELLS);
    size_t count = mrn_mask_evaluate_tile(&pass->mask, pass->before, part->rect, passed);
    uint8_t *cells = mrn_grid_edit_tile(pass->selection, part->column, part->row);
    for (size_t i = 0; i < count; i++) {
        int target = pass->mode == MODE_INVERT ? 255 - cells[i] : pass->mode == MODE_ALL ? 255 : 0;
        cells[i] = mrn_round_byte(mrn_mix(cells[i], (float)target, passed[i]));
    }
    mrn_grid_trim_tile(pass->selection, part->column, part->row);
}

static bool apply(const MrnOperation *operation, MrnTerrain *terrain, MrnProgress *progress, GError **error)
{
    g_autoptr(MrnTerrain) before = mrn_terrain_copy(terrain);
    Pass pass = {terrain->planes[MRN_PLANE_SELECTION], before,
                 .mode = mrn_operation_get_int(operation, "mode")};
    return mrn_operation_get_mask(operation, terrain, &pass.mask, error) &&
           mrn_memory_check(mrn_grid_full_bytes(terrain->width, terrain->height, MRN_CELL_BYTE), error) &&
           mrn_grid_each_tile(before->heights, mrn_terrain_bounds(before), change_tile, &pass, progress,
                              error);
}

static const MrnChoice modes[] = {{"all", N_("All")}, {"none", N_("None")}, {"invert", N_("Invert")}, {0}};

static const MrnParameter parameters[] = {
    {.name = "mode",
     .label = N_("Mode"),
     .help = N_("What to select"),
     .type = MRN_TYPE_CHOICE,
     .fallback = "all",
     .choices = modes},
    {0},
};

const MrnOperationType mrn_operation_selection = {
    .name = "selection",
    .label = N_("Selection"),
    .summary = N_("Selects, deselects or inverts wherever the masks allow."),
    .group = MRN_GROUP_DOCUMENT,
    .flags = MRN_OPERATION_MASKED | MRN_OPERATION_SWEEPS,
    .parameters = parameters,
    .apply = apply,
};

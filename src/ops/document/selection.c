#include "ops/operation.h"

#include "base/kernel.h"
#include "tiles/store.h"

enum {
    MODE_ALL,
    MODE_NONE,
    MODE_INVERT
};

static void change_tile(MrnTerrain *terrain, const MrnTerrain *before, const MrnTilePart *part, float *passed,
                        void *data)
{
    int mode = *(const int *)data;
    uint8_t *cells = mrn_grid_edit_tile(terrain->planes[MRN_PLANE_SELECTION], part->column, part->row);
    for (int i = 0; i < MRN_TILE_CELLS; i++) {
        int target = mode == MODE_INVERT ? 255 - cells[i] : mode == MODE_ALL ? 255 : 0;
        cells[i] = mrn_round_byte(mrn_mix(cells[i], (float)target, passed[i]));
    }
    mrn_grid_trim_tile(terrain->planes[MRN_PLANE_SELECTION], part->column, part->row);
}

static bool apply(const MrnOperation *operation, MrnTerrain *terrain, MrnProgress *progress, GError **error)
{
    int mode = mrn_operation_get_int(operation, "mode");
    return mrn_store_check_room(mrn_grid_full_bytes(terrain->width, terrain->height, MRN_CELL_BYTE), error) &&
           mrn_operation_cover(operation, terrain, change_tile, &mode, progress, error);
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
    .changes = MRN_CHANGE_SELECTION,
    .reach = MRN_REACH_POINT,
    .parameters = parameters,
    .apply = apply,
};

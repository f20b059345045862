#include "ops/nature/field.h"
#include "ops/nature/parameters.h"
#include "ops/nature/water/lakes.h"

static bool apply(const MrnOperation *operation, MrnTerrain *terrain, MrnProgress *progress, GError **error)
{
    g_auto(MrnField) heights = mrn_field_from_grid(terrain->heights);
    g_autoptr(MrnDrainage) drainage =
        mrn_drainage_new(terrain->width, terrain->height, terrain->spacing_x, terrain->spacing_y);
    float shore = nextafterf((float)mrn_operation_get_number_or(operation, "sea-level", -INFINITY), INFINITY);
    mrn_drainage_route(drainage, heights.cells, shore, 0, 0);
    if (!mrn_lakes_connect(drainage, heights.cells, progress, error))
        return false;
    mrn_lakes_fill(drainage, heights.cells,
                   (float)tan(mrn_operation_get_number(operation, "fall") / MRN_DEGREES_PER_RADIAN));
    mrn_grid_replace(&terrain->heights, mrn_field_to_grid(&heights));
    return true;
}

static const MrnParameter parameters[] = {
    {.name = "fall",
     .label = N_("Fall"),
     .help = N_("The slope of the filled ground towards its outlet"),
     .type = MRN_TYPE_NUMBER,
     .unit = MRN_UNIT_DEGREES,
     .min = 0,
     .max = 10,
     .fallback = "0",
     .slider = {.min = 0, .max = 1}},
    MRN_SEA_LEVEL_PARAMETER,
    {0},
};

const MrnOperationType mrn_operation_fill_pits = {
    .name = "fill-pits",
    .label = N_("Fill Pits"),
    .summary = N_("Fills every hollow up to where it overflows."),
    .group = MRN_GROUP_FILTER,
    .flags = MRN_OPERATION_MASKED,
    .changes = MRN_CHANGE_HEIGHTS,
    .reach = MRN_REACH_WHOLE,
    .working_bytes = MRN_DRAINAGE_BYTES_PER_CELL + 2 * sizeof(float),
    .parameters = parameters,
    .apply = apply,
};

#include "ops/nature/landform.h"
#include "ops/nature/parameters.h"

const MrnChoice mrn_landform_choices[] = {{"mountains", N_("Mountains")},
                                          {"hills", N_("Hills")},
                                          {"island", N_("Island")},
                                          {"canyon", N_("Canyon")},
                                          {"dunes", N_("Dunes")},
                                          {"plains", N_("Plains")},
                                          {0}};

/* Half the terrain, or more where the range is so high that the slopes would be walls. */
static double usual_size(const MrnTerrain *terrain, MrnSpan span)
{
    double extent = mrn_terrain_longer_extent(terrain);
    return CLAMP(5.0 * (span.high - span.low), 0.5 * extent, extent);
}

static bool apply(const MrnOperation *operation, MrnTerrain *terrain, MrnProgress *progress, GError **error)
{
    MrnSpan span = mrn_operation_get_span(operation, "heights", terrain);
    MrnLandform landform = {
        .kind = (MrnLandformKind)mrn_operation_get_int(operation, "kind"),
        .seed = (uint32_t)mrn_operation_get_int(operation, "seed"),
        .size = mrn_operation_get_number_or(operation, "size", usual_size(terrain, span)),
        .detail = mrn_operation_get_number(operation, "detail"),
        .warp = mrn_operation_get_number(operation, "warp"),
        .low = span.low,
        .high = span.high,
    };
    if (!mrn_operation_has(operation, "heights"))
        landform.high = MIN(span.high, span.low + mrn_landform_natural_relief(landform.kind, landform.size));
    MrnGrid *heights = mrn_landform_generate(&landform, terrain, progress, error);
    if (!heights)
        return false;
    mrn_grid_replace(&terrain->heights, heights);

    /* What an earlier erosion left belongs to ground that is gone. */
    for (MrnPlane plane = MRN_PLANE_FLOW; plane <= MRN_PLANE_SEDIMENT; plane++)
        mrn_grid_replace(&terrain->planes[plane],
                         mrn_grid_new(terrain->width, terrain->height, MRN_CELL_BYTE));
    return true;
}

static const MrnParameter parameters[] = {
    {.name = "kind",
     .label = N_("Kind"),
     .help = N_("The kind of landscape"),
     .type = MRN_TYPE_CHOICE,
     .fallback = "mountains",
     .choices = mrn_landform_choices},
    MRN_SEED_PARAMETER,
    {.name = "size",
     .label = N_("Feature size"),
     .help = N_("The width of the largest forms"),
     .type = MRN_TYPE_NUMBER,
     .unit = MRN_UNIT_METRES,
     .min = 1e-3,
     .max = MRN_MAX_METRES,
     .optional = true,
     .slider = {.min = 0.05, .max = 2, .start = 0.5, .scale = MRN_SCALE_EXTENT, .logarithmic = true}},
    MRN_FRACTION_PARAMETER("detail", N_("Detail"), N_("From smooth to rugged"), "0.5"),
    MRN_FRACTION_PARAMETER("warp", N_("Warp"), N_("From straight to swirling"), "0.5"),
    MRN_HEIGHTS_PARAMETER("heights", N_("Heights"),
                          N_("The heights to fill; otherwise as much of the height range as suits the kind"),
                          false),
    {0},
};

const MrnOperationType mrn_operation_generate = {
    .name = "generate",
    .label = N_("Generate"),
    .summary = N_("Replaces the ground with a landscape."),
    .group = MRN_GROUP_GENERATE,
    .flags = MRN_OPERATION_MASKED | MRN_OPERATION_REPLACES_TRACES,
    .changes = MRN_CHANGE_HEIGHTS | MRN_CHANGE_TRACES,
    .reach = MRN_REACH_POINT,
    .parameters = parameters,
    .apply = apply,
};

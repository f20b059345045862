#include "base/number.h"
#include "ops/nature/landform.h"
#include "ops/nature/parameters.h"

const MrnChoice mrn_landform_choices[] = {{"mountains", N_("Mountains")},
                                          {"hills", N_("Hills")},
                                          {"island", N_("Island")},
                                          {"canyon", N_("Canyon")},
                                          {"dunes", N_("Dunes")},
                                          {"plains", N_("Plains")},
                                          {0}};

/* Half the landscape, or more where the range is so high that the slopes would be walls. */
static double usual_size(const MrnLandform *landform)
{
    double extent = MAX(landform->extent_x, landform->extent_y);
    return CLAMP(5.0 * (landform->high - landform->low), 0.5 * extent, extent);
}

/* Lays the landscape out over the corners that `frame` gives. `inverse` is room for what it then points to.
 */
static bool lay_out(MrnLandform *landform, const MrnOperation *operation, const MrnTerrain *terrain,
                    double inverse[6], GError **error)
{
    const MrnValue *frame = mrn_operation_get(operation, "frame");
    landform->extent_x = mrn_terrain_extent_x(terrain);
    landform->extent_y = mrn_terrain_extent_y(terrain);
    if (!frame->text)
        return true;
    MrnPathPoint corner = mrn_path_get_point(frame, 0), east = corner, south = corner;
    if (mrn_path_get_length(frame) == 3) {
        east = mrn_path_get_point(frame, 1);
        south = mrn_path_get_point(frame, 2);
    }
    if (corner.x == 0.0 && corner.y == 0.0 && east.y == 0.0 && south.x == 0.0 &&
        mrn_terrain_has_extent(terrain, east.x, south.y))
        return true;
    const double transform[] = {corner.x, east.x - corner.x, south.x - corner.x,
                                corner.y, east.y - corner.y, south.y - corner.y};
    landform->extent_x = hypot(transform[1], transform[4]);
    landform->extent_y = hypot(transform[2], transform[5]);
    landform->frame = inverse;
    return mrn_transform_invert(transform, inverse) ||
           mrn_fail(error, MRN_ERROR_INVALID, _("the frame needs three corners that are not in one line"));
}

static bool anchor(MrnOperation *operation, const MrnTerrain *terrain, GError **error)
{
    g_autofree char *corners =
        g_strdup_printf("0,0;%s,0;0,%s", mrn_number_text(mrn_terrain_extent_x(terrain)).text,
                        mrn_number_text(mrn_terrain_extent_y(terrain)).text);
    if (!mrn_operation_has(operation, "frame"))
        return mrn_operation_set(operation, "frame", corners, error);
    return lay_out(&(MrnLandform){0}, operation, terrain, (double[6]){0}, error);
}

/* `inverse` is as for lay_out(). */
static bool describe(MrnLandform *landform, const MrnOperation *operation, const MrnTerrain *terrain,
                     double inverse[6], GError **error)
{
    MrnSpan span = mrn_operation_get_span(operation, "heights", terrain);
    *landform = (MrnLandform){
        .kind = (MrnLandformKind)mrn_operation_get_int(operation, "kind"),
        .seed = (uint32_t)mrn_operation_get_int(operation, "seed"),
        .detail = mrn_operation_get_number(operation, "detail"),
        .warp = mrn_operation_get_number(operation, "warp"),
        .low = span.low,
        .high = span.high,
    };
    if (!lay_out(landform, operation, terrain, inverse, error))
        return false;
    landform->size = mrn_operation_get_number_or(operation, "size", usual_size(landform));
    if (!mrn_operation_has(operation, "heights"))
        landform->high =
            MIN(span.high, span.low + mrn_landform_natural_relief(landform->kind, landform->size));
    return true;
}

static void pin(MrnOperation *operation, const MrnTerrain *terrain)
{
    MrnLandform landform;
    if (!describe(&landform, operation, terrain, (double[6]){0}, NULL))
        return;
    g_autofree char *heights = mrn_numbers_dup_pair(landform.low, ':', landform.high);
    mrn_operation_set(operation, "heights", heights, NULL);
    mrn_operation_set_number(operation, "size", landform.size, NULL);
}

static bool apply(const MrnOperation *operation, MrnTerrain *terrain, MrnProgress *progress, GError **error)
{
    MrnLandform landform;
    double inverse[6];
    if (!describe(&landform, operation, terrain, inverse, error))
        return false;
    MrnGrid *heights = mrn_landform_generate(&landform, terrain, mrn_operation_get_area(operation, terrain),
                                             progress, error);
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
    {.name = "frame",
     .label = N_("Frame"),
     .help = N_("Where its north-west, north-east and south-west corners lie; on the terrain’s by default"),
     .type = MRN_TYPE_PATH,
     .optional = true},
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
    .anchor = anchor,
    .pin = pin,
    .parameters = parameters,
    .apply = apply,
};

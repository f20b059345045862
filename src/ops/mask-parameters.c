/* The parameters that say where an operation acts, and the mask that they stand for. */
#include "ops/operation.h"

#include "base/number.h"

#include <math.h>

/* Patches of noise across the terrain, unless `noise-size` says otherwise. */
#define NOISE_PATCHES 24.0

const MrnParameter mrn_mask_parameters[] = {
    {.name = "slope",
     .label = N_("Slope"),
     .help = N_("Only where the slope is in this range"),
     .type = MRN_TYPE_RANGE,
     .unit = MRN_UNIT_DEGREES,
     .min = 0,
     .max = 90,
     .optional = true},
    {.name = "elevation",
     .label = N_("Elevation"),
     .help = N_("Only where the height is in this range"),
     .type = MRN_TYPE_RANGE,
     .unit = MRN_UNIT_METRES,
     .min = -MRN_MAX_METRES,
     .max = MRN_MAX_METRES,
     .optional = true,
     .slider = {.min = 0, .max = 1, .scale = MRN_SCALE_HEIGHT}},
    {.name = "curvature",
     .label = N_("Curvature"),
     .help = N_("Only where the ground bends so: ridges above 0, hollows below"),
     .type = MRN_TYPE_RANGE,
     .unit = MRN_UNIT_DEGREES,
     .min = -90,
     .max = 90,
     .optional = true,
     .slider = {.min = -30, .max = 30}},
    {.name = "noise",
     .label = N_("Noise"),
     .help = N_("Only in patches"),
     .type = MRN_TYPE_RANGE,
     .unit = MRN_UNIT_FRACTION,
     .min = 0,
     .max = 1,
     .optional = true},
    {.name = "flow",
     .label = N_("Flow"),
     .help = N_("Only where the last erosion left this much"),
     .type = MRN_TYPE_RANGE,
     .unit = MRN_UNIT_FRACTION,
     .min = 0,
     .max = 1,
     .optional = true},
    {.name = "wear",
     .label = N_("Wear"),
     .help = N_("Only where the last erosion left this much"),
     .type = MRN_TYPE_RANGE,
     .unit = MRN_UNIT_FRACTION,
     .min = 0,
     .max = 1,
     .optional = true},
    {.name = "sediment",
     .label = N_("Sediment"),
     .help = N_("Only where the last erosion left this much"),
     .type = MRN_TYPE_RANGE,
     .unit = MRN_UNIT_FRACTION,
     .min = 0,
     .max = 1,
     .optional = true},
    {.name = "on-material",
     .label = N_("On material"),
     .help = N_("Only on this material"),
     .type = MRN_TYPE_MATERIAL,
     .optional = true},
    {.name = "selection",
     .label = N_("In selection"),
     .help = N_("Only in the painted selection"),
     .type = MRN_TYPE_BOOLEAN,
     .fallback = "false"},
    {.name = "feather",
     .label = N_("Feather"),
     .help = N_("How gently the ranges fade out"),
     .type = MRN_TYPE_NUMBER,
     .unit = MRN_UNIT_FRACTION,
     .min = 0,
     .max = 1,
     .fallback = "0"},
    {.name = "roughness",
     .label = N_("Roughness"),
     .help = N_("How far noise frays the feathered edges"),
     .type = MRN_TYPE_NUMBER,
     .unit = MRN_UNIT_FRACTION,
     .min = 0,
     .max = 1,
     .fallback = "0"},
    {.name = "noise-size",
     .label = N_("Patch size"),
     .help = N_("The width of a patch of noise"),
     .type = MRN_TYPE_NUMBER,
     .unit = MRN_UNIT_METRES,
     .min = 1e-3,
     .max = MRN_MAX_METRES,
     .optional = true,
     .slider = {.min = 0.002,
                .max = 0.5,
                .start = 1 / NOISE_PATCHES,
                .scale = MRN_SCALE_EXTENT,
                .logarithmic = true}},
    {0},
};

/* The width of a measure's fade at feather=1. */
static double full_feather(MrnMeasure measure, const MrnTerrain *terrain)
{
    switch (measure) {
    case MRN_MEASURE_SLOPE:
        return 25.0;
    case MRN_MEASURE_ELEVATION:
        return 0.25 * (terrain->range_max - terrain->range_min);
    case MRN_MEASURE_CURVATURE:
        return 10.0;
    default:
        return 0.4;
    }
}

/* An operation's own parameter hides the mask parameter of the same name. */
static const MrnValue *find_value(const MrnOperation *operation, const char *name)
{
    const MrnParameter *taken = mrn_operation_find_parameter(operation, name);
    for (const MrnParameter *shared = mrn_mask_parameters; shared->name; shared++)
        if (shared == taken && mrn_operation_has(operation, name))
            return mrn_operation_get(operation, name);
    return NULL;
}

static double find_number(const MrnOperation *operation, const char *name, double otherwise)
{
    const MrnValue *value = find_value(operation, name);
    return value ? value->numbers[0] : otherwise;
}

bool mrn_operation_get_mask(const MrnOperation *operation, const MrnTerrain *terrain, MrnMask *mask,
                            GError **error)
{
    *mask = (MrnMask){
        .noise_size =
            (float)find_number(operation, "noise-size", mrn_terrain_longer_extent(terrain) / NOISE_PATCHES),
        .roughness = (float)find_number(operation, "roughness", 0.0),
        .selection = find_number(operation, "selection", 0.0) != 0.0,
    };
    double feather = find_number(operation, "feather", 0.0);
    for (int measure = 0; measure < MRN_N_MEASURES; measure++) {
        const MrnValue *range = find_value(operation, mrn_measure_name(measure));
        if (range)
            mask->bands[measure] = (MrnBand){true, (float)range->numbers[0], (float)range->numbers[1],
                                             (float)(feather * full_feather(measure, terrain))};
    }
    int material = -1;
    if (find_value(operation, "on-material") &&
        !mrn_operation_get_material(operation, "on-material", terrain, &material, error))
        return false;
    mask->material = material + 1;
    return true;
}

/* A float as a person would have typed it. */
static MrnNumberText float_text(double value)
{
    MrnNumberText number;
    g_ascii_formatd(number.text, sizeof number.text, "%.6g", value);
    return number;
}

void mrn_operation_set_mask(MrnOperation *operation, const MrnTerrain *terrain, const MrnMask *mask)
{
    for (const MrnParameter *shared = mrn_mask_parameters; shared->name; shared++)
        mrn_operation_set(operation, shared->name, NULL, NULL);
    for (int measure = MRN_N_MEASURES - 1; measure >= 0; measure--) {
        MrnBand band = mask->bands[measure];
        if (!band.active)
            continue;
        g_autofree char *range =
            g_strdup_printf("%s:%s", float_text(band.min).text, float_text(band.max).text);
        mrn_operation_set(operation, mrn_measure_name(measure), range, NULL);
        mrn_operation_set(operation, "feather",
                          float_text(MIN(band.feather / full_feather(measure, terrain), 1.0)).text, NULL);
    }
    mrn_operation_set(operation, "roughness", float_text(mask->roughness).text, NULL);
    mrn_operation_set(operation, "noise-size", float_text(mask->noise_size).text, NULL);
    mrn_operation_set(operation, "selection", mask->selection ? "true" : "false", NULL);
    if (mask->material)
        mrn_operation_set_number(operation, "on-material", mask->material, NULL);
}

#include "ops/nature/detail/amplification.h"
#include "ops/nature/detail/detection.h"
#include "ops/nature/parameters.h"

static bool apply(const MrnOperation *operation, MrnTerrain *terrain, MrnProgress *progress, GError **error)
{
    double from = mrn_operation_get_number_or(operation, "from", 0);
    MrnSurveySpacing survey = from > 0 ? (MrnSurveySpacing){from, from}
                                       : mrn_detect_survey_spacing(terrain, mrn_terrain_bounds(terrain));
    MrnAmplification settings = {
        .spacing_x = terrain->spacing_x,
        .spacing_y = terrain->spacing_y,
        .from_x = survey.x,
        .from_y = survey.y,
        .amount = mrn_operation_get_number(operation, "amount"),
        .seed = (uint32_t)mrn_operation_get_int(operation, "seed"),
    };
    g_auto(MrnField) heights = mrn_field_from_grid(terrain->heights);
    if (!mrn_amplify(&settings, &heights, progress, error))
        return false;
    mrn_grid_replace(&terrain->heights, mrn_field_to_grid(&heights));
    return true;
}

static const MrnParameter parameters[] = {
    MRN_SURVEY_PARAMETER(N_("How far apart the samples of the source were; otherwise found from the ground")),
    MRN_RUGGEDNESS_PARAMETER,
    MRN_SEED_PARAMETER,
    {0},
};

const MrnOperationType mrn_operation_amplify = {
    .name = "amplify",
    .label = N_("Amplify"),
    .summary = N_("Invents the gullies and spurs that a coarse survey could not see."),
    .group = MRN_GROUP_ERODE,
    .flags = MRN_OPERATION_MASKED,
    .changes = MRN_CHANGE_HEIGHTS,
    .reach = MRN_REACH_WHOLE,
    .working_bytes = MRN_AMPLIFICATION_BYTES_PER_SAMPLE,
    .parameters = parameters,
    .apply = apply,
};

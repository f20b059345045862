#include "ops/operation.h"

static bool apply(const MrnOperation *operation, MrnTerrain *terrain, MrnProgress *progress, GError **error)
{
    int index = 0;
    MrnMask rule;
    if (!mrn_operation_get_material(operation, "material", terrain, &index, error) ||
        !mrn_operation_get_mask(operation, terrain, &rule, error))
        return false;
    if (rule.material != 0)
        return mrn_fail(error, MRN_ERROR_INVALID, _("a rule cannot use on-material"));
    terrain->materials[index].has_rule = !mrn_mask_is_open(&rule);
    terrain->materials[index].rule = rule;
    return true;
}

static const MrnParameter parameters[] = {
    {.name = "material",
     .label = N_("Material"),
     .help = N_("The material to change"),
     .type = MRN_TYPE_MATERIAL},
    {0},
};

const MrnOperationType mrn_operation_material_rule = {
    .name = "material-rule",
    .label = N_("Material Rule"),
    .summary = N_(
        "Puts a material wherever the masks allow, now and as the ground changes, under all paint. Without "
        "masks it removes the rule."),
    .group = MRN_GROUP_MATERIAL,
    .flags = MRN_OPERATION_MASKED,
    .parameters = parameters,
    .apply = apply,
};

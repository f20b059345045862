/* Adding, choosing, changing, reordering and removing edit layers. */
#include "ops/layers/named-layer.h"
#include "terrain/layers/layers.h"

static bool add(const MrnOperation *operation, MrnTerrain *terrain, MrnProgress *progress, GError **error)
{
    if (!mrn_named_layer_add(operation, terrain, "Layer", MRN_LAYER_SCULPT, error))
        return false;
    terrain->active_layer = terrain->n_layers - 1;
    return true;
}

static bool choose(const MrnOperation *operation, MrnTerrain *terrain, MrnProgress *progress, GError **error)
{
    terrain->active_layer = MRN_GROUND_LAYER;
    if (!mrn_operation_has(operation, "name"))
        return true;
    if (!mrn_named_layer_find(operation, terrain, false, &terrain->active_layer, error))
        return false;
    const MrnLayer *layer = &terrain->layers[terrain->active_layer];
    return layer->kind == MRN_LAYER_SCULPT ||
           mrn_fail(error, MRN_ERROR_INVALID, _("the layer “%s” holds a spline"), layer->name);
}

static bool set(const MrnOperation *operation, MrnTerrain *terrain, MrnProgress *progress, GError **error)
{
    int index = 0;
    if (!mrn_named_layer_find(operation, terrain, false, &index, error))
        return false;
    MrnLayer *layer = &terrain->layers[index];
    const char *rename = mrn_operation_get_text(operation, "rename");
    if (rename && !g_str_equal(rename, layer->name)) {
        if (!mrn_named_layer_check_unused(terrain, rename, error))
            return false;
        g_strlcpy(layer->name, rename, sizeof layer->name);
    }
    layer->locked = mrn_operation_get_number_or(operation, "locked", layer->locked) != 0.0;
    bool visible = mrn_operation_get_number_or(operation, "visible", layer->visible) != 0.0;
    float opacity = (float)mrn_operation_get_number_or(operation, "opacity", layer->opacity);
    if (visible == layer->visible && opacity == layer->opacity)
        return true;
    if (!mrn_named_layer_check_memory(layer, error))
        return false;
    layer->visible = visible;
    layer->opacity = opacity;
    mrn_layers_compose_under(terrain, layer);
    return true;
}

static bool move(const MrnOperation *operation, MrnTerrain *terrain, MrnProgress *progress, GError **error)
{
    int index = 0, to = mrn_operation_get_int(operation, "to");
    if (!mrn_named_layer_find(operation, terrain, false, &index, error) ||
        !mrn_named_layer_check_memory(&terrain->layers[index], error))
        return false;
    if (to > terrain->n_layers)
        return mrn_fail(error, MRN_ERROR_INVALID, _("to=%d is past the last place, %d"), to,
                        terrain->n_layers);
    mrn_layers_move(terrain, index, to - 1);
    return true;
}

static bool take_out(const MrnOperation *operation, MrnTerrain *terrain, MrnProgress *progress,
                     GError **error)
{
    int index = 0;
    if (!mrn_named_layer_find(operation, terrain, true, &index, error) ||
        !mrn_named_layer_check_memory(&terrain->layers[index], error))
        return false;
    mrn_layers_remove(terrain, index);
    return true;
}

static const MrnParameter optional_name[] = {
    {.name = "name",
     .label = N_("Name"),
     .help = N_("The layer’s name"),
     .type = MRN_TYPE_TEXT,
     .optional = true},
    {0},
};

static const MrnParameter set_parameters[] = {
    MRN_LAYER_NAME_PARAMETER,
    {.name = "visible",
     .label = N_("Visible"),
     .help = N_("Whether it changes the ground"),
     .type = MRN_TYPE_BOOLEAN,
     .optional = true},
    {.name = "opacity",
     .label = N_("Opacity"),
     .help = N_("How much of its edits show"),
     .type = MRN_TYPE_NUMBER,
     .unit = MRN_UNIT_FRACTION,
     .min = 0,
     .max = 1,
     .optional = true},
    {.name = "locked",
     .label = N_("Locked"),
     .help = N_("Whether it refuses edits"),
     .type = MRN_TYPE_BOOLEAN,
     .optional = true},
    {.name = "rename",
     .label = N_("Name"),
     .help = N_("What it is called"),
     .type = MRN_TYPE_TEXT,
     .optional = true},
    {0},
};

static const MrnParameter move_parameters[] = {
    MRN_LAYER_NAME_PARAMETER,
    {.name = "to",
     .label = N_("Place"),
     .help = N_("The new place, counted from 1"),
     .type = MRN_TYPE_INTEGER,
     .min = 1,
     .max = MRN_MAX_LAYERS},
    {0},
};

static const MrnParameter remove_parameters[] = {
    MRN_LAYER_NAME_PARAMETER,
    {0},
};

const MrnOperationType mrn_operation_layer_add = {
    .name = "layer-add",
    .label = N_("Add Layer"),
    .summary = N_("Adds an edit layer on top, which later height edits go into."),
    .group = MRN_GROUP_LAYER,
    .parameters = optional_name,
    .apply = add,
};

const MrnOperationType mrn_operation_layer_select = {
    .name = "layer-select",
    .label = N_("Choose Layer"),
    .summary = N_("Sends later height edits into a layer or, without a name, into the ground."),
    .group = MRN_GROUP_LAYER,
    .parameters = optional_name,
    .apply = choose,
};

const MrnOperationType mrn_operation_layer_set = {
    .name = "layer-set",
    .label = N_("Change Layer"),
    .summary = N_("Hides, fades, locks or renames a layer."),
    .group = MRN_GROUP_LAYER,
    .parameters = set_parameters,
    .apply = set,
};

const MrnOperationType mrn_operation_layer_move = {
    .name = "layer-move",
    .label = N_("Move Layer"),
    .summary = N_("Reorders the layers; the first is the lowest."),
    .group = MRN_GROUP_LAYER,
    .parameters = move_parameters,
    .apply = move,
};

const MrnOperationType mrn_operation_layer_remove = {
    .name = "layer-remove",
    .label = N_("Remove Layer"),
    .summary = N_("Removes a layer and its edits."),
    .group = MRN_GROUP_LAYER,
    .parameters = remove_parameters,
    .apply = take_out,
};

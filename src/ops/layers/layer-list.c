/* Adding, choosing, changing, reordering and removing edit layers. */
#include "ops/layers/named-layer.h"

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
    {"name", N_("Name"), N_("The layer’s name"), MRN_TYPE_TEXT, .optional = true}, {0}};

static const MrnParameter set_parameters[] = {
    MRN_LAYER_NAME_PARAMETER,
    {"visible", N_("Visible"), N_("Whether it changes the ground"), MRN_TYPE_BOOLEAN, .optional = true},
    {"opacity", N_("Opacity"), N_("How much of its edits show"), MRN_TYPE_NUMBER, MRN_UNIT_FRACTION, 0, 1,
     .optional = true},
    {"locked", N_("Locked"), N_("Whether it refuses edits"), MRN_TYPE_BOOLEAN, .optional = true},
    {"rename", N_("Name"), N_("What it is called"), MRN_TYPE_TEXT, .optional = true},
    {0},
};

static const MrnParameter move_parameters[] = {
    MRN_LAYER_NAME_PARAMETER,
    {"to", N_("Place"), N_("The new place, counted from 1"), MRN_TYPE_INTEGER, MRN_UNIT_NONE, 1,
     MRN_MAX_LAYERS},
    {0},
};

static const MrnParameter remove_parameters[] = {MRN_LAYER_NAME_PARAMETER, {0}};

const MrnOperationType mrn_operation_layer_add = {
    "layer-add",
    N_("Add Layer"),
    N_("Adds an edit layer on top, which later height edits go into."),
    MRN_GROUP_LAYER,
    0,
    optional_name,
    add};

const MrnOperationType mrn_operation_layer_select = {
    "layer-select",
    N_("Choose Layer"),
    N_("Sends later height edits into a layer or, without a name, into the ground."),
    MRN_GROUP_LAYER,
    0,
    optional_name,
    choose};

const MrnOperationType mrn_operation_layer_set = {"layer-set",
                                                  N_("Change Layer"),
                                                  N_("Hides, fades, locks or renames a layer."),
                                                  MRN_GROUP_LAYER,
                                                  0,
                                                  set_parameters,
                                                  set};

const MrnOperationType mrn_operation_layer_move = {"layer-move",
                                                   N_("Move Layer"),
                                                   N_("Reorders the layers; the first is the lowest."),
                                                   MRN_GROUP_LAYER,
                                                   0,
                                                   move_parameters,
                                                   move};

const MrnOperationType mrn_operation_layer_remove = {"layer-remove",
                                                     N_("Remove Layer"),
                                                     N_("Removes a layer and its edits."),
                                                     MRN_GROUP_LAYER,
                                                     0,
                                                     remove_parameters,
                                                     take_out};

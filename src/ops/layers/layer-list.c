/* Adding, choosing, copying, reordering and removing layers. */
#include "ops/layers/named-layer.h"
#include "terrain/layers/layers.h"

/* While a paint layer is chosen, heights still go where they went. */
static bool choose_index(MrnTerrain *terrain, int index, GError **error)
{
    const MrnLayer *layer = index == MRN_GROUND_LAYER ? NULL : &terrain->layers[index];
    terrain->paint_layer = layer && layer->kind == MRN_LAYER_PAINT ? layer->id : 0;
    if (terrain->paint_layer)
        return true;
    terrain->active_layer = index;
    return !layer || mrn_layer_check_sculpted(layer, error);
}

static bool add(const MrnOperation *operation, MrnTerrain *terrain, MrnProgress *progress, GError **error)
{
    MrnLayerKind kind = mrn_operation_get_int(operation, "kind") ? MRN_LAYER_PAINT : MRN_LAYER_SCULPT;
    return mrn_named_layer_add(operation, terrain, "Layer", kind, error) &&
           choose_index(terrain, terrain->n_layers - 1, error);
}

static bool choose(const MrnOperation *operation, MrnTerrain *terrain, MrnProgress *progress, GError **error)
{
    int index = MRN_GROUND_LAYER;
    return (!mrn_operation_has(operation, "name") ||
            mrn_named_layer_find(operation, terrain, false, &index, error)) &&
           choose_index(terrain, index, error);
}

static bool duplicate(const MrnOperation *operation, MrnTerrain *terrain, MrnProgress *progress,
                      GError **error)
{
    int index = 0;
    if (!mrn_named_layer_find(operation, terrain, false, &index, error))
        return false;
    const char *given = mrn_operation_get_text(operation, "as");
    g_autofree char *name =
        given ? g_strdup(given) : mrn_named_layer_dup_unused(terrain, terrain->layers[index].name);
    if (!mrn_named_layer_check_room(terrain, error) || !mrn_named_layer_check_unused(terrain, name, error) ||
        !mrn_named_layer_check_memory(&terrain->layers[index], error))
        return false;
    mrn_layers_duplicate(terrain, index, name);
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

/* clang-format off */
#define OPTIONAL_NAME_PARAMETER \
    {.name = "name", \
     .label = N_("Name"), \
     .help = N_("The layer’s name"), \
     .type = MRN_TYPE_TEXT, \
     .optional = true}
/* clang-format on */

static const MrnParameter select_parameters[] = {
    OPTIONAL_NAME_PARAMETER,
    {0},
};

static const MrnChoice kinds[] = {{"sculpt", N_("Sculpt Layer")}, {"paint", N_("Paint Layer")}, {0}};

static const MrnParameter add_parameters[] = {
    OPTIONAL_NAME_PARAMETER,
    {.name = "kind",
     .label = N_("Kind"),
     .help = N_("For heights, or for paint, tint and holes"),
     .type = MRN_TYPE_CHOICE,
     .fallback = "sculpt",
     .choices = kinds},
    {0},
};

static const MrnParameter duplicate_parameters[] = {
    MRN_LAYER_NAME_PARAMETER,
    {.name = "as",
     .label = N_("Name"),
     .help = N_("What the copy is called"),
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
    .summary = N_("Adds a layer on top, and chooses it for later edits."),
    .group = MRN_GROUP_LAYER,
    .parameters = add_parameters,
    .apply = add,
};

const MrnOperationType mrn_operation_layer_select = {
    .name = "layer-select",
    .label = N_("Choose Layer"),
    .summary = N_("Sends later edits into a sculpt or paint layer or, without a name, into the ground."),
    .group = MRN_GROUP_LAYER,
    .parameters = select_parameters,
    .apply = choose,
};

const MrnOperationType mrn_operation_layer_duplicate = {
    .name = "layer-duplicate",
    .label = N_("Duplicate Layer"),
    .summary = N_("Puts a copy of a layer right above it."),
    .group = MRN_GROUP_LAYER,
    .parameters = duplicate_parameters,
    .apply = duplicate,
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

/* Changing the settings of one layer. */
#include "ops/layers/named-layer.h"
#include "ops/live/evaluate.h"
#include "ops/live/recipe.h"
#include "terrain/layers/cache.h"
#include "terrain/layers/layers.h"
#include "tiles/store.h"

enum {
    MASK_CLEAR,
    MASK_FILL,
    MASK_INVERT,
    MASK_SELECTION
};

static bool rename_layer(const MrnOperation *operation, MrnTerrain *terrain, MrnLayer *layer, GError **error)
{
    const char *name = mrn_operation_get_text(operation, "rename");
    if (!name || g_str_equal(name, layer->name))
        return true;
    if (!mrn_named_layer_check_unused(terrain, name, error))
        return false;
    g_strlcpy(layer->name, name, sizeof layer->name);
    return true;
}

static bool show(const MrnOperation *operation, MrnTerrain *terrain, MrnLayer *layer, GError **error)
{
    bool visible = mrn_operation_get_number_or(operation, "visible", layer->visible) != 0.0;
    float opacity = (float)mrn_operation_get_number_or(operation, "opacity", layer->opacity);
    layer->muted &= !mrn_operation_has(operation, "visible");
    if (visible == layer->visible && opacity == layer->opacity)
        return true;
    if (!mrn_named_layer_check_memory(layer, error))
        return false;
    layer->visible = visible;
    layer->opacity = opacity;
    mrn_layers_compose_under(terrain, layer);
    return true;
}

static bool blend(const MrnOperation *operation, MrnTerrain *terrain, MrnLayer *layer, GError **error)
{
    MrnBlend wanted = (MrnBlend)mrn_operation_get_number_or(operation, "blend", layer->recipe.blend);
    if (wanted == layer->recipe.blend)
        return true;
    if (!mrn_recipe_check_changeable(layer, error))
        return false;
    layer->recipe.blend = wanted;
    mrn_cache_outdate(layer, mrn_terrain_bounds(terrain));
    return true;
}

typedef struct {
    MrnGrid *mask;
    const MrnGrid *inverse; /* NULL for zeros */
} Inverting;

static void invert_tile(const MrnTilePart *part, void *data)
{
    const Inverting *pass = data;
    const uint8_t *inverse = mrn_grid_get_tile(pass->inverse, part->column, part->row);
    uint8_t *cells = mrn_grid_edit_tile(pass->mask, part->column, part->row);
    for (int i = 0; i < MRN_TILE_CELLS; i++)
        cells[i] = (uint8_t)(255 - inverse[i]);
    mrn_grid_trim_tile(pass->mask, part->column, part->row);
}

static bool set_mask(const MrnOperation *operation, MrnTerrain *terrain, MrnLayer *layer, GError **error)
{
    if (!mrn_operation_has(operation, "mask"))
        return true;
    if (layer->locked)
        return mrn_fail(error, MRN_ERROR_INVALID, _("the layer “%s” is locked"), layer->name);
    int how = mrn_operation_get_int(operation, "mask");
    g_autoptr(MrnGrid) earlier = layer->mask;
    layer->mask = mrn_grid_new(terrain->width, terrain->height, MRN_CELL_BYTE);
    const MrnGrid *inverses[] = {
        [MASK_INVERT] = earlier, [MASK_SELECTION] = terrain->planes[MRN_PLANE_SELECTION]};
    if (!mrn_named_layer_check_memory(layer, error) ||
        (how != MASK_CLEAR &&
         (!mrn_store_check_room(mrn_grid_full_bytes(terrain->width, terrain->height, MRN_CELL_BYTE), error) ||
          !mrn_grid_each_tile(earlier, mrn_terrain_bounds(terrain), invert_tile,
                              &(Inverting){layer->mask, inverses[how]}, NULL, error))))
        return false;
    mrn_layers_compose_under(terrain, layer);
    return true;
}

static bool freeze(MrnTerrain *terrain, int index, MrnProgress *progress, GError **error)
{
    const MrnLayer *layer = &terrain->layers[index];
    if (layer->kind != MRN_LAYER_LIVE)
        return mrn_fail(error, MRN_ERROR_INVALID, _("the layer “%s” is not a live layer"), layer->name);
    if (!layer->frozen && !mrn_layer_is_shown(layer))
        return mrn_fail(error, MRN_ERROR_INVALID, _("the layer “%s” is hidden"), layer->name);
    if (!mrn_live_settle_lowest(terrain, index + 1, progress, error))
        return false;
    terrain->layers[index].frozen = true;
    return true;
}

static bool apply(const MrnOperation *operation, MrnTerrain *terrain, MrnProgress *progress, GError **error)
{
    int index = 0;
    if (!mrn_named_layer_find(operation, terrain, false, &index, error))
        return false;
    MrnLayer *layer = &terrain->layers[index];
    bool freezes = mrn_operation_get_number_or(operation, "frozen", 0.0) != 0.0;
    layer->frozen &= freezes || !mrn_operation_has(operation, "frozen");
    layer->locked = mrn_operation_get_number_or(operation, "locked", layer->locked) != 0.0;
    if (mrn_operation_has(operation, "solo") && (mrn_operation_get_int(operation, "solo") || layer->solo))
        mrn_layers_solo(terrain, mrn_operation_get_int(operation, "solo") ? index : -1);
    return rename_layer(operation, terrain, layer, error) && show(operation, terrain, layer, error) &&
           blend(operation, terrain, layer, error) && set_mask(operation, terrain, layer, error) &&
           (!freezes || freeze(terrain, index, progress, error));
}

static const MrnChoice blends[MRN_N_BLENDS + 1] = {{"replace", N_("Replace")},
                                                   {"add", N_("Add")},
                                                   {"highest", N_("Keep the higher")},
                                                   {"lowest", N_("Keep the lower")}};

static const MrnChoice masks[] = {[MASK_CLEAR] = {"clear", N_("Let All Through")},
                                  [MASK_FILL] = {"fill", N_("Hold All Back")},
                                  [MASK_INVERT] = {"invert", N_("Invert")},
                                  [MASK_SELECTION] = {"selection", N_("Let the Selection Through")},
                                  {0}};

static const MrnParameter parameters[] = {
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
    {.name = "blend",
     .label = N_("Blend"),
     .help = N_("How a live layer’s heights meet those under it"),
     .type = MRN_TYPE_CHOICE,
     .optional = true,
     .choices = blends},
    {.name = "frozen",
     .label = N_("Frozen"),
     .help = N_("Whether a live layer keeps its result when the ground under it changes"),
     .type = MRN_TYPE_BOOLEAN,
     .optional = true},
    {.name = "solo",
     .label = N_("Solo"),
     .help = N_("Whether the others are hidden, but for those that a live layer is made from"),
     .type = MRN_TYPE_BOOLEAN,
     .optional = true},
    {.name = "mask",
     .label = N_("Mask"),
     .help = N_("Sets the whole of its painted mask"),
     .type = MRN_TYPE_CHOICE,
     .optional = true,
     .choices = masks},
    {0},
};

const MrnOperationType mrn_operation_layer_set = {
    .name = "layer-set",
    .label = N_("Change Layer"),
    .summary = N_("Hides, fades, locks, renames, blends, freezes or masks a layer."),
    .group = MRN_GROUP_LAYER,
    .parameters = parameters,
    .apply = apply,
};

#include "ops/layers/named-layer.h"

#include "terrain/layers/layers.h"
#include "tiles/store.h"

bool mrn_named_layer_check_memory(const MrnLayer *layer, GError **error)
{
    const MrnLayerCache *cache = &layer->cache;
    return mrn_store_check_room(
        2 * mrn_grid_unshared_bytes(layer->heights, NULL) +
            mrn_grid_unshared_bytes(cache->result[MRN_FORM_HEIGHTS], cache->input[MRN_FORM_HEIGHTS]),
        error);
}

bool mrn_named_layer_find(const MrnOperation *operation, const MrnTerrain *terrain, bool to_change,
                          int *index, GError **error)
{
    const char *name = mrn_operation_get_text(operation, "name");
    *index = mrn_layers_find(terrain, name);
    if (*index < 0)
        return mrn_fail(error, MRN_ERROR_INVALID, _("there is no layer “%s”"), name);
    if (to_change && terrain->layers[*index].locked)
        return mrn_fail(error, MRN_ERROR_INVALID, _("the layer “%s” is locked"), name);
    return true;
}

bool mrn_named_layer_check_unused(const MrnTerrain *terrain, const char *name, GError **error)
{
    return mrn_layers_find(terrain, name) < 0 ||
           mrn_fail(error, MRN_ERROR_INVALID, _("there is already a layer “%s”"), name);
}

char *mrn_named_layer_dup_unused(const MrnTerrain *terrain, const char *stem)
{
    const char *end = NULL;
    g_utf8_validate(stem, (gssize)strnlen(stem, MRN_NAME_SIZE - sizeof " 999"), &end);
    int length = (int)(end - stem);
    for (int number = 1;; number++) {
        g_autofree char *name = g_strdup_printf("%.*s %d", length, stem, number);
        if (mrn_layers_find(terrain, name) < 0)
            return g_steal_pointer(&name);
    }
}

bool mrn_named_layer_check_room(const MrnTerrain *terrain, GError **error)
{
    return terrain->n_layers < MRN_MAX_LAYERS ||
           mrn_fail(error, MRN_ERROR_LIMIT, _("a terrain is limited to %d layers"), MRN_MAX_LAYERS);
}

MrnLayer *mrn_named_layer_add(const MrnOperation *operation, MrnTerrain *terrain, const char *stem,
                              MrnLayerKind kind, GError **error)
{
    const char *given = mrn_operation_get_text(operation, "name");
    g_autofree char *name = given ? g_strdup(given) : mrn_named_layer_dup_unused(terrain, stem);
    return mrn_named_layer_check_room(terrain, error) && mrn_named_layer_check_unused(terrain, name, error)
               ? mrn_layers_add(terrain, name, kind)
               : NULL;
}

/* What the operations on layers and splines share: the parameter `name`. */
#pragma once

#include "ops/operation.h"

/* clang-format off */
#define MRN_LAYER_NAME_PARAMETER \
    {.name = "name", \
     .label = N_("Name"), \
     .help = N_("The layer’s name"), \
     .type = MRN_TYPE_TEXT}
/* clang-format on */

/* The index of the layer that `name` names. With `to_change`, a locked one is refused. */
bool mrn_named_layer_find(const MrnOperation *operation, const MrnTerrain *terrain, bool to_change,
                          int *index, GError **error);

/* Fails if a layer has that name already. */
bool mrn_named_layer_check_unused(const MrnTerrain *terrain, const char *name, GError **error);

/* Fails if the terrain has all the layers that it can hold. */
bool mrn_named_layer_check_room(const MrnTerrain *terrain, GError **error);

/* Adds a layer called `name` or, without one, `stem` and a number. */
MrnLayer *mrn_named_layer_add(const MrnOperation *operation, MrnTerrain *terrain, const char *stem,
                              MrnLayerKind kind, GError **error);

/* `stem` and the first number that makes it the name of no layer. */
char *mrn_named_layer_dup_unused(const MrnTerrain *terrain, const char *stem);

/* Fails unless there is memory to work out the ground under a layer anew. */
bool mrn_named_layer_check_memory(const MrnLayer *layer, GError **error);

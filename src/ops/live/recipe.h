/* The operations that stay in live layers. */
#pragma once

#include "ops/operation.h"

/* Adds the live layer that the operation's `layer` names, or gives that layer this operation instead of its
 * own. The files that it names go into the layer, and are read again only under another name. A
 * position that is left out stays where it was. */
bool mrn_recipe_keep(const MrnOperation *operation, MrnTerrain *terrain, GError **error);

/* Fails, naming the layer, unless it is live, and neither locked nor frozen. */
bool mrn_recipe_check_changeable(const MrnLayer *layer, GError **error);

/* The layer's operation, without `layer`, with its files, and moved with the ground. Fails if the line is
 * damaged or from a later release. */
MrnOperation *mrn_recipe_dup_operation(const MrnLayer *layer, GError **error);

/* Before the spacing or the range changes: keeps the layers from becoming other landscapes for that. */
void mrn_recipe_pin_all(MrnTerrain *terrain);

/* Takes each height of the operation times `factor` plus `offset`, and each difference times `factor`. */
void mrn_recipe_stretch(MrnLayer *layer, double factor, double offset);

/* Keeps the operations on their materials, after those were moved or removed. Fails, naming the layer, if one
 * has lost its material. */
bool mrn_recipe_follow_materials(const MrnTerrain *before, MrnTerrain *after, GError **error);

/* Adding and changing live layers from the window. */
#pragma once

#include "app/tools/toolbox.h"

/* A name for a new layer of that operation. */
char *mrn_live_edit_dup_name(MrnToolbox *toolbox, const MrnOperation *operation);

/* Adds a layer with values that suit the terrain. `file` is for a type that needs one, else NULL. */
void mrn_live_edit_add(MrnToolbox *toolbox, const MrnOperationType *type, const char *file);
/* Runs an operation that has its `layer`, and marks that. It takes `result` as mrn_session_commit() does.
 * Over a layer that hides what is below, it adds one to sculpt on. */
void mrn_live_edit_commit(MrnToolbox *toolbox, const MrnOperation *operation, MrnTerrain *result);

/* The operation that gives a layer its present values; NULL if it is not live, or damaged. */
MrnOperation *mrn_live_edit_dup_operation(const MrnLayer *layer);
/* The parameter that says where a MRN_OPERATION_PLACED operation lies. */
const MrnParameter *mrn_live_edit_get_position(const MrnOperation *operation);

/* Whether a layer's own ground takes the place of that under it at a sample, but for its opacity and its
 * mask. */
bool mrn_live_edit_covers(const MrnLayer *layer, int x, int y);

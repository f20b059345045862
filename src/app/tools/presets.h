/* Saved brush settings: lines of operations in $XDG_CONFIG_HOME/moraine/brush-presets.ini, one group each. */
#pragma once

#include "ops/operation.h"

char **mrn_presets_dup_names(void);
MrnOperation *mrn_presets_load(const char *name, GError **error);
/* A NULL operation removes the preset. */
bool mrn_presets_store(const char *name, const MrnOperation *operation, GError **error);

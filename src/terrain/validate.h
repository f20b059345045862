/* The limits within which every edit must leave a terrain, so that whatever is written can be read again. */
#pragma once

#include "terrain/terrain.h"

/* Fails with MRN_ERROR_LIMIT if an edit that made `after` of `before` took a height beyond MRN_MAX_METRES, in
 * the composite, the ground or a layer, or a setting beyond what a project can hold. Only the tiles that
 * changed are read. Heights that were beyond the limit already may stay there, but not grow. */
bool mrn_terrain_validate_edit(const MrnTerrain *before, const MrnTerrain *after, GError **error);

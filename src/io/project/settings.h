/* All of a terrain but its cells and textures, as the text at the start of a project. */
#pragma once

#include "terrain/terrain.h"

char *mrn_settings_to_text(const MrnTerrain *terrain);

/* A terrain with empty grids. Every value is checked against its limits. */
MrnTerrain *mrn_settings_parse(const char *text, size_t length, GError **error);

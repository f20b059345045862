/* A picture as a material's own texture. */
#pragma once

#include "base/error.h"

/* In the layout of MrnMaterial's `texture`. The relief is the picture's alpha where that varies, and its
 * brightness otherwise. */
GBytes *mrn_texture_load(const char *path, GError **error);

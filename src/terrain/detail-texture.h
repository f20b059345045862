/* What a material looks like from close by. */
#pragma once

#include "terrain/material.h"

/* The user's own texture, or else the generated pattern: MRN_TEXTURE_SIZE² pixels of untinted sRGB that
 * tile, with the relief in a fourth byte. A pattern is generated once. Any thread may call this. */
GBytes *mrn_material_dup_texture(const MrnMaterial *material);

/* What the material looks like from afar, tint included: sRGB from 0 to 1. */
void mrn_material_average_color(const MrnMaterial *material, float srgb[3]);

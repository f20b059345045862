/* Pictures of the ground's surface whose pixels need not be its samples. `texels` places them. */
#pragma once

#include "io/presets/folder.h"

/* The ground's unlit colour. */
void mrn_preset_add_baked_color(MrnPresetFolder *folder, const char *name, MrnTexels texels);

/* "weight_1.png" and so on, in grey. */
void mrn_preset_add_placed_weights(MrnPresetFolder *folder, MrnTexels texels);

/* One row of RGB with hard edges: the colour in `keys` (0xRRGGBB) of the strongest material. */
void mrn_preset_read_keys(const MrnPresetFolder *folder, const MrnTexels *texels, int row,
                          const uint32_t *keys, uint8_t *pixels);

/* The side of a texture with some pixels for each of `samples`, as far as graphics cards allow. */
int mrn_preset_choose_texture_side(int samples);

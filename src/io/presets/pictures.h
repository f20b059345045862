/* The pictures that several presets have in common. */
#pragma once

#include "io/presets/folder.h"

/* 16 bits from the folder's `min` to its `max`. */
void mrn_preset_add_heights(MrnPresetFolder *folder, const char *name, bool south_first);

/* "STEM_1.png" and so on, with a material in each of 1 or 4 channels. `picture` gives all else. */
void mrn_preset_add_weights(MrnPresetFolder *folder, const char *stem, MrnPresetPicture picture);

/* "holes.png", with a pixel for each sample or for each cell. */
void mrn_preset_add_holes(MrnPresetFolder *folder, bool by_cell, bool black);

/* The tinted texture of each material, `with_relief` in alpha or not. */
void mrn_preset_add_textures(MrnPresetFolder *folder, bool with_relief);
char *mrn_preset_name_texture(const MrnTerrain *terrain, int material);

/* "colormap.png" for engines that can mix it over the textures, as far as its alpha says: one picture from
 * edge to edge of the ground. Nothing is added unless the terrain has a colour map. */
void mrn_preset_add_overlay(MrnPresetFolder *folder);

/* "colormap.png" for engines that multiply the textures by it, with a pixel for each sample. `read_row` gets
 * the colours from mrn_preset_read_tint(), and gives alpha its meaning. */
void mrn_preset_add_tint(MrnPresetFolder *folder, MrnCarried also, MrnPresetRowFunc read_row);
/* RGBA that is white where there is no colour. */
void mrn_preset_read_tint(const MrnPresetFolder *folder, MrnRect rect, int row, uint8_t alpha,
                          uint8_t *pixels);

/* A byte for each sample in a row of `rect`: 1 in holes and in the padding, else 0. */
uint8_t *mrn_preset_dup_holes(const MrnPresetFolder *folder, MrnRect rect, int row);

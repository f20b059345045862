/* Paint, tint and holes, which go into the chosen paint layer, or else onto the ground.
 *
 * The holes and the colour map of paint layers are composed like heights. Their paint is mixed in when
 * weights are read (terrain/weights.h). */
#pragma once

#include "base/kernel.h"
#include "terrain/terrain.h"

/* The grids of the ground or of one paint layer, borrowed. */
typedef struct {
    MrnGrid *painted[MRN_MAX_MATERIALS];
    MrnGrid *holes;
    MrnGrid *tint; /* NULL without a colour map */
} MrnCoat;

/* The chosen paint layer, or NULL. */
const MrnLayer *mrn_coat_get_layer(const MrnTerrain *terrain);
/* Those that edits go into. */
MrnCoat mrn_coat_get_chosen(const MrnTerrain *terrain);
/* Fails, naming the layer, if that takes no edits. */
bool mrn_coat_check_editable(const MrnTerrain *terrain, GError **error);

/* Takes `color` as the ground's colour map, and brings the tints of the layers to its size. NULL takes the
 * ground's away. Fails when cancelled or short of memory. */
bool mrn_coat_set_color(MrnTerrain *terrain, MrnGrid *color, MrnProgress *progress, GError **error);

/* Makes `pixel` of `under`, which may be the same, covered by a share of a colour. */
static inline void mrn_coat_cover_pixel(uint8_t *pixel, const uint8_t *under, const uint8_t *color,
                                        float added)
{
    float kept = (float)under[3] / 255.0f * (1.0f - added);
    for (int channel = 0; channel < 3; channel++)
        pixel[channel] = mrn_round_byte(mrn_mix(under[channel], color[channel], added / (kept + added)));
    pixel[3] = mrn_round_byte(255.0f * (kept + added));
}

/* One tile of the holes, or of the colour map. */
void mrn_coat_compose_holes(MrnTerrain *terrain, int column, int row);
void mrn_coat_compose_color(MrnTerrain *terrain, int column, int row);
/* Both, over some samples of the terrain. */
void mrn_coat_compose(MrnTerrain *terrain, MrnRect rect);
/* The samples around a layer's holes and tint. */
MrnRect mrn_coat_find_footprint(const MrnTerrain *terrain, const MrnLayer *layer);

/* Lays a layer, as it shows, on the grids of a lower one or of the ground. The composite is left as it is. */
void mrn_coat_merge(const MrnTerrain *terrain, const MrnLayer *layer, const MrnCoat *target);

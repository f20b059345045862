/* Games whose maps have a fixed width. The whole terrain is stretched over the map, or with --fit=true-scale
 * lies in its middle: cut off where it is larger, and with its edges going on where it is smaller. */
#pragma once

#include "io/presets/folder.h"

/* A square of `side` samples that lie `spacing` metres apart in the game. */
void mrn_fixed_map_lay_out(MrnPresetFolder *folder, int side, double spacing);

/* The heights and weights of such a square around the terrain's centre, at true scale. */
MrnTerrain *mrn_fixed_map_cut(const MrnTerrain *terrain, int side, double spacing, MrnProgress *progress,
                              GError **error);

/* A range of `span` metres with height 0 at `sea` above black, moved or widened if `heights` need it. */
void mrn_fixed_map_choose_range(MrnPresetFolder *folder, const MrnGrid *heights, double span, double sea);

/* These three say what became of the terrain's lengths. */
void mrn_fixed_map_note(const MrnPresetFolder *folder);
void mrn_fixed_map_describe(MrnSteps *steps, const MrnPresetFolder *folder);
void mrn_fixed_map_add_members(JsonObject *object, const MrnPresetFolder *folder);

/* The step that puts the game's sea at height 0, or under the ground. */
void mrn_fixed_map_describe_sea(MrnSteps *steps, double level);

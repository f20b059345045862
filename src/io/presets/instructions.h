/* What a preset's folder says about itself: steps for a person, and import.json for a script. */
#pragma once

#include "base/number.h"
#include "io/presets/folder.h"

/* The first piece is a heading for all the rest. */
void mrn_instructions_describe(MrnSteps *steps, const MrnPresetFolder *folder);
char *mrn_instructions_make_json(const MrnPresetFolder *folder);

/* For the presets' own steps. */

/* With as many digits as an engine's floats hold. */
MrnNumberText mrn_typed(double value);

/* Says how to name and place tiles that share their edges, if there are any. */
void mrn_instructions_add_tiles(MrnSteps *steps, const MrnPresetFolder *folder);

/* Where a material's weights are, and the number that makes its texture repeat at the right size. */
typedef char *(*MrnMaterialFunc)(const MrnPresetFolder *folder, int material);
/* The table of materials; `column` is the heading, not yet translated, for what `dup_entry` gives. */
void mrn_instructions_add_materials(MrnSteps *steps, const MrnPresetFolder *folder, const char *column,
                                    MrnMaterialFunc dup_entry);
/* Such an entry for one material to a "weight" picture. */
char *mrn_instructions_dup_weight_entry(const MrnPresetFolder *folder, int material);
/* And for four materials to a "splatmap". */
char *mrn_instructions_dup_splat_entry(int material, double repeat);

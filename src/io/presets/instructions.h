/* What a preset's folder says about itself: import.txt for a person and import.json for a script. Both are
 * in English, as are the names of the engines' fields that they quote. */
#pragma once

#include "base/number.h"
#include "io/presets/folder.h"

char *mrn_instructions_make_text(const MrnPresetFolder *folder);
char *mrn_instructions_make_json(const MrnPresetFolder *folder);

/* For the presets' own steps. */

/* With as many digits as an engine's floats hold. */
MrnNumberText mrn_typed(double value);

/* Says how to name and place tiles that share their edges, if there are any. */
void mrn_instructions_add_tiles(GString *text, const MrnPresetFolder *folder);

/* Where a material's weights are, and the number that makes its texture repeat at the right size. */
typedef char *(*MrnMaterialFunc)(const MrnPresetFolder *folder, int material);
/* The table of materials; `column` is the heading for what `dup_entry` gives. */
void mrn_instructions_add_materials(GString *text, const MrnPresetFolder *folder, const char *column,
                                    MrnMaterialFunc dup_entry);
/* Such an entry for four materials to a "splatmap". */
char *mrn_instructions_dup_splat_entry(int material, double repeat);

#include "io/presets/preset.h"

/* In the order of the help and the dialog. */
#define PRESETS(ROW)                                                                                         \
    ROW(unity)                                                                                               \
    ROW(unreal)                                                                                              \
    ROW(terrain3d)                                                                                           \
    ROW(hterrain)

#define DECLARE(name) extern const MrnPreset mrn_preset_##name;
#define POINT_TO(name) &mrn_preset_##name,

PRESETS(DECLARE)
static const MrnPreset *const presets[] = {PRESETS(POINT_TO)};

int mrn_preset_count(void)
{
    return G_N_ELEMENTS(presets);
}

const MrnPreset *mrn_preset_get(int index)
{
    return presets[index];
}

#include "io/presets/preset.h"

#include "io/presets/preset-list.h"

#define DECLARE(name) extern const MrnPreset mrn_preset_##name;
#define POINT_TO(name) &mrn_preset_##name,

MRN_PRESETS(DECLARE)
static const MrnPreset *const presets[] = {MRN_PRESETS(POINT_TO)};

int mrn_preset_count(void)
{
    return G_N_ELEMENTS(presets);
}

const MrnPreset *mrn_preset_get(int index)
{
    return presets[index];
}

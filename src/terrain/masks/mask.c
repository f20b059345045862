#include "terrain/masks/mask.h"

const char *mrn_measure_name(MrnMeasure measure)
{
    static const char *const names[MRN_N_MEASURES] = {"slope", "elevation", "curvature", "noise",
                                                      "flow",  "wear",      "sediment"};
    return names[measure];
}

bool mrn_mask_is_open(const MrnMask *mask)
{
    for (int measure = 0; measure < MRN_N_MEASURES; measure++)
        if (mask->bands[measure].active)
            return false;
    return mask->material == 0 && !mask->selection;
}

bool mrn_mask_equal(const MrnMask *a, const MrnMask *b)
{
    for (int measure = 0; measure < MRN_N_MEASURES; measure++) {
        MrnBand p = a->bands[measure], q = b->bands[measure];
        if (p.active != q.active ||
            (p.active && (p.min != q.min || p.max != q.max || p.feather != q.feather)))
            return false;
    }
    return a->noise_size == b->noise_size && a->roughness == b->roughness && a->material == b->material &&
           a->selection == b->selection;
}

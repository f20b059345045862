/* What a material is called in the window. */
#pragma once

#include "base/error.h"
#include "terrain/material.h"

/* Projects and scripts keep the built-in names in English, so these are translated only to be shown. */
static inline const char *mrn_material_get_label(const MrnMaterial *material)
{
    for (MrnPattern pattern = 0; pattern < MRN_N_PATTERNS; pattern++)
        if (g_ascii_strcasecmp(material->name, mrn_pattern_name(pattern)) == 0)
            return _(material->name);
    return material->name;
}

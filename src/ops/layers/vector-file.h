/* What the operations that read a vector file share: the parameters `file` and `only`. */
#pragma once

#include "io/vectors/vector-read.h"
#include "ops/operation.h"

/* clang-format off */
#define MRN_VECTOR_FILE_PARAMETERS \
    {.name = "file", \
     .label = N_("File"), \
     .help = N_("GeoJSON, GPX, KML, a shapefile or OpenStreetMap data, also in an archive"), \
     .type = MRN_TYPE_FILE}, \
    {.name = "only", \
     .label = N_("Only"), \
     .help = N_("Only the shapes with these values, such as Kent or highway=primary,secondary"), \
     .type = MRN_TYPE_TEXT, \
     .optional = true}
/* clang-format on */

static inline MrnVectorQuery mrn_vector_file_get_query(const MrnOperation *operation, MrnTheme theme,
                                                       double margin)
{
    return (MrnVectorQuery){mrn_operation_get_text(operation, "file"), theme,
                            mrn_operation_get_text(operation, "only"), margin};
}

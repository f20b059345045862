/* The side files that put a picture on a map: a world file or an .aux.xml, and a .prj. */
#pragma once

#include "io/import/decoding.h"

/* Does what mrn_place_set() does, if `source` has such files. One that is not understood gets a note. */
void mrn_world_file_apply(MrnDecoding *decoding, MrnSampleLayout *layout, const MrnSource *source);

/* For elevation data with a place of its own: takes only the scale, offset, unit and no-data value of the
 * .aux.xml. Call it before the first sample is stored. */
void mrn_aux_file_apply(MrnDecoding *decoding, const MrnSource *source);

/* From the numbers in a file to metres. */
#pragma once

#include "io/import/decoding.h"

/* Makes a terrain of what a reader found, taking its grid: finds and fills the voids, scales the samples,
 * and settles the range and the spacing. Every guess goes into the report. */
MrnTerrain *mrn_import_interpret(MrnDecoding *decoding, MrnProgress *progress, GError **error);

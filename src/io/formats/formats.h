/* The reader and writer of each raster format. Errors of readers do not name the file; those of writers do.
 */
#pragma once

#include "io/decoding.h"

/* Tells the format of a file and reads it, naming the format in the report. */
bool mrn_decode(const MrnSource *source, MrnDecoding *decoding, GError **error);

bool mrn_png_recognize(const MrnSource *source);
bool mrn_png_read(const MrnSource *source, MrnDecoding *decoding, GError **error);
bool mrn_png_write(MrnOutputSet *set, const char *path, const MrnRaster *raster, MrnProgress *progress,
                   GError **error);

/* By name alone. */
bool mrn_headerless_recognize(const MrnSource *source);
bool mrn_headerless_read(const MrnSource *source, MrnDecoding *decoding, GError **error);
bool mrn_headerless_write(MrnOutputSet *set, const char *path, const MrnRaster *raster, MrnProgress *progress,
                          GError **error);
/* Fills in what is zero in `layout`, or fails with MRN_ERROR_AMBIGUOUS. */
bool mrn_headerless_detect(const MrnSource *source, MrnRawLayout *layout, GError **error);

/* For readers that work on all cores: takes `error`, and keeps it in `slot` unless another came first. */
void mrn_keep_first_error(GError *_Atomic *slot, GError *error);
/* Fails with `first`, which it takes, or if the work was cancelled. */
bool mrn_finish_tasks(GError *first, MrnProgress *progress, GError **error);

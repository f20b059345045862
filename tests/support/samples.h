/* Small files of every kind, made in memory, and opening them. */
#pragma once

#include "io/formats/raster-writer.h"
#include "io/import/import.h"

/* Smooth, uneven and different in every corner: from 0 to 1. */
double samples_hill(int x, int y);

/* The same hill as `bytes` (1, 2 or 4) of each sample, filling the range of an integer type. */
GBytes *samples_bare(int width, int height, int bytes, bool big_endian);

/* A PNG from libpng. Channel `c` of a pixel is the hill `c` rows further south, in all `depth` bits; a
 * palette holds 2^depth greys from white down to black. `filters` are libpng's PNG_FILTER_* flags. */
GBytes *samples_png(int width, int height, int color_type, int depth, bool interlaced, int filters);

/* The hill in 8-bit grey: as gdk-pixbuf saves that `type`, as a TGA from the bottom up, and as a PGM. */
GBytes *samples_picture(int width, int height, const char *type);
GBytes *samples_tga(int width, int height, bool with_runs);
GBytes *samples_pgm(int width, int height, int white, bool as_text);

/* Whole rows from an array, which must outlive the raster. Only the latest such raster is valid. */
MrnRaster samples_raster(int width, int height, int channels, MrnSampleType type, const void *rows);
void samples_write(const char *path, MrnRasterFormat format, const MrnRaster *raster);
/* The raster as our own writer encodes it. */
GBytes *samples_encode_png(const MrnRaster *raster);

/* Takes the bytes, and returns `path`. */
const char *samples_save(const char *path, GBytes *bytes);
const char *samples_save_text(const char *path, const char *text);
GBytes *samples_load(const char *path);

/* `options` are as on the command line, such as "spacing=2 flip-y". `report` may be NULL. */
MrnTerrain *samples_try(const char *path, const char *options, MrnImportReport *report, GError **error);
/* The same, asserting success, or a refusal that names the file and holds `words`. */
MrnTerrain *samples_open(const char *path, const char *options, MrnImportReport *report);
void samples_assert_refused(const char *path, const char *options, const char *words);

/* Asserts that every height is `low + (high - low) * hill`. */
void samples_assert_hill(const MrnTerrain *terrain, double low, double high, double tolerance);
bool samples_has_note(const MrnImportReport *report, const char *words);

/* Asserts that every shorter start of the file is refused, or opens as just the same terrain. Starts longer
 * than `dense` bytes are tried at a stride. The file is left empty. */
void samples_assert_prefixes_refused(const char *path, size_t dense);

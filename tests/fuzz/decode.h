/* For the targets whose input is a raster file. */
#pragma once

#include "io/formats/formats.h"
#include "io/import/import-meaning.h"

#include <math.h>

/* Filling the voids of more samples than this only slows a fuzzer down. */
#define FUZZ_MOST_SAMPLES 100000

/* A file is either refused with a reason, or is a terrain of finite heights. */
static inline void fuzz_decode(const char *name, GBytes *input, MrnReadFunc *read,
                               const MrnImportOptions *options)
{
    g_autoptr(MrnSource) source = mrn_source_new_from_bytes(name, input);
    g_auto(MrnImportReport) report = {0};
    g_auto(MrnDecoding) decoding = {options, &report};
    g_autoptr(GError) error = NULL;
    bool decoded = read(source, &decoding, &error);
    g_assert(decoded == !error);
    if (!decoded || decoding.layout.width * decoding.layout.height > FUZZ_MOST_SAMPLES)
        return;
    g_autoptr(MrnTerrain) terrain = mrn_import_interpret(&decoding, NULL, &error);
    g_assert(!terrain != !error);
    for (int i = 0; terrain && i < terrain->width * terrain->height; i++)
        g_assert(isfinite(mrn_grid_get_float(terrain->heights, i % terrain->width, i / terrain->width)));
    g_assert(!terrain ||
             (terrain->range_min < terrain->range_max && terrain->spacing_x > 0 && terrain->spacing_y > 0));
}

/* The metadata that sidecars, PNG text, EXR attributes and TIFF metadata hold. */
#include "fuzz/fuzz.h"
#include "io/import/place.h"

#include <string.h>

void fuzz_input(GBytes *input)
{
    g_auto(MrnMetadata) metadata = {0};
    if (!mrn_metadata_parse(&metadata, g_bytes_get_data(input, NULL), g_bytes_get_size(input)))
        return;
    MrnRaster raster = {metadata.layout.width, metadata.layout.height, .scale = &metadata.scale,
                        .georeference = &metadata.georeference};
    g_autofree char *text = mrn_metadata_format(&raster);
    g_auto(MrnMetadata) again = {0};
    g_assert(mrn_metadata_parse(&again, text, strlen(text)));
    g_assert(again.scale.range_max == metadata.scale.range_max &&
             again.scale.spacing_y == metadata.scale.spacing_y);
    g_assert(g_strcmp0(again.georeference.wkt, metadata.georeference.wkt) == 0);
}

void fuzz_make_seeds(GPtrArray *seeds)
{
    MrnRasterScale scale = {2, 3.5, -10, 1e3, .south_first = true};
    MrnGeoreference place = {true, {1, 0.5, 0, 42, 0, -0.5}, (char *)MRN_WGS84_WKT " ö"};
    MrnRaster raster = {5, 4, 1, MRN_SAMPLE_U16, .scale = &scale, .georeference = &place};
    g_autoptr(MrnOutputSet) set = mrn_output_set_new();
    char *text = NULL;
    g_assert_true(mrn_sidecar_write(set, "seed.r16", &raster, 40, 12345, NULL) &&
                  mrn_output_set_commit(set, NULL) &&
                  g_file_get_contents("seed.r16" MRN_SIDECAR_SUFFIX, &text, NULL, NULL));
    g_ptr_array_add(seeds, g_bytes_new_take(text, strlen(text)));
}

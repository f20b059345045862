/* What Moraine writes into or beside a file of heights so that it reopens as it was: a small JSON object,
 * the same in every format. */
#pragma once

#include "io/files/source.h"
#include "io/formats/raster-writer.h"
#include "io/import/import-options.h"

/* The name of the PNG text chunk, EXR attribute or TIFF metadata item that holds it. */
#define MRN_METADATA_KEY "Moraine"
#define MRN_METADATA_MAX_BYTES ((size_t)256 << 10)
/* Added to the whole name of a file that has no room for it. */
#define MRN_SIDECAR_SUFFIX ".json"

/* All zeros is no metadata. */
typedef struct {
    bool present;
    bool is_from_release_1; /* whose georeference may disagree with its samples; see mrn_place_mend() */
    MrnRawLayout layout;
    MrnRasterScale scale;
    MrnGeoreference georeference;
    /* In a sidecar: the file that it was written for. */
    uint64_t file_bytes;
    uint32_t file_checksum;
} MrnMetadata;

void mrn_metadata_clear(MrnMetadata *metadata);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(MrnMetadata, mrn_metadata_clear)

/* The metadata of a raster, in ASCII; NULL unless it holds heights. */
char *mrn_metadata_format(const MrnRaster *raster);

/* False, leaving no metadata, unless the text is one with sound values. */
bool mrn_metadata_parse(MrnMetadata *metadata, const char *text, size_t length);

/* Adds the sidecar of the file at `path`, if the raster holds heights. */
bool mrn_sidecar_write(MrnOutputSet *set, const char *path, const MrnRaster *raster, uint64_t file_bytes,
                       uint32_t file_checksum, GError **error);

typedef enum {
    MRN_SIDECAR_NONE,
    MRN_SIDECAR_VALID,
    MRN_SIDECAR_STALE, /* written for other contents than the file now has */
} MrnSidecarState;

/* Fills `metadata` unless the answer is MRN_SIDECAR_NONE. */
MrnSidecarState mrn_sidecar_read(const MrnSource *source, MrnMetadata *metadata);

/* The layout in the NAME.json that Unreal keeps beside a NAME.r16 or NAME.raw. */
bool mrn_unreal_sidecar_read(const MrnSource *source, MrnRawLayout *layout);

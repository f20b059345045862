/* What a person can say about a file that does not say it itself. */
#pragma once

#include "base/error.h"

#include <stdint.h>

typedef enum {
    MRN_CHANNEL_LUMINANCE,
    MRN_CHANNEL_RED,
    MRN_CHANNEL_GREEN,
    MRN_CHANNEL_BLUE,
    MRN_CHANNEL_ALPHA,
    MRN_CHANNEL_TERRAIN_RGB,
    MRN_CHANNEL_TERRARIUM,
    MRN_CHANNEL_GSI,
    MRN_CHANNEL_RG16,
    MRN_N_CHANNELS
} MrnChannel;

typedef enum {
    MRN_RAW_TYPE_DETECT,
    MRN_RAW_U8,
    MRN_RAW_U16,
    MRN_RAW_S16,
    MRN_RAW_F32,
} MrnRawType;

typedef enum {
    MRN_RAW_ORDER_DETECT,
    MRN_RAW_LITTLE,
    MRN_RAW_BIG,
} MrnRawOrder;

/* How a headerless file is laid out. Whatever is zero is still to be detected. */
typedef struct {
    int width, height;
    MrnRawType type;
    MrnRawOrder order;
} MrnRawLayout;

typedef enum {
    MRN_TILE_EDGES_DETECT,
    MRN_TILE_EDGES_SHARED, /* neighbours both hold the row or column between them */
    MRN_TILE_EDGES_SEPARATE,
} MrnTileEdges;

typedef enum {
    MRN_HEIGHT_UNIT_DETECT,
    MRN_HEIGHT_UNIT_METRES,
    MRN_HEIGHT_UNIT_FEET,
    MRN_HEIGHT_UNIT_US_FEET,
} MrnHeightUnit;

/* Bytes in the name of a band, with the closing zero. */
#define MRN_BAND_NAME_SIZE 256

#define MRN_FOOT 0.3048
#define MRN_US_FOOT (1200.0 / 3937.0)

/* All zeros means no options. */
typedef struct {
    bool has_range;
    double range_min, range_max; /* metres */
    double spacing_x, spacing_y; /* metres */
    MrnHeightUnit unit;          /* of elevation data */
    MrnChannel channel;
    char band[MRN_BAND_NAME_SIZE]; /* a number from 1, a name, or empty */
    MrnRawLayout raw;
    bool flip_y;
    bool join_tiles;
    MrnTileEdges tile_edges;
    bool has_bounds;
    double bounds[4];     /* west, south, east and north, on the file's map */
    int64_t most_samples; /* a map with more is thinned out to a preview; or 0 */
    char **others;        /* further files or folders of the same terrain, ending in NULL */
    char **weights;       /* paths, ending in NULL */
    char *color_map;
} MrnImportOptions;

void mrn_import_options_clear(MrnImportOptions *options);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(MrnImportOptions, mrn_import_options_clear)

/* The copy owns its own strings. Takes NULL for no options. */
MrnImportOptions mrn_import_options_copy(const MrnImportOptions *options);

/* Sets one option by its command-line name, with or without the dashes. A switch takes NULL, "true" or
 * "false". Fails with MRN_ERROR_USAGE. */
bool mrn_import_options_set(MrnImportOptions *options, const char *name, const char *text, GError **error);

/* The words that the command line uses; NULL for "detect". */
const char *mrn_channel_name(MrnChannel channel);
const char *mrn_raw_type_name(MrnRawType type);
const char *mrn_raw_order_name(MrnRawOrder order);

int mrn_raw_type_bytes(MrnRawType type);

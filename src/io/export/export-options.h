/* The choices that shape an export, by the names that the command line gives them. */
#pragma once

#include "base/error.h"
#include "io/presets/preset.h"

#include <stdint.h>

typedef enum {
    MRN_MAP_HEIGHTS,
    MRN_MAP_WEIGHTS,
    MRN_MAP_NORMALS,
    MRN_MAP_HILLSHADE,
    MRN_MAP_SLOPE,
    MRN_MAP_COLOR,
    MRN_MAP_HOLES, /* this and the rest are the terrain's planes, in their order */
    MRN_MAP_SELECTION,
    MRN_MAP_FLOW,
    MRN_MAP_WEAR,
    MRN_MAP_SEDIMENT,
    MRN_N_MAPS
} MrnMap;

typedef enum {
    MRN_WEIGHTS_RGBA,
    MRN_WEIGHTS_GREY,
} MrnWeightLayout;

typedef enum {
    MRN_NORMALS_OPENGL,
    MRN_NORMALS_DIRECTX,
} MrnNormalConvention;

typedef enum {
    MRN_HOLES_KEEP,
    MRN_HOLES_VOIDS,
} MrnHoleTreatment;

typedef enum {
    MRN_FIT_STRETCH,
    MRN_FIT_TRUE_SCALE,
} MrnFit;

typedef enum {
    MRN_EXPORT_PRESET,
    MRN_EXPORT_FIT,
    MRN_EXPORT_MAP,
    MRN_EXPORT_DEPTH,
    MRN_EXPORT_OUTPUT_RANGE,
    MRN_EXPORT_WEIGHTS_AS,
    MRN_EXPORT_NORMALS,
    MRN_EXPORT_SUN,
    MRN_EXPORT_TEXTURE_SIZE,
    MRN_EXPORT_TILES,
    MRN_EXPORT_STEP,
    MRN_EXPORT_MAX_ERROR,
    MRN_EXPORT_MAX_TRIANGLES,
    MRN_EXPORT_LODS,
    MRN_EXPORT_BASE,
    MRN_EXPORT_PRINT_WIDTH,
    MRN_EXPORT_EXAGGERATION,
    MRN_EXPORT_HOLES,
    MRN_EXPORT_CONTOURS,
    MRN_N_EXPORT_OPTIONS
} MrnExportOption;

/* All zeros is no options. Change it through mrn_export_options_set() only. */
typedef struct {
    uint32_t given; /* a bit for each MrnExportOption */
    double values[MRN_N_EXPORT_OPTIONS][2];
} MrnExportOptions;

typedef struct {
    const char *name;
    /* For a choice, its words joined by "|"; a word's position is its value. */
    const char *placeholder;
    const char *help; /* in English, for the command line */
} MrnExportOptionInfo;

const MrnExportOptionInfo *mrn_export_option_get_info(MrnExportOption option);

/* `name` has no leading dashes. Fails with MRN_ERROR_USAGE. */
bool mrn_export_options_set(MrnExportOptions *options, const char *name, const char *text, GError **error);

/* Options as one line, "step=2 base=10", and back. */
char *mrn_export_options_to_text(const MrnExportOptions *options);
bool mrn_export_options_parse(MrnExportOptions *options, const char *line, GError **error);

/* One option as it would be typed, or NULL if it was not given. */
char *mrn_export_options_dup_value(const MrnExportOptions *options, MrnExportOption option);

static inline bool mrn_export_has(const MrnExportOptions *options, MrnExportOption option)
{
    return (options->given >> option) & 1;
}

/* The option's number or choice, or `fallback` if it was not given. */
static inline double mrn_export_get(const MrnExportOptions *options, MrnExportOption option, double fallback)
{
    return mrn_export_has(options, option) ? options->values[option][0] : fallback;
}

static inline int mrn_export_get_int(const MrnExportOptions *options, MrnExportOption option, int fallback)
{
    return (int)mrn_export_get(options, option, fallback);
}

/* The second number of a pair. */
static inline double mrn_export_get_second(const MrnExportOptions *options, MrnExportOption option,
                                           double fallback)
{
    return mrn_export_has(options, option) ? options->values[option][1] : fallback;
}

/* The preset that the options name, or NULL. */
const MrnPreset *mrn_export_find_preset(const MrnExportOptions *options);

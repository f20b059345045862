/* How the ground is drawn. */
#pragma once

#include "terrain/masks/mask.h"

#include <stdint.h>

typedef enum {
    MRN_LOD_BRUTE,
    MRN_LOD_STRIPS,
    MRN_LOD_PATCHES,
    MRN_LOD_QUADTREE,
    MRN_LOD_CLIPMAP,
    MRN_LOD_ROAM,
    MRN_N_LODS
} MrnLod;

typedef enum {
    MRN_SHADING_TEXTURED,
    MRN_SHADING_CLAY,
    MRN_SHADING_HEIGHT,
    MRN_SHADING_SLOPE,
    MRN_SHADING_WIREFRAME,
    MRN_SHADING_POINTS,
    MRN_N_SHADINGS
} MrnShading;

/* How much a frame may cost. It suits the machine, so a project does not keep it. */
typedef enum {
    MRN_QUALITY_FAST,
    MRN_QUALITY_BALANCED, /* half the pixel error, smooth filtering, finer shadows */
    MRN_QUALITY_FINE,     /* also a quarter of the error, and all samples of a pixel in each frame */
    MRN_N_QUALITIES
} MrnQuality;

/* Their names in options, in order, and then NULL. */
extern const char *const mrn_lod_names[MRN_N_LODS + 1];
extern const char *const mrn_shading_names[MRN_N_SHADINGS + 1];
extern const char *const mrn_quality_names[MRN_N_QUALITIES + 1];

#define MRN_MIN_PIXEL_ERROR 0.1
#define MRN_MAX_PIXEL_ERROR 100.0
#define MRN_MIN_TRIANGLE_BUDGET 100
#define MRN_MAX_TRIANGLE_BUDGET 4000000

typedef struct {
    MrnLod lod;
    double pixel_error;
    int triangle_budget; /* of ROAM */
    MrnShading shading;

    double sun_azimuth, sun_altitude; /* degrees clockwise from north, and above the horizon */
    bool shadows;                     /* cast shadows and ambient occlusion */
    bool water;
    double water_level;
    bool plain; /* a background of one colour, with no sky or haze */
    uint32_t background;

    double contour_interval, grid_interval; /* metres; 0 for none */
    /* Where this lets edits through, the ground is tinted. An open mask shows the selection instead. */
    MrnMask tint;
} MrnViewSettings;

/* What a window shows besides the scene. */
typedef struct {
    bool weight; /* of the chosen material, as the tint */
    bool overview, instruments, statistics;
} MrnViewExtras;

#define MRN_DEFAULT_VIEW_EXTRAS ((MrnViewExtras){.overview = true, .instruments = true})

MrnViewSettings mrn_view_settings_default(void);
bool mrn_view_settings_equal(const MrnViewSettings *a, const MrnViewSettings *b);

/* The largest of 1, 2 and 5 times a power of ten that is no more than `length`. */
double mrn_round_length(double length);

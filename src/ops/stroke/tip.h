/* The mark that one dab of a brush leaves: from 1 at its core to 0 outside. */
#pragma once

#include "ops/operation.h"

/* Pixels along the side of a tip's picture. */
#define MRN_TIP_SIZE 256

typedef enum {
    MRN_FALLOFF_SMOOTH,
    MRN_FALLOFF_LINEAR,
    MRN_FALLOFF_ROUND,
    MRN_FALLOFF_SHARP,
} MrnFalloff;

typedef enum {
    MRN_SHAPE_ROUND,
    MRN_SHAPE_SQUARE,
    MRN_SHAPE_CLOUDS,
    MRN_SHAPE_RIDGES,
    MRN_SHAPE_SPATTER,
} MrnShape;

typedef struct {
    float hardness;
    MrnFalloff falloff;
    /* MRN_TIP_SIZE² values over the square around the brush, north row first; NULL for a round tip. */
    float *picture;
} MrnTip;

/* In metres. A round tip sweeps from the first position to the second; other tips stand at the second. */
typedef struct {
    double from_x, from_y, x, y;
    double radius;
    double angle; /* radians, clockwise seen from above */
    bool flip_x, flip_y;
    float strength;
} MrnDab;

/* From the stroke parameters of `operation`. */
bool mrn_tip_init(MrnTip *tip, const MrnOperation *operation, GError **error);
void mrn_tip_clear(MrnTip *tip);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(MrnTip, mrn_tip_clear)

/* How far from its centre a dab of radius 1 can act. */
double mrn_tip_get_reach(const MrnTip *tip);

/* A tip at one dab, with what all its rows share. */
typedef struct {
    const MrnTip *tip; /* borrowed */
    MrnDab dab;
    /* Private. */
    double per_metre;
    float back_x, back_y, per_length, steepness, cosine, sine;
} MrnImprint;

MrnImprint mrn_imprint_make(const MrnTip *tip, const MrnDab *dab);
/* The weights of `count` samples that run east from (x, y), `step` metres apart. */
void mrn_imprint_weigh_row(const MrnImprint *imprint, double x, double y, double step, int count,
                           float *weights);

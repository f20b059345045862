/* Rivers at work on one field of heights, a step at a time. Water leaves over the field's edge. */
#pragma once

#include "ops/nature/field.h"
#include "ops/nature/water/sinks.h"

#define MRN_RIVERS_BYTES_PER_CELL (MRN_DRAINAGE_BYTES_PER_CELL + 18)
#define MRN_USUAL_SOFTNESS 128
#define MRN_USUAL_FIRMNESS 32

/* Areas are in cells, so one law suits fields of every spacing. */
typedef struct {
    float incision;   /* the part of its drop that a cell with no donors loses in a step */
    float widest;     /* streams that drain more cells than this cut no faster */
    float creep;      /* 0 to 1: how far a step evens out the hillsides */
    float steepest;   /* the gradient above which hillsides give way */
    float sliding;    /* 0 to 1: how fast they do */
    float graded;     /* the gradient at which a stream of one cell stops cutting */
    float base_level; /* metres; nothing is cut below it, and what lies below it is sea */
} MrnRiverLaw;

typedef struct {
    MrnDrainage *drainage;
    MrnSinks sinks;
    MrnField heights;
    MrnField spare;    /* overwritten by every call */
    MrnField sediment; /* metres of the heights that are loose */
    uint8_t *softness; /* of the rock: scales the law's incision */
    uint8_t *firmness; /* scales its steepest gradient */
} MrnRivers;

/* With usual rock, no sediment or sinks, and the heights still to be filled in. Sides are 3 or more. */
MrnRivers *mrn_rivers_new(int width, int height, double spacing_x, double spacing_y);
void mrn_rivers_free(MrnRivers *rivers);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MrnRivers, mrn_rivers_free)

/* The gradient at each cell of a row, or at the nearest that is not on the edge. The caller frees them. */
float *mrn_rivers_dup_gradients(const MrnRivers *rivers, const MrnField *heights, int y);

/* Each slope counts by its own steepness, so that a sea or a plain around the hills changes nothing. */
float mrn_rivers_typical_gradient(const MrnRivers *rivers, const MrnField *heights);

/* Lets all water reach an outlet or a sink: lakes are filled to `filled` of their depth, and their passes cut
 * down to meet that. Fails when cancelled or short of memory. */
bool mrn_rivers_drain(MrnRivers *rivers, const MrnRiverLaw *law, float filled, MrnProgress *progress,
                      GError **error);
/* The same where the caller has routed the water, and made further outlets. */
bool mrn_rivers_drain_routed(MrnRivers *rivers, const MrnRiverLaw *law, float filled, MrnProgress *progress,
                             GError **error);

/* Routes the water, cuts the streams, and lets the hillsides follow. */
void mrn_rivers_step(MrnRivers *rivers, const MrnRiverLaw *law, uint32_t seed);

/* Buries the valleys of the last routing under level floors: `depth` metres deep along a stream that
 * drains `area` cells, less along smaller ones, and not at all where a stream is steep. */
void mrn_rivers_settle(MrnRivers *rivers, const MrnRiverLaw *law, float depth, float area);

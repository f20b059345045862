/* What rock of uneven hardness does to one scale of an erosion. */
#pragma once

#include "ops/nature/rock.h"
#include "ops/nature/water/rivers.h"

typedef struct {
    const MrnRock *rock;
    MrnRivers *rivers;
    int scale;             /* counted from the coarsest */
    float gradient;        /* that is typical of the terrain's slopes */
    float lowest, highest; /* of the land */
    float strength;        /* 0 to 1: less for a short erosion */

    /* Private, and NULL at first: those of the rivers, but for the beds. */
    uint8_t *softness, *firmness;
} MrnBedrock;

/* Changes the rivers' heights, softness and firmness at the start of a scale. Their `spare` holds the heights
 * without this scale's bumps, and `ground` those before any erosion. Fails when short of memory. */
bool mrn_bedrock_lay(MrnBedrock *bedrock, const MrnField *ground, GError **error);
void mrn_bedrock_clear(MrnBedrock *bedrock);

/* Gives the rivers the beds that they have cut down to. */
void mrn_bedrock_expose(MrnBedrock *bedrock);

/* For the end of the finest scale: makes cliffs of the hard beds, and benches of the soft. */
void mrn_bedrock_cut_ledges(MrnBedrock *bedrock);

/* Joining points by the triangles whose circles hold no other point. */
#pragma once

#include "io/import/surfaces/facets.h"

/* While it is made, for each point. */
#define MRN_DELAUNAY_BYTES 100

typedef struct {
    uint32_t (*triangles)[3];
    size_t count;
    bool *is_outer; /* for each point: it lies on the outline */
} MrnDelaunay;

/* Reorders the points, of which no two may lie in one place. Cancelled work has no triangles. */
MrnDelaunay mrn_delaunay(MrnSpot *spots, uint32_t count, const MrnProgress *progress);
void mrn_delaunay_clear(MrnDelaunay *triangulation);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(MrnDelaunay, mrn_delaunay_clear)

/* Scattered points as a grid. They are joined by triangles, and what lies outside those is void. A reader
 * goes through its points twice: first for the facts, then to add them. */
#pragma once

#include "io/import/decoding.h"

/* All zeros is no points. */
typedef struct {
    int64_t count;
    double low[2], high[2];
    bool has_cover;    /* trees and roofs may be among them, so the lowest in a cell counts */
    bool has_one_unit; /* heights are in the unit of the map, unless something else is known */
} MrnCloudFacts;

static inline void mrn_cloud_facts_add(MrnCloudFacts *facts, const double point[2])
{
    for (int axis = 0; axis < 2; axis++) {
        facts->low[axis] = facts->count > 0 ? MIN(facts->low[axis], point[axis]) : point[axis];
        facts->high[axis] = facts->count > 0 ? MAX(facts->high[axis], point[axis]) : point[axis];
    }
    facts->count++;
}

typedef struct MrnCloud MrnCloud;

/* East, north and up. */
void mrn_cloud_add(MrnCloud *cloud, const double point[3]);
typedef bool MrnCloudFeed(MrnCloud *cloud, void *data, MrnProgress *progress, GError **error);

/* If the points are on a map, the decoding has a georeference by now, of which only the system counts. It has
 * made `done` of its progress. */
bool mrn_cloud_decode(const MrnCloudFacts *facts, MrnCloudFeed *feed, void *data, double done,
                      MrnDecoding *decoding, GError **error);

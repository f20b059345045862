/* What a large grid and all its copies share: the overview that was made last (tiles/overview.h). */
#pragma once

#include <pthread.h>
#include <stdatomic.h>

/* Grids of fewer tiles have no lineage, and so no overview. */
#define MRN_OVERVIEW_LEAST_TILES 320

typedef struct MrnOverview MrnOverview;

typedef struct {
    atomic_int references;
    pthread_mutex_t lock;
    MrnOverview *overview; /* or NULL */
    void (*release)(MrnOverview *overview);
} MrnLineage;

/* NULL for a small grid, which the others take. */
MrnLineage *mrn_lineage_new(int width, int height);
MrnLineage *mrn_lineage_ref(MrnLineage *lineage);
void mrn_lineage_unref(MrnLineage *lineage);

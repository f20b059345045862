#include "tiles/lineage.h"

#include "tiles/cell.h"

#include <glib.h>

MrnLineage *mrn_lineage_new(int width, int height)
{
    if (((width - 1) / MRN_TILE_SIZE + 1) * ((height - 1) / MRN_TILE_SIZE + 1) < MRN_OVERVIEW_LEAST_TILES)
        return NULL;
    MrnLineage *lineage = g_new0(MrnLineage, 1);
    atomic_init(&lineage->references, 1);
    pthread_mutex_init(&lineage->lock, NULL);
    return lineage;
}

MrnLineage *mrn_lineage_ref(MrnLineage *lineage)
{
    if (lineage)
        lineage->references++;
    return lineage;
}

void mrn_lineage_unref(MrnLineage *lineage)
{
    if (!lineage || --lineage->references > 0)
        return;
    if (lineage->overview)
        lineage->release(lineage->overview);
    pthread_mutex_destroy(&lineage->lock);
    g_free(lineage);
}

/* A change of heights and traces on its way into the chosen layer.
 *
 * Operations and brushes know nothing of layers. They change the composite of a working terrain, and
 * committing takes from it what they declared, as far as the mask allows, and nothing else. */
#pragma once

#include "terrain/change.h"

/* Which of the layers above the chosen one an edit sees. What it saw, it would leave an imprint of. */
typedef enum {
    MRN_SEES_NONE_ABOVE,
    /* These only add, so that a brush can still shape the very ground that is shown. A live layer ends
     * the sight. */
    MRN_SEES_SCULPTING_ABOVE,
} MrnSight;

typedef struct {
    /* To be set before it begins. */
    unsigned changes;       /* MrnChangeFlags; MRN_CHANGE_HEIGHTS and MRN_CHANGE_TRACES go into the layer */
    bool replaces_traces;   /* otherwise they only ever grow */
    bool may_work_in_place; /* `working` is `terrain` itself, unless there are layers to leave out */
    MrnSight sight;
    MrnMask mask;   /* judged on `before` */
    MrnBlend blend; /* of the heights of `working` with those of `before` */

    MrnTerrain *terrain;  /* borrowed: where the edit ends up */
    MrnTerrain *original; /* that terrain as it was */
    MrnTerrain *before;   /* the same without the layers that the edit does not see */
    MrnTerrain *working;  /* starts equal to `before` */
} MrnEdit;

/* Fails, naming the layer, if heights are to change and the chosen layer takes no edits. */
bool mrn_edit_begin(MrnEdit *edit, MrnTerrain *terrain, GError **error);
void mrn_edit_clear(MrnEdit *edit);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(MrnEdit, mrn_edit_clear)

/* Brings the tiles of `terrain` that meet `rect` up to date with `working`. A tile may be committed again as
 * the work goes on, unless there is a mask or a blend, or the work is in place. Fails only when cancelled. */
bool mrn_edit_commit(const MrnEdit *edit, MrnRect rect, MrnProgress *progress, GError **error);

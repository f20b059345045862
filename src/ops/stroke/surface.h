/* The terrain as a stroke's dabs meet it: keeps what the stroke has covered, applies the masks, and hands
 * the brush its tiles or its patch. */
#pragma once

#include "ops/brushes/kit.h"
#include "ops/stroke/tip.h"
#include "terrain/layers/edit.h"

typedef struct {
    MrnBrushContext context;
    const MrnBrush *brush;
    MrnEdit edit;
    MrnRect uncommitted;
    MrnTip tip;
    MrnMask mask;
    int material;     /* the index of the one that is painted along, or -1 */
    MrnChange change; /* grows with every dab */

    /* The cells that dabs fall on, those of the terrain or of its colour map, in metres. */
    double origin_x, origin_y, step_x, step_y;
    MrnGrid *coverage;
    MrnGrid *passed; /* the mask, in the tiles met so far */
    float *patch;    /* room for a patch's heights and weights */
    size_t patch_room;
} MrnSurface;

/* `operation` and `terrain` must outlive the surface, which is to be cleared even if this fails. */
bool mrn_surface_init(MrnSurface *surface, const MrnOperation *operation, MrnTerrain *terrain, double x,
                      double y, GError **error);
void mrn_surface_clear(MrnSurface *surface);

/* Fails unless there is memory to cover this many more square metres, and to finish. */
bool mrn_surface_check_memory(const MrnSurface *surface, double area, GError **error);

/* `flow` is how much of the dab adds to what was covered before. `moved` is since the dab before. */
void mrn_surface_dab(MrnSurface *surface, const MrnDab *dab, float flow, double moved_x, double moved_y);

/* Lets the terrain show the dabs so far, where they did not fall on it directly. */
void mrn_surface_show(MrnSurface *surface);
/* Moves the stroke into the chosen layer. */
void mrn_surface_finish(MrnSurface *surface);

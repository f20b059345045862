/* All that a view shows, kept without OpenGL: a new renderer can take over from a lost one at any time. */
#pragma once

#include "render/lens.h"
#include "render/settings.h"

typedef struct {
    MrnCamera camera;
    MrnViewSettings settings;

    /* Read, but set through the functions below. */
    MrnPyramid *ground;        /* as shown; NULL until there is a terrain */
    MrnPyramid *held;          /* during a stroke, the ground before it; else NULL */
    MrnPyramid *present;       /* as it was set, whatever it is compared with */
    const MrnTerrain *terrain; /* that of `present` */
    MrnTerrain *saved;
    double compare;

    /* What the renderer has yet to see; it clears both. */
    MrnChange pending;
    MrnBox replaced; /* around the ground that changed, as it was */
} MrnScene;

MrnScene *mrn_scene_new(void);
void mrn_scene_free(MrnScene *scene);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MrnScene, mrn_scene_free)

/* These take a snapshot. Only the first is quick whatever the change. `saved` may be NULL. */
void mrn_scene_set_ground(MrnScene *scene, const MrnPyramid *ground, MrnChange change);
void mrn_scene_set_terrain(MrnScene *scene, const MrnTerrain *terrain, MrnChange change);
void mrn_scene_set_saved(MrnScene *scene, const MrnTerrain *saved);

/* Whether there is a saved state of the terrain's size and spacing. */
bool mrn_scene_can_compare(const MrnScene *scene);

/* Shows the ground this far on the way from the terrain (0) to its saved state (1). */
void mrn_scene_set_compare(MrnScene *scene, double amount);

/* While the ground is held, picking meets it as it was, and shadows are left as they are. */
void mrn_scene_hold(MrnScene *scene, bool hold);

/* The ground at a place in a picture taken through `lens`. */
bool mrn_scene_pick(const MrnScene *scene, const MrnLens *lens, double x, double y, double point[3]);

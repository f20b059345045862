/* A way to turn the terrain into triangles. A method draws only where the ground is; what it looks like
 * is shaded afterwards, the same for all of them. */
#pragma once

#include "render/passes/rasterizer.h"
#include "render/passes/walls.h"
#include "render/settings.h"

typedef struct {
    MrnGl *gl;
    const MrnPyramid *ground;
    const MrnTerrain *terrain;
    const MrnLens *lens;
    float pixel_error;
    int triangle_budget;
    const char *defines;   /* for its shaders */
    MrnRasterizer *raster; /* if set, it draws into this and not with OpenGL */
    MrnWalls *walls;       /* it adds the edges of what it draws */

    /* Since the last update. */
    bool moved;      /* the lens or the limits differ, so every pixel is drawn anyway */
    MrnRect edited;  /* samples whose heights changed */
    MrnBox replaced; /* around them, as they were */
    MrnRect touched; /* samples whose heights or look changed */

    /* The method adds to these. */
    MrnRect damage; /* pixels of all that it draws, or drew, over `touched`, and of triangles that change */
    int64_t triangles;
    int draw_calls;
} MrnLodFrame;

typedef struct {
    /* Fails for a terrain that the method cannot take. */
    void *(*create)(MrnGl *gl, const MrnTerrain *terrain, GError **error);
    void (*destroy)(void *state);
    /* Chooses triangles for the whole picture, and uploads what is new. */
    void (*update)(void *state, MrnLodFrame *frame);
    /* Draws at least those of them that meet `frustum`. */
    void (*draw)(void *state, MrnLodFrame *frame, const MrnFrustum *frustum);
    bool fills_raster; /* it can */
} MrnLodMethod;

extern const MrnLodMethod mrn_lod_brute, mrn_lod_strips, mrn_lod_patches, mrn_lod_quadtree, mrn_lod_clipmap,
    mrn_lod_roam;

/* Uses a vertex shader with the one fragment shader of all methods. */
bool mrn_lod_use(MrnLodFrame *frame, const char *vertex_shader);

/* Feeds the shader from a buffer of MrnGridVertex. */
void mrn_lod_bind_vertices(const MrnBuffer *buffer);

/* Both take the walls under the box along. */
void mrn_lod_damage(MrnLodFrame *frame, MrnBox box);
bool mrn_lod_sees(const MrnLodFrame *frame, const MrnFrustum *frustum, MrnBox box);

/* Adds the wall under the line between two vertices, if there is one. */
void mrn_lod_add_wall(const MrnLodFrame *frame, MrnGridVertex from, MrnGridVertex to);

/* How many times too coarse a mesh is whose cells span `step` samples, and whose error is `error` metres,
 * anywhere in a box. Above 1 it needs refining. */
float mrn_lod_rate(const MrnLodFrame *frame, MrnBox box, float step, float error);

/* The whole picture, with room for ground that is out of sight but is drawn within the error of it. */
MrnFrustum mrn_lod_get_frustum(const MrnLodFrame *frame);

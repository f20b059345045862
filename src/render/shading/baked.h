/* The ground with its materials mixed and lit, in pages that follow the view. While only the camera moves, a
 * pixel then costs one look-up in them however many materials there are. Pixels that they would blur, being
 * too near, too steep or not yet baked, are shaded in full. */
#pragma once

#include "render/passes/rasterizer.h"
#include "render/shading/pages.h"

/* All zeros but for `gl` is an empty one. */
typedef struct {
    MrnGl *gl;
    MrnPages *pages;
    int density;         /* the finest texels along a cell */
    const char *defines; /* of the ground's shader, while baking */
    GLuint framebuffer;
    MrnBuffer squares;
} MrnBakedGround;

/* Chooses pages for a view, and bakes at most `most_loads` with the uniforms and textures that are bound. */
void mrn_baked_ground_choose(MrnBakedGround *baked, const MrnPyramid *ground, const MrnLens *lens,
                             int most_loads, const char *defines);

/* Forgets what was baked of some samples. */
void mrn_baked_ground_forget(MrnBakedGround *baked, MrnRect samples);

/* After choosing: turns those ground pixels of a finished raster that the pages can show into baked ones. */
void mrn_baked_ground_claim(const MrnBakedGround *baked, MrnRasterizer *raster);

void mrn_baked_ground_clear(MrnBakedGround *baked);

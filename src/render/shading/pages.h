/* A picture of any size laid over the terrain, of which only the parts in view are in a texture, each at
 * the level of detail that its distance calls for. Level L holds every (1 << L)th texel. A table tells the
 * shaders which page covers a place; see shaders/pages.glsl. */
#pragma once

#include "render/gl.h"
#include "render/lens.h"

typedef struct MrnPages MrnPages;

typedef struct {
    int width, height; /* texels */
    int layers;        /* of four bytes each */
    /* Texel = sample x scale + offset. */
    double scale[2], offset;
    MrnSampler table_unit, pages_unit;
    /* Writes the texels of a lattice, layer after layer. It is called from several threads at once. */
    void (*fill)(MrnLattice lattice, uint8_t *texels, void *data);
    void *data;
} MrnPageSource;

MrnPages *mrn_pages_new(MrnGl *gl, const MrnPageSource *source);
void mrn_pages_free(MrnPages *pages);

/* Fills anew what depends on these samples. Returns the samples whose look may change. */
MrnRect mrn_pages_refresh(MrnPages *pages, MrnRect samples);

/* Chooses the pages for a view, those that would look coarsest first, and loads at most `most_loads` of
 * them. Returns the samples whose look changes. */
MrnRect mrn_pages_choose(MrnPages *pages, const MrnPyramid *ground, const MrnLens *lens, int most_loads);

void mrn_pages_bind(const MrnPages *pages);

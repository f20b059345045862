/* A picture of any size laid over the terrain, of which only the parts in view are in a texture, each at
 * the level of detail that its distance calls for. Level L holds every (1 << L)th texel. A table tells the
 * shaders which page covers a place; see shaders/pages.glsl. */
#pragma once

#include "render/gl.h"
#include "render/lens.h"

typedef struct MrnPages MrnPages;

/* Some texels of the picture, and their place in the atlas. */
typedef struct {
    MrnLattice texels;
    MrnRect place;
} MrnPagePart;

typedef struct {
    int width, height; /* texels */
    int layers;        /* of four bytes each */
    /* Texel = sample x scale + offset. */
    double scale[2], offset;
    int margin; /* pixels around the view that have pages too */
    MrnSampler table_unit, pages_unit;
    /* Writes the texels of a lattice, layer after layer. It is called from several threads at once. */
    void (*fill)(MrnLattice lattice, uint8_t *texels, void *data);
    /* In place of `fill`: draws them with OpenGL. */
    void (*draw)(const MrnPagePart *parts, int count, const MrnTexture *atlas, void *data);
    void *data;
} MrnPageSource;

MrnPages *mrn_pages_new(MrnGl *gl, const MrnPageSource *source);
void mrn_pages_free(MrnPages *pages);

/* Fills anew what depends on these samples. Returns the samples whose look may change. */
MrnRect mrn_pages_refresh(MrnPages *pages, MrnRect samples);

/* Drops what depends on them instead. Pages must be chosen before they are used again. */
void mrn_pages_forget(MrnPages *pages, MrnRect samples);

/* Chooses the pages for a view, those that would look coarsest first. Each that is missing is taken off
 * `loads`, and loaded unless that leaves it negative. Returns the samples whose look changes. */
MrnRect mrn_pages_choose(MrnPages *pages, const MrnPyramid *ground, const MrnLens *lens, int *loads);

/* The texels of the picture to one of the page that is chosen for a place in it. */
int mrn_pages_get_step(const MrnPages *pages, double x, double y);

void mrn_pages_bind(const MrnPages *pages);

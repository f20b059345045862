/* Depths of grid meshes, drawn on all cores without OpenGL. A software OpenGL spends most of a frame on
 * setting up triangles of a few pixels; this takes a fraction of that. A pixel's depth does not depend on
 * which other pixels are drawn. */
#pragma once

#include "render/lens.h"

/* A vertex here, and of shaders/vertices.vert. */
typedef struct {
    int32_t x, y; /* the sample */
    float height;
} MrnGridVertex;

/* Cells are split as in mesh/strip.h, and only their upper side shows. */
typedef struct {
    const MrnGridVertex *vertices;
    int columns, rows;
    MrnBox box;
    const uint8_t
        *holes; /* NULL, or one for each point of `lattice`: whether the square that it starts is cut out */
    MrnLattice lattice;
} MrnGridMesh;

/* What shades a pixel. */
typedef enum {
    MRN_PIXEL_SKY,
    MRN_PIXEL_GROUND,
    MRN_PIXEL_BAKED, /* ground that a baked page shows well enough */
    MRN_PIXEL_WALL,
} MrnPixelKind;

/* All zeros is an empty one. Rows run from the bottom of the picture, as OpenGL has them. */
typedef struct {
    const MrnLens *lens;
    double shift[2]; /* of the picture's centre, in pixels */
    MrnRect area;    /* what is drawn, with rows counted from the bottom */
    GArray *meshes;

    int stride, rows;
    float *depths;  /* metres along the line of sight; 0 for the sky */
    uint8_t *kinds; /* MrnPixelKind */
} MrnRasterizer;

/* Starts on some pixels, each sampled at `offset` from its centre. The lens and all vertices are borrowed
 * until the end of the frame. */
void mrn_rasterizer_begin(MrnRasterizer *raster, const MrnLens *lens, const double offset[2], MrnRect pixels);

void mrn_rasterizer_add(MrnRasterizer *raster, MrnGridMesh grid);

/* Fills `depths` and `kinds`. */
void mrn_rasterizer_draw(MrnRasterizer *raster);

void mrn_rasterizer_clear(MrnRasterizer *raster);

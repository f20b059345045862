/* The renderer's own picture, and the two passes that draw into it. Triangles first leave only each pixel's
 * depth and kind. Then each kind is shaded through the stencil, so that a pixel is written once. */
#pragma once

#include "render/gl.h"
#include "render/passes/rasterizer.h"

#define MRN_MAX_PICTURE_SIDE 8192

/* All zeros but for `gl` is an empty one. */
typedef struct {
    MrnGl *gl;
    MrnTexture colors, depths, z_buffer, kinds;
    GLuint depth_pass, color_pass, raster_color_pass; /* framebuffers */

    /* Of the sample being drawn. */
    MrnRect pixels;
    int height;
    const MrnRasterizer *raster; /* that gave its depths, or NULL */
} MrnPicture;

/* The most pixels along a side. */
int mrn_picture_get_limit(const MrnGl *gl);

/* Its pixels are then undefined. */
bool mrn_picture_resize(MrnPicture *picture, int width, int height, GError **error);

/* Whether it is worth drawing depths with an MrnRasterizer, and OpenGL can take them. */
bool mrn_picture_takes_raster(const MrnGl *gl);

/* Starts a sample of some pixels, in the corner that the lens fills. */
void mrn_picture_begin(MrnPicture *picture, const MrnLens *lens, MrnRect pixels);

/* The first pass is one of these two: triangles that are drawn next, or a finished raster. */
void mrn_picture_begin_depths(MrnPicture *picture);
void mrn_picture_take_depths(MrnPicture *picture, const MrnRasterizer *raster);

/* Starts the second pass, which is averaged with the pixels' earlier samples. Whatever is drawn before the
 * first kind is shaded becomes a wall. */
void mrn_picture_begin_colors(MrnPicture *picture, int earlier_samples);
void mrn_picture_shade(MrnPicture *picture, MrnPixelKind kind, const char *shader, const char *defines);
void mrn_picture_end(MrnPicture *picture);

void mrn_picture_clear(MrnPicture *picture);

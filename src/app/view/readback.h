/* A framebuffer whose picture is handed to GTK as tiles in memory. GTK's cairo renderer would convert and
 * repaint all of an OpenGL texture each frame; of tiles it repaints only those that changed. The OpenGL
 * context must be current for all but mrn_readback_snapshot(). */
#pragma once

#include <epoxy/gl.h>
#include <gtk/gtk.h>

/* All zeros is an empty one. */
typedef struct {
    GLuint framebuffer, renderbuffer;
    int width, height;
    double scale;
    uint32_t *pixels, *shown; /* RGBA rows from the bottom: as just read, and as in the tiles */
    GPtrArray *tiles;         /* of GskRenderNode, in rows from the top */
} MrnReadback;

/* Binds the framebuffer, with this size. `scale` of its pixels make one of the widget's. */
void mrn_readback_bind(MrnReadback *readback, int width, int height, double scale);

/* Brings the tiles up to date with what has been drawn. */
void mrn_readback_read(MrnReadback *readback);

void mrn_readback_snapshot(const MrnReadback *readback, GtkSnapshot *snapshot);

void mrn_readback_clear(MrnReadback *readback);

/* A framebuffer whose picture is handed to GTK as tiles in memory. GTK's cairo renderer would convert and
 * repaint all of an OpenGL texture each frame; of tiles it repaints only those that changed. The OpenGL
 * context must be current for all but mrn_mosaic_snapshot(). */
#pragma once

#include <epoxy/gl.h>
#include <gtk/gtk.h>

/* All zeros is an empty one. */
typedef struct {
    GLuint framebuffer, renderbuffer;
    int width, height;
    uint32_t *pixels, *shown; /* RGBA rows from the bottom: as just read, and as in the tiles */
    GPtrArray *tiles;         /* of GdkTexture, in rows from the top */
} MrnMosaic;

/* Binds the framebuffer, with this size. */
void mrn_mosaic_bind(MrnMosaic *mosaic, int width, int height);

/* Brings the tiles up to date with what has been drawn. */
void mrn_mosaic_read(MrnMosaic *mosaic);

/* `scale` is the pixels of the framebuffer to one of the widget. */
void mrn_mosaic_snapshot(const MrnMosaic *mosaic, GtkSnapshot *snapshot, int scale);

void mrn_mosaic_clear(MrnMosaic *mosaic);

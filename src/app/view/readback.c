#include "app/view/readback.h"

#include "base/kernel.h"
#include "tiles/rect.h"

#include <math.h>
#include <string.h>

/* A whole number of the widget's pixels at each usual scale, so that no seam is blended. */
#define TILE 96

static int count_tiles(int pixels)
{
    return (pixels + TILE - 1) / TILE;
}

static MrnRect rect_of(const MrnReadback *readback, int tile)
{
    int x = tile % count_tiles(readback->width) * TILE, y = tile / count_tiles(readback->width) * TILE;
    /* At other scales, an overlap hides the seams. */
    int side = readback->scale == floor(readback->scale) ? TILE : TILE + 1;
    return (MrnRect){x, y, MIN(x + side, readback->width), MIN(y + side, readback->height)};
}

static size_t offset_of(const MrnReadback *readback, int x, int y)
{
    return (size_t)(readback->height - 1 - y) * readback->width + x;
}

void mrn_readback_bind(MrnReadback *readback, int width, int height, double scale)
{
    if (width != readback->width || height != readback->height || scale != readback->scale) {
        mrn_readback_clear(readback);
        readback->width = width;
        readback->height = height;
        readback->scale = scale;
        readback->pixels = g_new(uint32_t, (size_t)width * height);
        readback->shown = g_new(uint32_t, (size_t)width * height);
        readback->tiles = g_ptr_array_new_with_free_func((GDestroyNotify)gsk_render_node_unref);
        glGenFramebuffers(1, &readback->framebuffer);
        glGenRenderbuffers(1, &readback->renderbuffer);
        glBindRenderbuffer(GL_RENDERBUFFER, readback->renderbuffer);
        glRenderbufferStorage(GL_RENDERBUFFER, GL_RGBA8, width, height);
        glBindFramebuffer(GL_FRAMEBUFFER, readback->framebuffer);
        glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER,
                                  readback->renderbuffer);
    }
    glBindFramebuffer(GL_FRAMEBUFFER, readback->framebuffer);
}

static bool has_changed(const MrnReadback *readback, MrnRect rect)
{
    for (int y = rect.y0; y < rect.y1; y++) {
        size_t at = offset_of(readback, rect.x0, y);
        if (memcmp(readback->pixels + at, readback->shown + at, mrn_rect_width(rect) * sizeof(uint32_t)) != 0)
            return true;
    }
    return false;
}

MRN_VECTORIZED static cairo_surface_t *copy_pixels(const MrnReadback *readback, MrnRect rect)
{
    int width = mrn_rect_width(rect);
    cairo_surface_t *image = cairo_image_surface_create(CAIRO_FORMAT_RGB24, width, mrn_rect_height(rect));
    uint8_t *row = cairo_image_surface_get_data(image);
    for (int y = rect.y0; row && y < rect.y1; y++, row += cairo_image_surface_get_stride(image)) {
        const uint32_t *from = readback->pixels + offset_of(readback, rect.x0, y);
        uint32_t *restrict to = (uint32_t *)row;
        for (int x = 0; x < width; x++) {
            uint32_t abgr = GUINT32_FROM_LE(from[x]);
            to[x] = (abgr & 0xff) << 16 | (abgr & 0xff00) | (abgr >> 16 & 0xff);
        }
    }
    cairo_surface_mark_dirty(image);
    return image;
}

/* Not a texture: GTK 4.8 takes each pixel of one through floats whenever cairo draws it. */
static GskRenderNode *make_tile(const MrnReadback *readback, MrnRect rect)
{
    float scale = (float)readback->scale;
    graphene_rect_t bounds =
        GRAPHENE_RECT_INIT((float)rect.x0 / scale, (float)rect.y0 / scale,
                           (float)mrn_rect_width(rect) / scale, (float)mrn_rect_height(rect) / scale);
    GskRenderNode *tile = gsk_cairo_node_new(&bounds);
    cairo_surface_t *image = copy_pixels(readback, rect);
    cairo_t *cairo = gsk_cairo_node_get_draw_context(tile);
    cairo_surface_set_device_scale(image, scale, scale);
    cairo_set_source_surface(cairo, image, bounds.origin.x, bounds.origin.y);
    cairo_pattern_set_extend(cairo_get_source(cairo), CAIRO_EXTEND_PAD);
    cairo_paint(cairo);
    cairo_destroy(cairo);
    cairo_surface_destroy(image);
    return tile;
}

void mrn_readback_read(MrnReadback *readback)
{
    glReadPixels(0, 0, readback->width, readback->height, GL_RGBA, GL_UNSIGNED_BYTE, readback->pixels);
    for (int tile = 0; tile < count_tiles(readback->width) * count_tiles(readback->height); tile++) {
        MrnRect rect = rect_of(readback, tile);
        if (tile == (int)readback->tiles->len) {
            g_ptr_array_add(readback->tiles, make_tile(readback, rect));
        } else if (has_changed(readback, rect)) {
            gsk_render_node_unref(readback->tiles->pdata[tile]);
            readback->tiles->pdata[tile] = make_tile(readback, rect);
        }
    }
    uint32_t *spare = readback->shown;
    readback->shown = readback->pixels;
    readback->pixels = spare;
}

void mrn_readback_snapshot(const MrnReadback *readback, GtkSnapshot *snapshot)
{
    for (guint tile = 0; readback->tiles && tile < readback->tiles->len; tile++)
        gtk_snapshot_append_node(snapshot, readback->tiles->pdata[tile]);
}

void mrn_readback_clear(MrnReadback *readback)
{
    if (!readback->tiles)
        return;
    glDeleteFramebuffers(1, &readback->framebuffer);
    glDeleteRenderbuffers(1, &readback->renderbuffer);
    g_free(readback->pixels);
    g_free(readback->shown);
    g_ptr_array_unref(readback->tiles);
    *readback = (MrnReadback){0};
}

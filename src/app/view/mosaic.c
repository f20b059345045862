#include "app/view/mosaic.h"

#include "base/kernel.h"
#include "tiles/rect.h"

#include <string.h>

/* A whole number of the widget's pixels at each usual scale, so that no seam is blended. */
#define TILE 96

static int count_tiles(int pixels)
{
    return (pixels + TILE - 1) / TILE;
}

static MrnRect rect_of(const MrnMosaic *mosaic, int tile)
{
    int x = tile % count_tiles(mosaic->width) * TILE, y = tile / count_tiles(mosaic->width) * TILE;
    return (MrnRect){x, y, MIN(x + TILE, mosaic->width), MIN(y + TILE, mosaic->height)};
}

static size_t offset_of(const MrnMosaic *mosaic, int x, int y)
{
    return (size_t)(mosaic->height - 1 - y) * mosaic->width + x;
}

void mrn_mosaic_bind(MrnMosaic *mosaic, int width, int height, int scale)
{
    if (width != mosaic->width || height != mosaic->height || scale != mosaic->scale) {
        mrn_mosaic_clear(mosaic);
        mosaic->width = width;
        mosaic->height = height;
        mosaic->scale = scale;
        mosaic->pixels = g_new(uint32_t, (size_t)width * height);
        mosaic->shown = g_new(uint32_t, (size_t)width * height);
        mosaic->tiles = g_ptr_array_new_with_free_func((GDestroyNotify)gsk_render_node_unref);
        glGenFramebuffers(1, &mosaic->framebuffer);
        glGenRenderbuffers(1, &mosaic->renderbuffer);
        glBindRenderbuffer(GL_RENDERBUFFER, mosaic->renderbuffer);
        glRenderbufferStorage(GL_RENDERBUFFER, GL_RGBA8, width, height);
        glBindFramebuffer(GL_FRAMEBUFFER, mosaic->framebuffer);
        glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER,
                                  mosaic->renderbuffer);
    }
    glBindFramebuffer(GL_FRAMEBUFFER, mosaic->framebuffer);
}

static bool has_changed(const MrnMosaic *mosaic, MrnRect rect)
{
    for (int y = rect.y0; y < rect.y1; y++) {
        size_t at = offset_of(mosaic, rect.x0, y);
        if (memcmp(mosaic->pixels + at, mosaic->shown + at, mrn_rect_width(rect) * sizeof(uint32_t)) != 0)
            return true;
    }
    return false;
}

MRN_VECTORIZED static cairo_surface_t *copy_pixels(const MrnMosaic *mosaic, MrnRect rect)
{
    int width = mrn_rect_width(rect);
    cairo_surface_t *image = cairo_image_surface_create(CAIRO_FORMAT_RGB24, width, mrn_rect_height(rect));
    uint8_t *row = cairo_image_surface_get_data(image);
    for (int y = rect.y0; row && y < rect.y1; y++, row += cairo_image_surface_get_stride(image)) {
        const uint32_t *from = mosaic->pixels + offset_of(mosaic, rect.x0, y);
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
static GskRenderNode *make_tile(const MrnMosaic *mosaic, MrnRect rect)
{
    float scale = (float)mosaic->scale;
    graphene_rect_t bounds =
        GRAPHENE_RECT_INIT((float)rect.x0 / scale, (float)rect.y0 / scale,
                           (float)mrn_rect_width(rect) / scale, (float)mrn_rect_height(rect) / scale);
    GskRenderNode *tile = gsk_cairo_node_new(&bounds);
    cairo_surface_t *image = copy_pixels(mosaic, rect);
    cairo_t *cairo = gsk_cairo_node_get_draw_context(tile);
    cairo_surface_set_device_scale(image, scale, scale);
    cairo_set_source_surface(cairo, image, bounds.origin.x, bounds.origin.y);
    cairo_pattern_set_extend(cairo_get_source(cairo), CAIRO_EXTEND_PAD);
    cairo_paint(cairo);
    cairo_destroy(cairo);
    cairo_surface_destroy(image);
    return tile;
}

void mrn_mosaic_read(MrnMosaic *mosaic)
{
    glReadPixels(0, 0, mosaic->width, mosaic->height, GL_RGBA, GL_UNSIGNED_BYTE, mosaic->pixels);
    for (int tile = 0; tile < count_tiles(mosaic->width) * count_tiles(mosaic->height); tile++) {
        MrnRect rect = rect_of(mosaic, tile);
        if (tile == (int)mosaic->tiles->len) {
            g_ptr_array_add(mosaic->tiles, make_tile(mosaic, rect));
        } else if (has_changed(mosaic, rect)) {
            gsk_render_node_unref(mosaic->tiles->pdata[tile]);
            mosaic->tiles->pdata[tile] = make_tile(mosaic, rect);
        }
    }
    uint32_t *spare = mosaic->shown;
    mosaic->shown = mosaic->pixels;
    mosaic->pixels = spare;
}

void mrn_mosaic_snapshot(const MrnMosaic *mosaic, GtkSnapshot *snapshot)
{
    for (guint tile = 0; mosaic->tiles && tile < mosaic->tiles->len; tile++)
        gtk_snapshot_append_node(snapshot, mosaic->tiles->pdata[tile]);
}

void mrn_mosaic_clear(MrnMosaic *mosaic)
{
    if (!mosaic->tiles)
        return;
    glDeleteFramebuffers(1, &mosaic->framebuffer);
    glDeleteRenderbuffers(1, &mosaic->renderbuffer);
    g_free(mosaic->pixels);
    g_free(mosaic->shown);
    g_ptr_array_unref(mosaic->tiles);
    *mosaic = (MrnMosaic){0};
}

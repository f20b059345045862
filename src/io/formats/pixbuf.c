/* Pictures of 8 bits, through gdk-pixbuf. Its loaders pad a file that is cut off, so that is ruled out first.
 */
#include "io/formats/formats.h"
#include "io/gdal/module.h"
#include "io/import/world-file.h"

#include <gdk-pixbuf/gdk-pixbuf.h>
#include <string.h>

#define BLOCK_BYTES ((size_t)64 << 10)
#define TGA_HEADER_BYTES 18
#define TGA_EAST_FIRST 0x10
#define GIF_HEADER_BYTES 13
#define GIF_INTERLACED 0x40
/* Well above what any of these formats packs into a byte. */
#define MOST_PIXELS_A_BYTE 32768
/* Larger pictures are left to GDAL, where it gives the same pixels, since it reads row by row. */
#define MOST_HELD_PIXELS (1 << 24)
/* Stored rows are given back in runs of this many. */
#define RELEASE_ROWS 64

/* Walks forward through a file. Past the end every byte is -1. */
typedef struct {
    const MrnSource *source;
    uint64_t offset, block_start, block_end;
    uint8_t block[BLOCK_BYTES];
} Walk;

typedef struct {
    const MrnSource *source;
    MrnDecoding *decoding;
    uint64_t size;       /* of the part that the loader gets, */
    const char *trailer; /* and what it gets after that, or NULL */
    GError *refusal;
} Loading;

static int next_byte(Walk *walk)
{
    if (walk->offset >= walk->block_end) {
        size_t size = MIN(BLOCK_BYTES, walk->source->size - MIN(walk->offset, walk->source->size));
        if (size == 0 || !mrn_source_read(walk->source, walk->offset, walk->block, size, NULL))
            return -1;
        walk->block_start = walk->offset;
        walk->block_end = walk->offset + size;
    }
    return walk->block[walk->offset++ - walk->block_start];
}

static void check_size(GdkPixbufLoader *loader, int width, int height, Loading *loading)
{
    uint64_t pixels = (uint64_t)width * (uint64_t)height;
    GError **refusal = &loading->refusal;
    /* The memory is for the picture, and for a half-decoded copy. */
    if (*refusal || !mrn_decoding_check_size(loading->decoding, width, height, refusal) ||
        (pixels / MOST_PIXELS_A_BYTE > loading->source->size && !mrn_fail_cut_off(refusal)) ||
        !mrn_decoding_check_whole(loading->decoding, width, height, 7, refusal))
        gdk_pixbuf_loader_set_size(loader, 0, 0);
}

static bool feed(GdkPixbufLoader *loader, Loading *loading, GError **error)
{
    const MrnSource *source = loading->source;
    g_autofree uint8_t *block = g_malloc(BLOCK_BYTES);
    g_autoptr(GError) failure = NULL;
    for (uint64_t offset = 0; offset < loading->size && !loading->refusal && !failure;
         offset += BLOCK_BYTES) {
        size_t size = MIN(BLOCK_BYTES, loading->size - offset);
        if (mrn_progress_report(loading->decoding->progress, 0.7 * (double)offset / (double)source->size,
                                &loading->refusal) &&
            mrn_source_read(source, offset, block, size, &loading->refusal))
            gdk_pixbuf_loader_write(loader, block, size, &failure);
    }
    if (loading->trailer && !loading->refusal && !failure)
        gdk_pixbuf_loader_write(loader, (const uint8_t *)loading->trailer, strlen(loading->trailer),
                                &failure);
    gdk_pixbuf_loader_close(loader, failure ? NULL : &failure);
    if (loading->refusal) {
        g_propagate_error(error, loading->refusal);
        return false;
    }
    if (failure)
        return mrn_fail(error, MRN_ERROR_DAMAGED, _("the picture cannot be read: %s"), failure->message);
    return gdk_pixbuf_loader_get_pixbuf(loader) || mrn_fail_cut_off(error);
}

/* `driver` is GDAL's, for systems whose gdk-pixbuf has no loader of that `type`. */
static bool load_part(Loading *loading, const char *type, const char *driver, GError **error)
{
    const MrnSource *source = loading->source;
    MrnDecoding *decoding = loading->decoding;
    g_autoptr(GdkPixbufLoader) loader = gdk_pixbuf_loader_new_with_type(type, NULL);
    if (!loader)
        return mrn_gdal_read_picture(source, driver, decoding, error);
    g_signal_connect(loader, "size-prepared", G_CALLBACK(check_size), loading);
    if (!feed(loader, loading, error))
        return false;

    GdkPixbuf *picture = gdk_pixbuf_loader_get_pixbuf(loader);
    MrnSampleLayout layout = {gdk_pixbuf_get_width(picture), gdk_pixbuf_get_height(picture),
                              gdk_pixbuf_get_n_channels(picture), MRN_RAW_U8};
    mrn_world_file_apply(decoding, &layout, source);
    if (!mrn_decoding_begin(decoding, layout, error))
        return false;
    uint8_t *pixels = gdk_pixbuf_get_pixels(picture);
    size_t stride = (size_t)gdk_pixbuf_get_rowstride(picture);
    for (int y = 0; y < layout.height; y++) {
        if (y > 0 && y % RELEASE_ROWS == 0)
            mrn_release_pages(pixels + (size_t)(y - RELEASE_ROWS) * stride, RELEASE_ROWS * stride);
        mrn_decoding_put_row(decoding, y, pixels + (size_t)y * stride);
        if (!mrn_progress_report(decoding->progress, 0.7 + 0.3 * y / (double)layout.height, error))
            return false;
    }
    return true;
}

static bool load(const MrnSource *source, const char *type, const char *driver, MrnDecoding *decoding,
                 GError **error)
{
    return load_part(&(Loading){.source = source, .decoding = decoding, .size = source->size}, type, driver,
                     error);
}

static bool should_stream(int64_t width, int64_t height)
{
    return width * height > MOST_HELD_PIXELS && mrn_gdal_load(NULL);
}

bool mrn_bmp_recognize(const MrnSource *source)
{
    uint32_t header = mrn_source_get_number(source, 14, 4);
    return mrn_source_has_bytes(source, 0, "BM", 2) && header >= 12 && header <= 124 && header % 4 == 0 &&
           mrn_source_get_number(source, header == 12 ? 22 : 26, 2) == 1;
}

bool mrn_bmp_read(const MrnSource *source, MrnDecoding *decoding, GError **error)
{
    bool is_old = mrn_source_get_number(source, 14, 4) == 12;
    int64_t width = mrn_source_get_number(source, 18, is_old ? 2 : 4);
    int64_t height = ABS((int64_t)(int32_t)mrn_source_get_number(source, is_old ? 20 : 22, is_old ? 2 : 4));
    int64_t bits = mrn_source_get_number(source, is_old ? 24 : 28, 2);
    uint32_t compression = is_old ? 0 : mrn_source_get_number(source, 30, 4);
    if (!mrn_decoding_check_size(decoding, width, height, error))
        return false;
    /* The loader takes memory for the palette that is claimed. */
    if (!is_old && mrn_source_get_number(source, 46, 4) > source->size / 4)
        return mrn_fail_cut_off(error);
    bool has_runs = compression == 1 || compression == 2;
    int64_t size = has_runs ? mrn_source_get_number(source, 34, 4) : (width * bits + 31) / 32 * 4 * height;
    uint64_t end = mrn_source_get_number(source, 10, 4) + (uint64_t)size;
    /* Some writers do not pad the last row to whole words. */
    uint64_t padding = has_runs ? 0 : (uint64_t)(-((width * bits + 7) / 8) & 3);
    if (source->size + padding < end || bits == 0 || size == 0)
        return mrn_fail_cut_off(error);
    if (source->size < end)
        return load_part(
            &(Loading){.source = source, .decoding = decoding, .size = source->size, .trailer = "   "}, "bmp",
            "BMP", error);
    if (compression == 0 && (bits == 8 || bits == 24) && should_stream(width, height))
        return mrn_gdal_read_picture(source, "BMP", decoding, error);
    return load(source, "bmp", "BMP", decoding, error);
}

bool mrn_tga_recognize(const MrnSource *source)
{
    return mrn_path_has_suffix(source->path, ".tga");
}

static bool tga_is_whole(const MrnSource *source, int64_t pixels)
{
    const uint8_t *head = source->head;
    uint64_t pixel_bytes = (head[16] + 7U) / 8,
             palette_bytes = head[1] ? mrn_source_get_number(source, 5, 2) * ((head[7] + 7U) / 8) : 0;
    g_autofree Walk *walk = g_new0(Walk, 1);
    walk->source = source;
    walk->offset = TGA_HEADER_BYTES + head[0] + palette_bytes;
    if (!(head[2] & 8))
        return walk->offset + (uint64_t)pixels * pixel_bytes <= source->size;
    for (int packet; pixels > 0 && (packet = next_byte(walk)) >= 0; pixels -= (packet & 127) + 1)
        walk->offset += pixel_bytes * (packet & 128 ? 1 : (uint64_t)packet + 1);
    return pixels <= 0 && walk->offset <= source->size;
}

bool mrn_tga_read(const MrnSource *source, MrnDecoding *decoding, GError **error)
{
    int64_t width = mrn_source_get_number(source, 12, 2), height = mrn_source_get_number(source, 14, 2);
    int kind = source->head[2] & ~8;
    if (source->size < TGA_HEADER_BYTES)
        return mrn_fail_cut_off(error);
    if (source->head[1] > 1 || kind < 1 || kind > 3)
        return mrn_fail(error, MRN_ERROR_DAMAGED, _("the header is damaged"));
    if (!mrn_decoding_check_size(decoding, width, height, error))
        return false;
    if (!tga_is_whole(source, width * height))
        return mrn_fail_cut_off(error);
    int bits = source->head[16], attributes = source->head[17];
    bool is_plain = ((kind == 3 && bits == 8) || (kind == 2 && bits == 24)) && !(attributes & TGA_EAST_FIRST);
    return is_plain && should_stream(width, height) ? mrn_gdal_read_picture(source, "TGA", decoding, error)
                                                    : load(source, "tga", "TGA", decoding, error);
}

static uint64_t get_palette_bytes(int flags)
{
    return flags >= 0 && (flags & 0x80) ? 3U << ((flags & 7) + 1) : 0;
}

/* Each block starts with its length, and an empty one is the last. */
static bool skip_blocks(Walk *walk)
{
    int length = 0;
    while ((length = next_byte(walk)) > 0)
        walk->offset += (uint64_t)length;
    return length == 0;
}

/* Where the first picture ends, or 0 if the file does before it. What follows has no bearing on it. It
 * `is_plain` if it fills the screen from the top row down, and no extension can have made it transparent. */
static uint64_t find_gif_end(const MrnSource *source, bool *is_plain)
{
    *is_plain = true;
    g_autofree Walk *walk = g_new0(Walk, 1);
    walk->source = source;
    walk->offset = GIF_HEADER_BYTES + get_palette_bytes(source->head[10]);
    for (int kind; (kind = next_byte(walk)) >= 0 && kind != ';';) {
        if (kind == ',') {
            /* The picture's rectangle; then its palette, and the size of its codes. */
            for (int i = 0; i < 8; i++)
                *is_plain &= next_byte(walk) == (i < 4 ? 0 : source->head[2 + i]);
            int flags = next_byte(walk);
            *is_plain &= !(flags & GIF_INTERLACED);
            walk->offset += get_palette_bytes(flags) + 1;
            return skip_blocks(walk) ? walk->offset : 0;
        }
        *is_plain = false;
        if (kind == '!' && (next_byte(walk) < 0 || !skip_blocks(walk)))
            break;
    }
    return 0;
}

bool mrn_gif_read(const MrnSource *source, MrnDecoding *decoding, GError **error)
{
    bool is_plain = false;
    Loading loading = {
        .source = source, .decoding = decoding, .size = find_gif_end(source, &is_plain), .trailer = ";"};
    if (loading.size == 0)
        return mrn_fail_cut_off(error);
    if (is_plain && should_stream(mrn_source_get_number(source, 6, 2), mrn_source_get_number(source, 8, 2)))
        return mrn_gdal_read_picture(source, "BIGGIF", decoding, error);
    return load_part(&loading, "gif", "GIF", error);
}

bool mrn_webp_read(const MrnSource *source, MrnDecoding *decoding, GError **error)
{
    if (source->size < 8 + (uint64_t)mrn_source_get_number(source, 4, 4))
        return mrn_fail_cut_off(error);
    return load(source, "webp", "WEBP", decoding, error);
}

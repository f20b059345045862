/* Reading PNG of every kind through libpng, row by row. Gamma and colour profiles are never applied. */
#include "io/formats/formats.h"
#include "io/import/world-file.h"

#include <png.h>
#include <string.h>

#define BUFFER_BYTES ((size_t)64 << 10)

typedef struct {
    const MrnSource *source;
    MrnDecoding *decoding;
    uint64_t offset;
    uint64_t end; /* where a last chunk is made up, if one is asked for; or 0 */
    uint8_t *row;
    GError *error;
} PngReader;

static void on_error(png_structp png, const char *message)
{
    PngReader *reader = png_get_error_ptr(png);
    if (!reader->error)
        mrn_fail(&reader->error, MRN_ERROR_DAMAGED, _("the PNG is damaged: %s"), message);
    png_longjmp(png, 1);
}

/* Warnings are about chunks that have no bearing on heights. */
static void on_warning(png_structp png, const char *message)
{
}

static void read_bytes(png_structp png, uint8_t *bytes, size_t size)
{
    PngReader *reader = png_get_io_ptr(png);
    static const char last_chunk[12] = "\0\0\0\0IEND\xae\x42\x60\x82";
    bool starts_it = reader->offset == reader->end && (png_get_io_state(png) & PNG_IO_CHUNK_HDR);
    if (reader->end > 0 && (starts_it || reader->offset > reader->end) &&
        reader->offset - reader->end + size <= sizeof last_chunk) {
        memcpy(bytes, last_chunk + (reader->offset - reader->end), size);
        reader->offset += size;
        return;
    }
    if (!mrn_source_read(reader->source, reader->offset, bytes, size, &reader->error))
        png_longjmp(png, 1);
    reader->offset += size;
    /* libpng takes and clears as much memory as a chunk claims, before it finds the chunk missing. */
    if ((png_get_io_state(png) & PNG_IO_CHUNK_HDR) &&
        png_get_uint_32(bytes) > reader->source->size - reader->offset) {
        mrn_fail_cut_off(&reader->error);
        png_longjmp(png, 1);
    }
}

static void find_metadata(png_structp png, png_infop info, MrnMetadata *metadata)
{
    png_textp texts = NULL;
    int count = png_get_text(png, info, &texts, NULL);
    for (int i = 0; i < count && !metadata->present; i++)
        if (g_str_equal(texts[i].key, MRN_METADATA_KEY) && texts[i].text)
            mrn_metadata_parse(metadata, texts[i].text, strlen(texts[i].text));
}

static MrnSampleLayout choose_layout(png_structp png, png_infop info)
{
    MrnSampleLayout layout = {png_get_image_width(png, info), png_get_image_height(png, info),
                              .big_endian = true};
    int depth = png_get_bit_depth(png, info);
    if (png_get_color_type(png, info) == PNG_COLOR_TYPE_PALETTE || png_get_valid(png, info, PNG_INFO_tRNS)) {
        png_set_expand(png);
    } else if (depth < 8) {
        png_set_packing(png);
        layout.white = (1 << depth) - 1;
    }
    layout.type = depth == 16 ? MRN_RAW_U16 : MRN_RAW_U8;
    return layout;
}

static bool read_rows(png_structp png, png_infop info, PngReader *reader)
{
    int width = (int)reader->decoding->layout.width, height = (int)reader->decoding->layout.height;
    bool interlaced = png_get_interlace_type(png, info) != PNG_INTERLACE_NONE;
    int passes = interlaced ? PNG_INTERLACE_ADAM7_PASSES : 1;
    reader->row = g_malloc(png_get_rowbytes(png, info));

    /* Each pass of an interlaced file is a small picture, whose pixels go straight to their places. */
    for (int pass = 0; pass < passes; pass++) {
        int x = interlaced ? PNG_PASS_START_COL(pass) : 0, step = interlaced ? PNG_PASS_COL_OFFSET(pass) : 1;
        int y = interlaced ? PNG_PASS_START_ROW(pass) : 0, down = interlaced ? PNG_PASS_ROW_OFFSET(pass) : 1;
        for (; x < width && y < height; y += down) {
            png_read_row(png, reader->row, NULL);
            mrn_decoding_put(reader->decoding, x, y, (width - x + step - 1) / step, step, reader->row);
            if (!mrn_progress_report(reader->decoding->progress,
                                     (double)reader->offset / (double)reader->source->size, &reader->error))
                return false;
        }
    }
    return true;
}

static void read_picture(png_structp png, png_infop info, PngReader *reader)
{
    if (setjmp(png_jmpbuf(png)))
        return;
    MrnDecoding *decoding = reader->decoding;
    png_set_read_fn(png, reader, read_bytes);
    png_set_compression_buffer_size(png, BUFFER_BYTES);
    png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
    png_read_info(png, info);
    find_metadata(png, info, &decoding->metadata);

    MrnSampleLayout layout = choose_layout(png, info);
    /* libpng takes memory for rows as soon as it is asked what they hold. */
    if (!mrn_decoding_check_size(decoding, layout.width, layout.height, &reader->error))
        return;
    bool is_plain =
        png_get_interlace_type(png, info) == PNG_INTERLACE_NONE && png_get_bit_depth(png, info) >= 8 &&
        png_get_color_type(png, info) != PNG_COLOR_TYPE_PALETTE && !png_get_valid(png, info, PNG_INFO_tRNS);
    png_read_update_info(png, info);
    layout.channels = png_get_channels(png, info);
    mrn_world_file_apply(decoding, &layout, reader->source);
    if (!mrn_decoding_begin(decoding, layout, &reader->error))
        return;
    /* libpng has just read the length and the type of the first chunk of pixels. */
    if (is_plain && mrn_png_read_at_once(reader->source, reader->offset - 8, decoding))
        return;
    if (!read_rows(png, info, reader))
        return;
    /* Some writers leave out the last chunk. libpng has yet to check the pixels' own, so it is given one. */
    reader->end = reader->source->size;
    png_read_end(png, info);
    /* Some editors move text behind the pixels. */
    find_metadata(png, info, &decoding->metadata);
}

bool mrn_png_read(const MrnSource *source, MrnDecoding *decoding, GError **error)
{
    PngReader reader = {source, decoding};
    png_structp png = png_create_read_struct(PNG_LIBPNG_VER_STRING, &reader, on_error, on_warning);
    png_infop info = png ? png_create_info_struct(png) : NULL;
    if (info)
        read_picture(png, info, &reader);
    else if (!reader.error)
        mrn_fail(&reader.error, MRN_ERROR_LIMIT, _("not enough memory"));
    png_destroy_read_struct(&png, &info, NULL);
    g_free(reader.row);
    if (reader.error)
        g_propagate_error(error, reader.error);
    return !reader.error;
}

/* Reading JPEG through libjpeg, row by row. */
#include "io/formats/formats.h"
#include "io/gdal/module.h"
#include "io/import/world-file.h"

#include <setjmp.h>
#include <stdio.h>
#include <string.h>

#include <jpeglib.h>

#include <jerror.h>

#define BLOCK_BYTES ((size_t)64 << 10)
#define EXIF_MARKER (JPEG_APP0 + 1)
#define ORIENTATION_TAG 0x112
/* Rows of a picture that lies on its side are gathered into runs of this many. */
#define BAND_ROWS 32
/* Well above what JPEG packs into a byte. */
#define MOST_PIXELS_A_BYTE 32768

static const uint8_t end_marker[] = {0xff, JPEG_EOI};

typedef struct {
    struct jpeg_decompress_struct jpeg;
    struct jpeg_error_mgr errors;
    struct jpeg_source_mgr input;
    jmp_buf escape;
    const MrnSource *source;
    MrnDecoding *decoding;
    uint64_t offset;
    uint8_t block[BLOCK_BYTES];
    uint8_t *rows;
    bool may_lack_end; /* libjpeg would warn if pixels were missing too */
    GError *error;
} Reader;

static void on_error(j_common_ptr jpeg)
{
    Reader *reader = jpeg->client_data;
    char message[JMSG_LENGTH_MAX];
    jpeg->err->format_message(jpeg, message);
    mrn_fail(&reader->error, MRN_ERROR_DAMAGED, _("the picture cannot be read: %s"), message);
    longjmp(reader->escape, 1);
}

/* Cameras write much that libjpeg warns of, but where pixels are missing it would go on with grey. */
static void on_message(j_common_ptr jpeg, int level)
{
    Reader *reader = jpeg->client_data;
    if (level >= 0 || jpeg->err->msg_code != JWRN_HIT_MARKER)
        return;
    mrn_fail_cut_off(&reader->error);
    longjmp(reader->escape, 1);
}

static void do_nothing(j_decompress_ptr jpeg)
{
}

/* libjpeg's own sources would pad a file that is cut off. */
static boolean fill_input(j_decompress_ptr jpeg)
{
    Reader *reader = jpeg->client_data;
    uint64_t left = reader->source->size - MIN(reader->offset, reader->source->size);
    if (left == 0 && reader->may_lack_end) {
        reader->may_lack_end = false;
        reader->input.next_input_byte = end_marker;
        reader->input.bytes_in_buffer = sizeof end_marker;
        return TRUE;
    }
    size_t size = CLAMP(left, 1, BLOCK_BYTES);
    if (!mrn_source_read(reader->source, reader->offset, reader->block, size, &reader->error) ||
        !mrn_progress_report(reader->decoding->progress,
                             (double)reader->offset / (double)reader->source->size, &reader->error))
        longjmp(reader->escape, 1);
    reader->offset += size;
    reader->input.next_input_byte = reader->block;
    reader->input.bytes_in_buffer = size;
    return TRUE;
}

static void skip_input(j_decompress_ptr jpeg, long count)
{
    Reader *reader = jpeg->client_data;
    size_t wanted = (size_t)MAX(count, 0), held = MIN(wanted, reader->input.bytes_in_buffer);
    reader->input.next_input_byte += held;
    reader->input.bytes_in_buffer -= held;
    reader->offset += wanted - held;
}

/* From Exif's TIFF structure, which starts with its byte order. Zero past the end. */
static uint32_t get_number(const uint8_t *tiff, size_t size, size_t offset, size_t bytes)
{
    uint32_t number = 0;
    for (size_t i = 0; i < bytes && offset + bytes <= size; i++)
        number = number << 8 | tiff[offset + (tiff[0] == 'M' ? i : bytes - 1 - i)];
    return number;
}

/* From 1, upright, to 8. */
static int find_orientation(const struct jpeg_decompress_struct *jpeg)
{
    for (jpeg_saved_marker_ptr marker = jpeg->marker_list; marker; marker = marker->next) {
        if (marker->data_length < 14 || memcmp(marker->data, "Exif\0", 6) != 0)
            continue;
        const uint8_t *tiff = marker->data + 6;
        size_t size = marker->data_length - 6, folder = get_number(tiff, size, 4, 4);
        for (size_t i = 0, count = get_number(tiff, size, folder, 2); i < count; i++) {
            uint32_t value = get_number(tiff, size, folder + 2 + 12 * i + 8, 2);
            if (get_number(tiff, size, folder + 2 + 12 * i, 2) == ORIENTATION_TAG && value >= 1 && value <= 8)
                return (int)value;
        }
    }
    return 1;
}

/* Adobe's programs, which write nearly all such files, store the inks inverted. */
static void inks_to_colors(uint8_t *row, size_t count, bool are_inverted)
{
    int flip = are_inverted ? 0 : 255;
    for (size_t i = 0; i < count; i++) {
        int light = row[4 * i + 3] ^ flip;
        for (size_t c = 0; c < 3; c++)
            row[3 * i + c] = (uint8_t)((row[4 * i + c] ^ flip) * light / 255);
    }
}

static void put_columns(Reader *reader, int first, int count, size_t stride)
{
    size_t channels = (size_t)reader->decoding->layout.channels;
    for (size_t x = 0; x < reader->jpeg.output_width; x++) {
        uint8_t run[BAND_ROWS * 3];
        for (size_t i = 0; i < (size_t)count; i++)
            memcpy(run + i * channels, reader->rows + i * stride + x * channels, channels);
        mrn_decoding_put(reader->decoding, first, (int)x, count, 1, run);
    }
}

static void read_rows(Reader *reader, bool is_on_its_side)
{
    struct jpeg_decompress_struct *jpeg = &reader->jpeg;
    size_t stride = (size_t)jpeg->output_width * (size_t)jpeg->output_components;
    reader->rows = g_malloc(BAND_ROWS * stride);
    for (int y = 0; y < (int)jpeg->output_height; y++) {
        int held = y % BAND_ROWS;
        uint8_t *row = reader->rows + (size_t)held * stride;
        jpeg_read_scanlines(jpeg, &row, 1);
        if (jpeg->output_components == 4)
            inks_to_colors(row, jpeg->output_width, jpeg->saw_Adobe_marker);
        if (!is_on_its_side)
            mrn_decoding_put_row(reader->decoding, y, row);
        else if (held == BAND_ROWS - 1 || y == (int)jpeg->output_height - 1)
            put_columns(reader, y - held, held + 1, stride);
    }
}

static bool begin(Reader *reader, bool *is_on_its_side)
{
    struct jpeg_decompress_struct *jpeg = &reader->jpeg;
    MrnDecoding *decoding = reader->decoding;
    MrnSampleLayout layout = {
        .width = jpeg->image_width,
        .height = jpeg->image_height,
        .channels = jpeg->num_components == 1 ? 1 : 3,
        .type = MRN_RAW_U8,
    };
    if ((uint64_t)(layout.width * layout.height) / MOST_PIXELS_A_BYTE > reader->source->size)
        return mrn_decoding_check_size(decoding, layout.width, layout.height, &reader->error) &&
               mrn_fail_cut_off(&reader->error);
    if (jpeg->num_components > 4 || jpeg->num_components == 2)
        return mrn_fail(&reader->error, MRN_ERROR_DAMAGED, _("the header is damaged"));
    /* A world file speaks of the pixels as they are stored. */
    mrn_world_file_apply(decoding, &layout, reader->source);
    int orientation = decoding->georeference.present ? 1 : find_orientation(jpeg);
    *is_on_its_side = orientation >= 5;
    if (*is_on_its_side) {
        layout.width = jpeg->image_height;
        layout.height = jpeg->image_width;
    }
    layout.east_first |= orientation % 4 >= 2;
    bool is_upside_down = orientation % 4 == 3 || orientation % 4 == 0;
    if (!mrn_decoding_begin(decoding, layout, &reader->error))
        return false;
    /* On top of --flip-y, which is about the picture as it is shown. */
    decoding->layout.south_first ^= is_upside_down;
    /* A progressive file is held whole, as two bytes for each sample. */
    return !jpeg_has_multiple_scans(jpeg) ||
           mrn_decoding_check_whole(decoding, layout.width, layout.height, 2 * jpeg->num_components,
                                    &reader->error);
}

static void read_picture(Reader *reader)
{
    if (setjmp(reader->escape))
        return;
    struct jpeg_decompress_struct *jpeg = &reader->jpeg;
    jpeg_create_decompress(jpeg);
    jpeg->src = &reader->input;
    jpeg_save_markers(jpeg, EXIF_MARKER, UINT16_MAX);
    jpeg_read_header(jpeg, TRUE);
    bool is_on_its_side = false;
    if (!begin(reader, &is_on_its_side))
        return;
    reader->may_lack_end = !jpeg_has_multiple_scans(jpeg) && !jpeg->arith_code;
    jpeg_start_decompress(jpeg);
    read_rows(reader, is_on_its_side);
    jpeg_finish_decompress(jpeg);
}

/* GDAL puts a mask behind the picture, and then the picture's length. */
static bool has_mask(const MrnSource *source)
{
    uint32_t length = 0;
    uint8_t last[sizeof end_marker];
    if (source->size < 8 || !mrn_source_read(source, source->size - 4, &length, 4, NULL))
        return false;
    length = GUINT32_FROM_LE(length);
    return length >= source->size / 2 && length < source->size - 4 &&
           mrn_source_read(source, length - sizeof last, last, sizeof last, NULL) &&
           memcmp(last, end_marker, sizeof last) == 0;
}

bool mrn_jpeg_read(const MrnSource *source, MrnDecoding *decoding, GError **error)
{
    if (has_mask(source) && mrn_gdal_load(NULL))
        return mrn_gdal_read_picture(source, "JPEG", decoding, error);
    g_autofree Reader *reader = g_new0(Reader, 1);
    reader->source = source;
    reader->decoding = decoding;
    reader->jpeg.client_data = reader;
    reader->jpeg.err = jpeg_std_error(&reader->errors);
    reader->errors.error_exit = on_error;
    reader->errors.emit_message = on_message;
    reader->input = (struct jpeg_source_mgr){
        .init_source = do_nothing,
        .fill_input_buffer = fill_input,
        .skip_input_data = skip_input,
        .resync_to_restart = jpeg_resync_to_restart,
        .term_source = do_nothing,
    };
    read_picture(reader);
    jpeg_destroy_decompress(&reader->jpeg);
    g_free(reader->rows);
    if (reader->error)
        g_propagate_error(error, reader->error);
    return !reader->error;
}

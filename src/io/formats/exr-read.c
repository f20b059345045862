/* Reading OpenEXR through its C core, chunk by chunk on all cores. */
#include "base/memory.h"
#include "io/formats/formats.h"
#include "io/import/band-choice.h"
#include "io/import/world-file.h"

#define IMATH_HALF_NO_LOOKUP_TABLE
#include <half.h>
#include <openexr.h>
#include <string.h>

#define MOST_CHANNELS 4
/* A chunk is held packed, unpacked and in two scratch buffers. */
#define CHUNK_COPIES 4

typedef struct {
    const MrnSource *source;
    MrnDecoding *decoding;
    exr_context_t context;
    exr_compression_t compression;
    exr_attr_box2i_t window;
    bool tiled;
    int32_t chunk_width, chunk_height;
    int n_channels;
    int channels[MOST_CHANNELS]; /* the file's index of each of ours */
    atomic_bool read_past_end;
    GError *_Atomic error;
} ExrReader;

static int64_t read_bytes(exr_const_context_t context, void *data, void *bytes, uint64_t size,
                          uint64_t offset, exr_stream_error_func_ptr_t report)
{
    ExrReader *reader = data;
    uint64_t present = MIN(size, reader->source->size - MIN(offset, reader->source->size));
    /* The header is read in blocks that may well reach past a small file. */
    if (present < size)
        reader->read_past_end = true;
    return present == 0 || mrn_source_read(reader->source, offset, bytes, present, NULL) ? (int64_t)present
                                                                                         : -1;
}

static int64_t get_size(exr_const_context_t context, void *data)
{
    return (int64_t)((const ExrReader *)data)->source->size;
}

/* The results say enough; without this the library prints its own. */
static void ignore_message(exr_const_context_t context, exr_result_t result, const char *message)
{
}

static bool check(const ExrReader *reader, exr_result_t result, GError **error)
{
    static const char *const compressions[] = {"NONE",  "RLE", "ZIPS", "ZIP",  "PIZ",
                                               "PXR24", "B44", "B44A", "DWAA", "DWAB"};
    if (result == EXR_ERR_SUCCESS)
        return true;
    if (result == EXR_ERR_FEATURE_NOT_IMPLEMENTED && reader->compression < G_N_ELEMENTS(compressions))
        return mrn_fail(error, MRN_ERROR_UNSUPPORTED, _("EXR compression %s is not supported by this build"),
                        compressions[reader->compression]);
    if (result == EXR_ERR_OUT_OF_MEMORY && !reader->read_past_end)
        return mrn_fail(error, MRN_ERROR_LIMIT, _("not enough memory"));
    return mrn_fail(error, MRN_ERROR_DAMAGED, _("the EXR is cut off or damaged: %s"),
                    exr_get_default_error_message(result));
}

/* The channel of that name in `layer`, which is empty or ends in a dot; else -1. */
static int find_channel(const exr_attr_chlist_t *list, const char *layer, const char *name)
{
    for (int i = 0; i < list->num_channels; i++) {
        const char *whole = list->entries[i].name.str;
        if (g_str_has_prefix(whole, layer) && g_ascii_strcasecmp(whole + strlen(layer), name) == 0)
            return i;
    }
    return -1;
}

static bool choose_in_layer(ExrReader *reader, const exr_attr_chlist_t *list, const char *layer)
{
    static const char *const greys[] = {"Y", "R", "V", "Z", "height"};
    int *channels = reader->channels;
    for (int i = 0; i < 3; i++)
        channels[i] = find_channel(list, layer, (const char *[]){"R", "G", "B"}[i]);
    reader->n_channels = channels[0] >= 0 && channels[1] >= 0 && channels[2] >= 0 ? 3 : 0;
    for (size_t i = 0; i < G_N_ELEMENTS(greys) && reader->n_channels == 0; i++) {
        channels[0] = find_channel(list, layer, greys[i]);
        reader->n_channels = channels[0] >= 0;
    }
    int alpha = find_channel(list, layer, "A");
    if (reader->n_channels > 0 && alpha >= 0)
        channels[reader->n_channels++] = alpha;
    return reader->n_channels > 0;
}

static bool choose_by_names(ExrReader *reader, const exr_attr_chlist_t *list)
{
    if (choose_in_layer(reader, list, ""))
        return true;
    for (int i = 0; i < list->num_channels; i++) {
        const char *name = list->entries[i].name.str, *dot = strrchr(name, '.');
        g_autofree char *layer = dot ? g_strndup(name, (size_t)(dot - name) + 1) : NULL;
        if (layer && choose_in_layer(reader, list, layer)) {
            if (!*reader->decoding->options->band)
                mrn_import_note(reader->decoding->report, _("The layer “%.*s” was read."), (int)(dot - name),
                                name);
            return true;
        }
    }
    return false;
}

/* The file has its channels in alphabetical order. As bands, those of the picture come first, in theirs. */
static GPtrArray *list_bands(const ExrReader *reader, const exr_attr_chlist_t *list)
{
    GPtrArray *names = g_ptr_array_new();
    for (int c = 0; c < reader->n_channels; c++)
        g_ptr_array_add(names, (char *)list->entries[reader->channels[c]].name.str);
    for (int i = 0; i < list->num_channels; i++) {
        bool is_listed = false;
        for (int c = 0; c < reader->n_channels; c++)
            is_listed |= reader->channels[c] == i;
        if (!is_listed)
            g_ptr_array_add(names, (char *)list->entries[i].name.str);
    }
    g_ptr_array_add(names, NULL);
    return names;
}

static bool choose_channels(ExrReader *reader, const exr_attr_chlist_t *list, GError **error)
{
    MrnDecoding *decoding = reader->decoding;
    const MrnImportOptions *options = decoding->options;
    if (list->num_channels < 1)
        return check(reader, EXR_ERR_INVALID_ATTR, error);
    for (int i = 0; i < list->num_channels; i++)
        if (list->entries[i].x_sampling != 1 || list->entries[i].y_sampling != 1)
            return mrn_fail(error, MRN_ERROR_UNSUPPORTED, _("EXR with subsampled channels is not supported"));
    bool is_picture = choose_by_names(reader, list), has_others = list->num_channels > reader->n_channels;
    g_autoptr(GPtrArray) bands = list_bands(reader, list);
    const char *const *names = (const char *const *)bands->pdata;
    bool names_color = options->channel >= MRN_CHANNEL_RED && options->channel <= MRN_CHANNEL_BLUE;
    bool is_unclear =
        list->num_channels > 1 && has_others && (!is_picture || (names_color && reader->n_channels < 3));
    if (*options->band || is_unclear) {
        decoding->band = *options->band
                             ? mrn_band_find(names, options->band, error)
                             : mrn_band_guess(names, options->channel, false, decoding->report, error);
        if (!decoding->band)
            return false;
    } else if (!is_picture) {
        reader->channels[reader->n_channels++] = 0;
    }
    if (has_others)
        mrn_band_report(names, decoding->band, decoding->report);
    if (decoding->band) {
        for (int i = 0; i < list->num_channels; i++)
            reader->channels[0] =
                list->entries[i].name.str == names[decoding->band - 1] ? i : reader->channels[0];
        reader->n_channels = 1;
    }
    return true;
}

static void widen(const uint8_t *bytes, exr_pixel_type_t type, int count, float *values, int stride)
{
    for (int i = 0; i < count && type == EXR_PIXEL_HALF; i++)
        values[i * stride] = imath_half_to_float((uint16_t)(bytes[2 * i] | bytes[2 * i + 1] << 8));
    for (int i = 0; i < count && type != EXR_PIXEL_HALF; i++) {
        uint32_t bits;
        memcpy(&bits, bytes + 4 * i, sizeof bits);
        bits = GUINT32_FROM_LE(bits);
        if (type == EXR_PIXEL_UINT)
            values[i * stride] = (float)bits;
        else
            memcpy(values + i * stride, &bits, sizeof bits);
    }
}

typedef struct {
    ExrReader *reader;
    int x, y;
} Chunk;

/* Each line of a chunk holds one channel after another. */
static exr_result_t store_chunk(exr_decode_pipeline_t *pipeline)
{
    const Chunk *chunk = pipeline->decoding_user_data;
    const ExrReader *reader = chunk->reader;
    int width = pipeline->chunk.width, height = pipeline->chunk.height;
    size_t starts[MOST_CHANNELS] = {0}, line_bytes = 0;
    for (int i = 0; i < pipeline->channel_count; i++) {
        for (int c = 0; c < reader->n_channels; c++)
            starts[c] = reader->channels[c] == i ? line_bytes : starts[c];
        line_bytes += (size_t)width * (size_t)pipeline->channels[i].bytes_per_element;
    }
    const MrnSampleLayout *layout = &reader->decoding->layout;
    if (!pipeline->unpacked_buffer || line_bytes * (size_t)height != pipeline->chunk.unpacked_size ||
        width != MIN(reader->chunk_width, (int)layout->width - chunk->x) ||
        height != MIN(reader->chunk_height, (int)layout->height - chunk->y))
        return EXR_ERR_CORRUPT_CHUNK;

    g_autofree float *values = g_new(float, (size_t)width *(size_t)reader->n_channels);
    for (int y = 0; y < height; y++) {
        const uint8_t *line = (const uint8_t *)pipeline->unpacked_buffer + (size_t)y * line_bytes;
        for (int c = 0; c < reader->n_channels; c++)
            widen(line + starts[c], pipeline->channels[reader->channels[c]].data_type, width, values + c,
                  reader->n_channels);
        mrn_decoding_put(reader->decoding, chunk->x, chunk->y + y, width, 1, values);
    }
    return EXR_ERR_SUCCESS;
}

static exr_result_t read_chunk(ExrReader *reader, int column, int row)
{
    Chunk chunk = {reader, column * reader->chunk_width, row * reader->chunk_height};
    exr_chunk_info_t info;
    exr_result_t result =
        reader->tiled
            ? exr_read_tile_chunk_info(reader->context, 0, column, row, 0, 0, &info)
            : exr_read_scanline_chunk_info(reader->context, 0, reader->window.min.y + chunk.y, &info);
    if (result != EXR_ERR_SUCCESS)
        return result;
    /* The library would pad an uncompressed chunk that is too short. */
    if (info.packed_size == 0 || info.data_offset + info.packed_size > reader->source->size ||
        (reader->compression == EXR_COMPRESSION_NONE && info.packed_size != info.unpacked_size))
        return EXR_ERR_CORRUPT_CHUNK;

    exr_decode_pipeline_t pipeline = {0};
    result = exr_decoding_initialize(reader->context, 0, &info, &pipeline);
    if (result == EXR_ERR_SUCCESS)
        result = exr_decoding_choose_default_routines(reader->context, 0, &pipeline);
    /* A chunk that would not shrink is stored as it is, which OpenEXR 3.1 overlooks for B44. */
    if (info.packed_size == info.unpacked_size)
        pipeline.decompress_fn = NULL;
    pipeline.decoding_user_data = &chunk;
    pipeline.unpack_and_convert_fn = store_chunk;
    if (result == EXR_ERR_SUCCESS)
        result = exr_decoding_run(reader->context, 0, &pipeline);
    exr_decoding_destroy(reader->context, &pipeline);
    return result;
}

static void read_row_of_chunks(int row, void *data)
{
    ExrReader *reader = data;
    int columns = ((int)reader->decoding->layout.width - 1) / reader->chunk_width + 1;
    for (int column = 0; column < columns && !reader->error; column++) {
        GError *error = NULL;
        if (!check(reader, read_chunk(reader, column, row), &error))
            mrn_keep_first_error(&reader->error, error);
    }
}

static bool measure_chunks(ExrReader *reader, const exr_attr_chlist_t *list, GError **error)
{
    const MrnSampleLayout *layout = &reader->decoding->layout;
    reader->chunk_width = (int)layout->width;
    if (!check(reader,
               reader->tiled
                   ? exr_get_tile_sizes(reader->context, 0, 0, 0, &reader->chunk_width, &reader->chunk_height)
                   : exr_get_scanlines_per_chunk(reader->context, 0, &reader->chunk_height),
               error))
        return false;
    if (reader->chunk_width < 1 || reader->chunk_height < 1)
        return check(reader, EXR_ERR_INVALID_ATTR, error);
    uint64_t chunk_bytes =
        (uint64_t)reader->chunk_width * (uint64_t)reader->chunk_height * 4 * (uint64_t)list->num_channels;
    int at_once = MIN(mrn_parallel_get_threads(), ((int)layout->height - 1) / reader->chunk_height + 1);
    return mrn_memory_check(chunk_bytes * CHUNK_COPIES * (uint64_t)at_once, error);
}

static bool read_first_part(ExrReader *reader, GError **error)
{
    MrnDecoding *decoding = reader->decoding;
    exr_storage_t storage;
    const exr_attr_chlist_t *list = NULL;
    int parts = 0;
    if (!check(reader, exr_get_count(reader->context, &parts), error) ||
        !check(reader, exr_get_storage(reader->context, 0, &storage), error) ||
        !check(reader, exr_get_compression(reader->context, 0, &reader->compression), error) ||
        !check(reader, exr_get_data_window(reader->context, 0, &reader->window), error) ||
        !check(reader, exr_get_channels(reader->context, 0, &list), error))
        return false;
    if (storage != EXR_STORAGE_SCANLINE && storage != EXR_STORAGE_TILED)
        return mrn_fail(error, MRN_ERROR_UNSUPPORTED, _("deep EXR is not supported"));
    reader->tiled = storage == EXR_STORAGE_TILED;
    if (parts > 1)
        mrn_import_note(decoding->report, _("The file holds %d pictures or bands; the first was read."),
                        parts);
    if (!choose_channels(reader, list, error))
        return false;

    const char *metadata = NULL;
    int32_t length = 0;
    if (exr_attr_get_string(reader->context, 0, MRN_METADATA_KEY, &length, &metadata) == EXR_ERR_SUCCESS &&
        length > 0)
        mrn_metadata_parse(&decoding->metadata, metadata, (size_t)length);
    const exr_attr_box2i_t *window = &reader->window;
    MrnSampleLayout layout = {(int64_t)window->max.x - window->min.x + 1,
                              (int64_t)window->max.y - window->min.y + 1, reader->n_channels, MRN_RAW_F32,
                              G_BYTE_ORDER == G_BIG_ENDIAN};
    layout.float_bits = list->entries[reader->channels[0]].pixel_type == EXR_PIXEL_HALF ? 16 : 32;
    mrn_world_file_apply(decoding, &layout, reader->source);
    if (!mrn_decoding_begin(decoding, layout, error) || !measure_chunks(reader, list, error))
        return false;
    mrn_parallel_run(((int)decoding->layout.height - 1) / reader->chunk_height + 1, read_row_of_chunks,
                     reader, decoding->progress, NULL);
    return mrn_finish_tasks(reader->error, decoding->progress, error);
}

bool mrn_exr_read(const MrnSource *source, MrnDecoding *decoding, GError **error)
{
    ExrReader reader = {source, decoding};
    exr_context_initializer_t setup = EXR_DEFAULT_CONTEXT_INITIALIZER;
    setup.error_handler_fn = ignore_message;
    setup.user_data = &reader;
    setup.read_fn = read_bytes;
    setup.size_fn = get_size;
    bool good = check(&reader, exr_start_read(&reader.context, "terrain.exr", &setup), error) &&
                read_first_part(&reader, error);
    exr_finish(&reader.context);
    return good;
}

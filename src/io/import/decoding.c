#include "io/import/decoding.h"

#include "base/kernel.h"
#include "base/memory.h"
#include "io/import/band-choice.h"
#include "tiles/store.h"

#include <pthread.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#define MOST_CHANNELS 4
#define LOCKS 64
#define READ_BYTES ((size_t)256 << 10)
/* Packed heights are looked for in every this many rows. */
#define SURVEY_ROW_STEP 4

MrnNumberText mrn_note_number(double value)
{
    MrnNumberText number;
    g_ascii_formatd(number.text, sizeof number.text, "%.6g", value);
    return number;
}

bool mrn_decoding_use_sidecar(MrnDecoding *decoding, const MrnSource *source)
{
    if (mrn_sidecar_read(source, &decoding->metadata) != MRN_SIDECAR_STALE)
        return false;
    bool has_shrunk = source->size < decoding->metadata.file_bytes;
    const MrnRasterScale *old = &decoding->metadata.scale;
    g_autofree char *name = g_path_get_basename(source->path);
    mrn_import_note(decoding->report,
                    _("The file has changed since %s%s was written, so that was not used. It gave heights "
                      "from %s to %s m and a spacing of %s m."),
                    name, MRN_SIDECAR_SUFFIX, mrn_note_number(old->range_min).text,
                    mrn_note_number(old->range_max).text, mrn_note_number(old->spacing_x).text);
    mrn_metadata_clear(&decoding->metadata);
    return has_shrunk;
}

void mrn_decoding_clear(MrnDecoding *decoding)
{
    mrn_metadata_clear(&decoding->metadata);
    g_clear_pointer(&decoding->georeference.wkt, g_ref_string_release);
    g_clear_pointer(&decoding->grid, mrn_grid_free);
}

/* The bands of a picture are its channels. */
static bool choose_band(MrnDecoding *decoding, int channels, GError **error)
{
    static const char *const names[MOST_CHANNELS][MOST_CHANNELS + 1] = {
        {""}, {"", "alpha"}, {"red", "green", "blue"}, {"red", "green", "blue", "alpha"}};
    int band = mrn_band_find(names[channels - 1], decoding->options->band, error);
    decoding->channel = band == channels && channels % 2 == 0 ? MRN_CHANNEL_ALPHA
                        : channels < 3                        ? MRN_CHANNEL_LUMINANCE
                                                              : (MrnChannel)(MRN_CHANNEL_RED + band - 1);
    return band > 0;
}

static bool choose_channel(MrnDecoding *decoding, const MrnSampleLayout *layout, GError **error)
{
    const MrnImportOptions *options = decoding->options;
    MrnChannel channel = decoding->channel = decoding->band ? MRN_CHANNEL_LUMINANCE : options->channel;
    if (*options->band && !decoding->band)
        return choose_band(decoding, layout->channels, error);
    if (channel == MRN_CHANNEL_ALPHA && layout->channels % 2 != 0)
        return mrn_fail(error, MRN_ERROR_INVALID, _("the file has no alpha channel"));
    if (mrn_channel_is_packed(channel) && (layout->channels < 3 || layout->white != 255))
        return mrn_fail(error, MRN_ERROR_INVALID,
                        _("--channel %s needs a colour picture of 8 bits a channel"),
                        mrn_channel_name(channel));
    if (channel != MRN_CHANNEL_LUMINANCE && channel != MRN_CHANNEL_ALPHA && layout->channels < 3)
        mrn_import_note(decoding->report, _("The file has no colours, so --channel %s made no difference."),
                        mrn_channel_name(channel));
    return true;
}

bool mrn_decoding_check_size(const MrnDecoding *decoding, int64_t width, int64_t height, GError **error)
{
    /* A picture of one pixel is a fine colour map or tile, though not a terrain. */
    if ((decoding->as_picture || decoding->is_tile) && MIN(width, height) >= 1)
        return mrn_terrain_check_size(MAX(width, MRN_MIN_SIDE), MAX(height, MRN_MIN_SIDE), error);
    return mrn_terrain_check_size(width, height, error);
}

bool mrn_decoding_check_whole(const MrnDecoding *decoding, int64_t width, int64_t height, int bytes_a_pixel,
                              GError **error)
{
    uint64_t bytes = (uint64_t)width * (uint64_t)height * (uint64_t)bytes_a_pixel;
    bool fits = mrn_memory_check(bytes, NULL);
    if (fits && bytes > mrn_store_get_usage().budget) {
        g_autofree char *size = g_format_size(bytes);
        mrn_import_note(decoding->report,
                        _("Such a file is read whole, which takes up to %s beside the tiles."), size);
    }
    if (fits)
        return true;
    int side = (int)sqrt((double)mrn_memory_available() / bytes_a_pixel);
    return mrn_fail(
        error, MRN_ERROR_LIMIT,
        _("not enough memory: such a file is read whole, and %d × %d pixels would fit, not %lld × %lld; "
          "a PNG or a tiled TIFF may have any size"),
        side, side, (long long)width, (long long)height);
}

static bool settle_window(MrnDecoding *decoding, GError **error)
{
    const MrnSampleLayout *layout = &decoding->layout;
    const MrnMetadata *metadata = &decoding->metadata;
    MrnLattice *window = &decoding->window;
    if (window->columns == 0) {
        bool has_own_place = !decoding->georeference.present && metadata->layout.width == layout->width &&
                             metadata->layout.height == layout->height;
        return mrn_decoding_choose_window(decoding,
                                          has_own_place ? &metadata->georeference : &decoding->georeference,
                                          (MrnRect){0, 0, (int)layout->width, (int)layout->height}, error);
    }
    if (window->x >= layout->width || window->y >= layout->height)
        return mrn_fail(error, MRN_ERROR_INVALID, _("it is smaller than its place among the tiles"));
    window->columns = MIN(window->columns, (int)(layout->width - 1 - window->x) / window->step + 1);
    window->rows = MIN(window->rows, (int)(layout->height - 1 - window->y) / window->step + 1);
    return mrn_decoding_check_size(decoding, window->columns, window->rows, error);
}

bool mrn_decoding_begin(MrnDecoding *decoding, MrnSampleLayout layout, GError **error)
{
    static const double whites[] = {
        [MRN_RAW_U8] = 255, [MRN_RAW_U16] = 65535, [MRN_RAW_S16] = 32767, [MRN_RAW_F32] = 1};
    g_assert(!decoding->grid && layout.channels >= 1 && layout.channels <= MOST_CHANNELS);
    if (layout.white == 0) {
        layout.black = layout.type == MRN_RAW_S16 ? -32768 : 0;
        layout.white = whites[layout.type];
    }
    layout.from_integers |= layout.type != MRN_RAW_F32;
    layout.south_first = layout.flip_turns ? layout.south_first != decoding->options->flip_y
                                           : layout.south_first || decoding->options->flip_y ||
                                                 decoding->metadata.scale.south_first;

    if (MIN(layout.width, layout.height) < 1 || MAX(layout.width, layout.height) > MRN_MAX_FILE_SIDE)
        return mrn_terrain_check_sides(layout.width, layout.height, error);
    if (!choose_channel(decoding, &layout, error))
        return false;
    layout.white = decoding->channel == MRN_CHANNEL_RG16 ? UINT16_MAX : layout.white;
    decoding->layout = layout;
    decoding->file_width = (int)layout.width;
    decoding->file_height = (int)layout.height;
    if (decoding->header_only)
        return mrn_fail(error, MRN_ERROR_CANCELLED, "only the header was wanted");
    if (!settle_window(decoding, error))
        return false;
    /* On a map, what is transparent is not there. */
    decoding->has_opacity =
        decoding->georeference.present && layout.channels % 2 == 0 && decoding->channel != MRN_CHANNEL_ALPHA;
    decoding->is_masked |= decoding->has_opacity;
    decoding->grid = mrn_grid_new(decoding->window.columns, decoding->window.rows,
                                  decoding->as_picture ? MRN_CELL_RGBA : MRN_CELL_FLOAT);
    decoding->survey = (MrnColorSurvey)MRN_COLOR_SURVEY_INIT;
    return true;
}

/* The cells from `x` to the end of their tile's row. Bands of rows need not end where tiles do, so two
 * threads may want to make the same tile. */
static uint32_t *edit_cells(MrnDecoding *decoding, int x, int y)
{
    static pthread_mutex_t locks[LOCKS] = {[0 ... LOCKS - 1] = PTHREAD_MUTEX_INITIALIZER};
    int column = x / MRN_TILE_SIZE, row = y / MRN_TILE_SIZE;
    pthread_mutex_t *lock = &locks[(column + 7 * row) % LOCKS];
    pthread_mutex_lock(lock);
    uint32_t *tile = mrn_grid_edit_tile(decoding->grid, column, row);
    pthread_mutex_unlock(lock);
    return tile + (y % MRN_TILE_SIZE) * MRN_TILE_SIZE + x % MRN_TILE_SIZE;
}

MRN_VECTORIZED static void widen(const MrnSampleLayout *layout, const uint8_t *restrict bytes, int count,
                                 float *restrict values)
{
    int high = layout->big_endian ? 0 : 1;
    if (layout->type == MRN_RAW_U8) {
        for (int i = 0; i < count; i++)
            values[i] = bytes[i];
    } else if (layout->type == MRN_RAW_F32 && layout->big_endian == (G_BYTE_ORDER == G_BIG_ENDIAN)) {
        memcpy(values, bytes, (size_t)count * sizeof *values);
    } else if (layout->type == MRN_RAW_F32) {
        for (int i = 0; i < count; i++) {
            uint32_t bits;
            memcpy(&bits, bytes + 4 * i, sizeof bits);
            bits = GUINT32_SWAP_LE_BE(bits);
            memcpy(values + i, &bits, sizeof bits);
        }
    } else {
        int sign = layout->type == MRN_RAW_S16 ? 0x8000 : 0;
        int first_weight = high == 0 ? 256 : 1, second_weight = high == 0 ? 1 : 256;
        for (int i = 0; i < count; i++)
            values[i] =
                (float)(((bytes[2 * i] * first_weight + bytes[2 * i + 1] * second_weight) ^ sign) - sign);
    }
}

static void make_colors(const MrnSampleLayout *layout, const float *values, int count, uint8_t *cells)
{
    float black = (float)layout->black, scale = (float)(255 / (layout->white - layout->black));
    int channels = layout->channels;
    for (int i = 0; i < count; i++) {
        const float *pixel = values + i * channels;
        for (int c = 0; c < 3; c++)
            cells[4 * i + c] = mrn_round_byte((pixel[channels < 3 ? 0 : c] - black) * scale);
        cells[4 * i + 3] = channels % 2 ? 255 : mrn_round_byte((pixel[channels - 1] - black) * scale);
    }
}

/* Turns at most a tile's width of pixels into cells. */
static void convert(MrnDecoding *decoding, const uint8_t *bytes, int count, int y, void *cells)
{
    const MrnSampleLayout *layout = &decoding->layout;
    if (layout->channels == 1 && !decoding->as_picture) {
        widen(layout, bytes, count, cells);
        return;
    }
    float values[MRN_TILE_SIZE * MOST_CHANNELS] = {0};
    widen(layout, bytes, count * layout->channels, values);
    if (layout->channels >= 3)
        mrn_color_survey_add(&decoding->survey, values, count, layout->channels,
                             layout->type == MRN_RAW_U8 && y % SURVEY_ROW_STEP == 0 && !decoding->as_picture);
    if (decoding->as_picture) {
        make_colors(layout, values, count, cells);
        return;
    }
    for (int i = 0; i < count; i++) {
        const float *pixel = values + i * layout->channels;
        ((float *)cells)[i] = decoding->has_opacity && pixel[layout->channels - 1] == 0
                                  ? NAN
                                  : mrn_channel_unpack(decoding->channel, pixel, layout->channels);
    }
}

/* The row of the grid that the file's row `y` is, or -1 if it is not kept. */
static int find_row(const MrnDecoding *decoding, int y)
{
    MrnLattice window = decoding->window;
    int row = (decoding->layout.south_first ? (int)decoding->layout.height - 1 - y : y) - window.y;
    return row >= 0 && row % window.step == 0 && row / window.step < window.rows ? row / window.step : -1;
}

/* Stores cells for the file's columns `x`, `x + step` and so on. */
static void scatter(MrnDecoding *decoding, int x, int y, int count, int step, const float *cells)
{
    const MrnSampleLayout *layout = &decoding->layout;
    MrnLattice window = decoding->window;
    int row = find_row(decoding, y), start = -1;
    uint32_t *line = NULL;
    for (int i = 0; i < count && row >= 0; i++, x += step) {
        int column = (layout->east_first ? (int)layout->width - 1 - x : x) - window.x;
        if (window.step > 1)
            column = column % window.step == 0 ? column / window.step : -1;
        if (column < 0 || column >= window.columns)
            continue;
        if (!line || column - column % MRN_TILE_SIZE != start) {
            start = column - column % MRN_TILE_SIZE;
            line = edit_cells(decoding, start, row);
        }
        memcpy(line + column - start, cells + i, sizeof *cells);
    }
}

void mrn_decoding_put(MrnDecoding *decoding, int x, int y, int count, int step, const void *samples)
{
    const MrnSampleLayout *layout = &decoding->layout;
    g_assert(x >= 0 && y >= 0 && y < layout->height && x + (int64_t)(count - 1) * step < layout->width);
    size_t pixel_bytes = (size_t)layout->channels * (size_t)mrn_raw_type_bytes(layout->type);
    MrnLattice window = decoding->window;
    int row = find_row(decoding, y);
    bool is_plain = step == 1 && window.step == 1 && !layout->east_first;
    int first = is_plain ? MAX(window.x - x, 0) : 0,
        end = is_plain ? MIN(window.x + window.columns - x, count) : count;

    for (int done = first, run; done < end && row >= 0; done += run) {
        const uint8_t *bytes = (const uint8_t *)samples + (size_t)done * pixel_bytes;
        int column = x + done * step;
        run = MIN(end - done, MRN_TILE_SIZE - (is_plain ? column - window.x : column) % MRN_TILE_SIZE);
        if (is_plain) {
            convert(decoding, bytes, run, y, edit_cells(decoding, column - window.x, row));
            continue;
        }
        float cells[MRN_TILE_SIZE];
        convert(decoding, bytes, run, y, cells);
        scatter(decoding, column, y, run, step, cells);
    }
}

void mrn_decoding_mask(MrnDecoding *decoding, int x, int y, int count)
{
    float cells[MRN_TILE_SIZE];
    for (int i = 0; i < MIN(count, MRN_TILE_SIZE); i++)
        cells[i] = decoding->as_picture ? 0 : NAN;
    for (int done = 0; done < count; done += MRN_TILE_SIZE)
        scatter(decoding, x + done, y, MIN(count - done, MRN_TILE_SIZE), 1, cells);
}

void mrn_keep_first_error(GError *_Atomic *slot, GError *error)
{
    GError *none = NULL;
    if (!atomic_compare_exchange_strong(slot, &none, error))
        g_error_free(error);
}

bool mrn_finish_tasks(GError *first, MrnProgress *progress, GError **error)
{
    if (!first)
        return mrn_progress_report(progress, 1, error);
    g_propagate_error(error, first);
    return false;
}

typedef struct {
    MrnDecoding *decoding;
    const MrnSource *source;
    uint64_t offset;
    GError *_Atomic error;
} RowReader;

static void read_band(int index, void *data)
{
    RowReader *reader = data;
    const MrnSampleLayout *layout = &reader->decoding->layout;
    MrnLattice wanted = mrn_decoding_get_wanted(reader->decoding);
    int width = (wanted.columns - 1) * wanted.step + 1, end = MIN((index + 1) * MRN_TILE_SIZE, wanted.rows);
    size_t pixel_bytes = (size_t)layout->channels * (size_t)mrn_raw_type_bytes(layout->type),
           row_bytes = (size_t)width * pixel_bytes;
    int most =
        width == layout->width && wanted.step == 1 ? (int)CLAMP(READ_BYTES / row_bytes, 1, MRN_TILE_SIZE) : 1;
    g_autofree uint8_t *rows = g_malloc((size_t)most * row_bytes);
    for (int row = index * MRN_TILE_SIZE; row < end && !reader->error; row += most) {
        int count = MIN(most, end - row), y = wanted.y + row * wanted.step;
        GError *error = NULL;
        if (!mrn_source_read(reader->source,
                             reader->offset + (uint64_t)(y * layout->width + wanted.x) * pixel_bytes, rows,
                             (size_t)count * row_bytes, &error)) {
            mrn_keep_first_error(&reader->error, error);
            return;
        }
        for (int i = 0; i < count; i++)
            mrn_decoding_put(reader->decoding, wanted.x, y + i, width, 1, rows + (size_t)i * row_bytes);
    }
}

bool mrn_decoding_read_rows(MrnDecoding *decoding, const MrnSource *source, uint64_t offset, GError **error)
{
    RowReader reader = {decoding, source, offset};
    mrn_parallel_run(decoding->grid->tiles_down, read_band, &reader, decoding->progress, NULL);
    return mrn_finish_tasks(reader.error, decoding->progress, error);
}

void mrn_release_pages(void *start, size_t size)
{
    uintptr_t page = (uintptr_t)sysconf(_SC_PAGESIZE);
    uintptr_t first = ((uintptr_t)start + page - 1) / page * page,
              end = ((uintptr_t)start + size) / page * page;
    if (first < end)
        madvise((void *)first, end - first, MADV_DONTNEED);
}

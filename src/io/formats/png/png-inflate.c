/* Reading the rows of a PNG with libdeflate, which is much faster than zlib but needs the whole stream at
 * once. One thread then undoes the filters, while the others store the rows that are ready. */
#include "base/memory.h"
#include "io/formats/formats.h"
#include "io/formats/png/png-filter.h"
#include "tiles/store.h"

#include <libdeflate.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

/* Inflating cannot be cancelled, so it must not take much over a second. */
#define MOST_BYTES ((uint64_t)600 << 20)
/* What the file and its rows may take beyond the tiles that they turn into. */
#define SPARE_BYTES ((uint64_t)32 << 20)
#define BAND_ROWS MRN_PNG_WAVE_ROWS
#define CHUNK_FRAME 12
#define LARGE_PAGE_BYTES ((size_t)2 << 20)

typedef struct {
    MrnDecoding *decoding;
    uint8_t *lines; /* each is a filter's number and a row */
    size_t line_bytes;
    int pixel_bytes, height;
    pthread_mutex_t mutex;
    pthread_cond_t progressed;
    int rows_done;
} Rows;

/* Touching new pages one by one would take a third as long as inflating. */
static void *allocate_in_large_pages(size_t size)
{
    if (size < 2 * LARGE_PAGE_BYTES)
        return g_malloc(size);
    void *memory = NULL;
    if (posix_memalign(&memory, LARGE_PAGE_BYTES, size) != 0)
        return NULL;
    madvise(memory, size, MADV_HUGEPAGE);
    return memory;
}

static uint32_t get_big_endian(const uint8_t *bytes)
{
    return (uint32_t)bytes[0] << 24 | (uint32_t)bytes[1] << 16 | (uint32_t)bytes[2] << 8 | bytes[3];
}

/* Moves the bodies of the IDAT chunks to the front. Returns their size, or 0. */
static size_t join_chunks(uint8_t *bytes, size_t size)
{
    size_t joined = 0;
    for (size_t at = 0, length; size - at >= CHUNK_FRAME; at += length + CHUNK_FRAME) {
        const uint8_t *type = bytes + at + 4, *body = type + 4;
        length = get_big_endian(bytes + at);
        if (length > size - at - CHUNK_FRAME ||
            libdeflate_crc32(0, type, length + 4) != get_big_endian(body + length))
            return 0;
        if (memcmp(type, "IEND", 4) == 0)
            return joined;
        if (memcmp(type, "IDAT", 4) == 0) {
            memmove(bytes + joined, body, length);
            joined += length;
        } else if (length >= sizeof MRN_METADATA_KEY &&
                   memcmp(body, MRN_METADATA_KEY, sizeof MRN_METADATA_KEY) == 0) {
            return 0;
        }
    }
    return 0;
}

static bool inflate_all(const MrnSource *source, uint64_t offset, uint8_t *lines, size_t size)
{
    size_t packed_size = source->size - offset;
    g_autofree uint8_t *packed = allocate_in_large_pages(packed_size);
    if (!packed || !mrn_source_read(source, offset, packed, packed_size, NULL))
        return false;
    struct libdeflate_decompressor *inflater = libdeflate_alloc_decompressor();
    bool whole = inflater && libdeflate_zlib_decompress(inflater, packed, join_chunks(packed, packed_size),
                                                        lines, size, NULL) == LIBDEFLATE_SUCCESS;
    libdeflate_free_decompressor(inflater);
    return whole;
}

static void announce(Rows *rows, int done)
{
    pthread_mutex_lock(&rows->mutex);
    rows->rows_done = done;
    pthread_cond_broadcast(&rows->progressed);
    pthread_mutex_unlock(&rows->mutex);
}

static void unfilter_all(Rows *rows)
{
    g_autoptr(MrnPngWave) wave = mrn_png_wave_new((int)rows->decoding->layout.width, rows->pixel_bytes);
    for (int y = 0; y < rows->height && !mrn_progress_is_cancelled(rows->decoding->progress);
         y += BAND_ROWS) {
        mrn_png_wave_unfilter(wave, rows->lines + (size_t)y * rows->line_bytes,
                              MIN(BAND_ROWS, rows->height - y));
        announce(rows, y + BAND_ROWS);
    }
    announce(rows, rows->height);
}

/* Tasks are handed out in order, so the one that the others wait for is always running or done. */
static void run_task(int index, void *data)
{
    Rows *rows = data;
    if (index == 0) {
        unfilter_all(rows);
        return;
    }
    int first = (index - 1) * BAND_ROWS, end = MIN(first + BAND_ROWS, rows->height);
    pthread_mutex_lock(&rows->mutex);
    while (rows->rows_done < end)
        pthread_cond_wait(&rows->progressed, &rows->mutex);
    pthread_mutex_unlock(&rows->mutex);
    if (!mrn_progress_report(rows->decoding->progress, 0.5 + 0.5 * first / rows->height, NULL))
        return;
    for (int y = first; y < end; y++)
        mrn_decoding_put_row(rows->decoding, y, rows->lines + (size_t)y * rows->line_bytes + 1);
    mrn_release_pages(rows->lines + (size_t)first * rows->line_bytes,
                      (size_t)(end - first) * rows->line_bytes);
}

bool mrn_png_read_at_once(const MrnSource *source, uint64_t offset, MrnDecoding *decoding)
{
    int width = (int)decoding->layout.width, height = (int)decoding->layout.height;
    int pixel_bytes = decoding->layout.channels * mrn_raw_type_bytes(decoding->layout.type);
    size_t line_bytes = (size_t)width * (size_t)pixel_bytes + 1;
    uint64_t size = (uint64_t)line_bytes * (uint64_t)height;
    uint64_t tile_bytes = mrn_grid_full_bytes(width, height, decoding->grid->type);
    /* The rows are held in place of the tiles, so those must all fit in the budget. */
    MrnStoreUsage usage = mrn_store_get_usage();
    if (usage.in_memory + tile_bytes > usage.budget || size > MOST_BYTES ||
        size / MRN_BEST_DEFLATE_RATIO > source->size || size + source->size > tile_bytes + SPARE_BYTES ||
        !mrn_memory_check(size + MAX(source->size, tile_bytes), NULL))
        return false;

    g_autofree uint8_t *lines = allocate_in_large_pages(size);
    if (!lines || !inflate_all(source, offset, lines, size))
        return false;
    for (int y = 0; y < height; y++)
        if (lines[(size_t)y * line_bytes] >= MRN_PNG_N_FILTERS)
            return false;

    Rows rows = {decoding,
                 lines,
                 line_bytes,
                 pixel_bytes,
                 height,
                 PTHREAD_MUTEX_INITIALIZER,
                 PTHREAD_COND_INITIALIZER};
    mrn_parallel_for(1 + (height + BAND_ROWS - 1) / BAND_ROWS, run_task, &rows);
    pthread_cond_destroy(&rows.progressed);
    pthread_mutex_destroy(&rows.mutex);
    return !mrn_progress_is_cancelled(decoding->progress);
}

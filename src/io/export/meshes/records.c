#include "io/export/meshes/records.h"

#include "base/parallel.h"

#include <math.h>

/* Small enough to be written while it is still in the cache. */
#define CHUNK_BYTES ((size_t)512 << 10)
#define SPARE_BYTES 32
#define MAX_PLACES 15

typedef struct {
    MrnSinkFunc send;
    void *sink;
    const MrnRecords *run;
    const void *data;
    size_t per_chunk;
    MrnProgress *progress;
    double done, total; /* in records */

    GMutex mutex;
    GCond turn_changed;
    int turn; /* the chunk that may be written */
    atomic_bool failed;
    GError *error;
} Stream;

static void write_chunk(int index, void *data)
{
    Stream *stream = data;
    if (stream->failed)
        return;
    size_t first = (size_t)index * stream->per_chunk,
           count = MIN(stream->per_chunk, stream->run->count - first);
    g_autofree char *bytes = g_malloc(count * stream->run->most_bytes + SPARE_BYTES);
    size_t size = (size_t)(stream->run->encode(first, count, bytes, stream->data) - bytes);

    g_mutex_lock(&stream->mutex);
    while (stream->turn != index && !stream->failed)
        g_cond_wait(&stream->turn_changed, &stream->mutex);
    if (!stream->failed) {
        stream->done += (double)count;
        stream->failed = !stream->send(stream->sink, bytes, size, &stream->error) ||
                         !mrn_progress_report(stream->progress, stream->done / stream->total, &stream->error);
    }
    stream->turn++;
    g_cond_broadcast(&stream->turn_changed);
    g_mutex_unlock(&stream->mutex);
}

bool mrn_records_send(MrnSinkFunc send, void *sink, const MrnRecords *runs, size_t n_runs, const void *data,
                      MrnProgress *progress, GError **error)
{
    Stream stream = {.send = send, .sink = sink, .data = data, .progress = progress};
    g_mutex_init(&stream.mutex);
    g_cond_init(&stream.turn_changed);
    for (size_t i = 0; i < n_runs; i++)
        stream.total += (double)runs[i].count;
    for (size_t i = 0; i < n_runs && !stream.failed; i++) {
        stream.run = &runs[i];
        stream.per_chunk = CHUNK_BYTES / runs[i].most_bytes;
        stream.turn = 0;
        mrn_parallel_for((int)((runs[i].count + stream.per_chunk - 1) / stream.per_chunk), write_chunk,
                         &stream);
    }
    g_cond_clear(&stream.turn_changed);
    g_mutex_clear(&stream.mutex);
    if (stream.failed)
        g_propagate_error(error, stream.error);
    return !stream.failed;
}

static bool send_to_output(void *output, const void *bytes, size_t size, GError **error)
{
    return mrn_output_write(output, bytes, size, error);
}

bool mrn_records_write(MrnOutput *output, const MrnRecords *runs, size_t n_runs, const void *data,
                       MrnProgress *progress, GError **error)
{
    return mrn_records_send(send_to_output, output, runs, n_runs, data, progress, error);
}

/* The eight digits of a number below 10^8, one a byte with the first in the lowest: all divisions of one
 * size are done in one multiplication. */
static uint64_t split_digits(uint32_t value)
{
    uint64_t fours = value / 10000 | (uint64_t)(value % 10000) << 32;
    uint64_t hundreds = (fours * 10486 >> 20) & 0x0000007f0000007f;
    uint64_t pairs = hundreds | (fours - 100 * hundreds) << 16;
    uint64_t tens = (pairs * 103 >> 10) & 0x000f000f000f000f;
    return tens | (pairs - 10 * tens) << 8;
}

static char *put_digits(char *out, uint64_t digits, int count)
{
    digits = GUINT64_TO_LE(digits | 0x3030303030303030);
    memcpy(out, &digits, sizeof digits);
    return out + count;
}

char *mrn_put_integer(char *out, uint32_t value)
{
    if (value >= 100000000)
        return put_digits(mrn_put_integer(out, value / 100000000), split_digits(value % 100000000), 8);
    uint64_t digits = split_digits(value);
    int zeros = __builtin_ctzll(digits | (uint64_t)1 << 56) / 8;
    return put_digits(out, digits >> 8 * zeros, 8 - zeros);
}

char *mrn_put_decimal(char *out, double value, int places)
{
    static const uint32_t powers[] = {1, 10, 100, 1000, 10000, 100000, 1000000, 10000000, 100000000};
    double size = fabs(value);
    if (places > 8 || !(size < 4e9)) {
        g_ascii_formatd(out, MRN_MAX_DECIMAL_BYTES, "%.9g", value);
        return out + strlen(out);
    }
    uint32_t whole = (uint32_t)size;
    /* NOLINTNEXTLINE(bugprone-incorrect-roundings): it is never negative */
    uint32_t fraction = (uint32_t)((size - whole) * powers[places] + 0.5);
    if (fraction == powers[places]) {
        whole++;
        fraction = 0;
    }
    *out = '-';
    out = mrn_put_integer(out + (value < 0 && (whole | fraction) != 0), whole);
    if (fraction == 0)
        return out;
    uint64_t digits = split_digits(fraction * powers[8 - places]);
    *out++ = '.';
    return put_digits(out, digits, 8 - __builtin_clzll(digits) / 8);
}

int mrn_decimal_places(double largest)
{
    int places = 0;
    while (places < MAX_PLACES && largest < 1e7) {
        largest *= 10;
        places++;
    }
    /* Eight is the most that is written quickly, and is enough for all but tiny meshes. */
    return places > 8 && places < 11 ? 8 : places;
}

/* Long runs of records, such as vertices or lines of text: encoded on all cores, and written in order
 * without ever being held in memory as a whole. */
#pragma once

#include "io/files/output.h"
#include "mesh/mesh.h"

#include <string.h>

/* Encodes `count` records from `first` at `out`, and returns where they end. */
typedef char *(*MrnEncodeFunc)(size_t first, size_t count, char *out, const void *data);
typedef bool (*MrnSinkFunc)(void *sink, const void *bytes, size_t size, GError **error);

typedef struct {
    size_t count;
    size_t most_bytes; /* of one record */
    MrnEncodeFunc encode;
} MrnRecords;

/* Writes several runs, one after the other. */
bool mrn_records_write(MrnOutput *output, const MrnRecords *runs, size_t n_runs, const void *data,
                       MrnProgress *progress, GError **error);
bool mrn_records_send(MrnSinkFunc send, void *sink, const MrnRecords *runs, size_t n_runs, const void *data,
                      MrnProgress *progress, GError **error);

/* The mrn_put functions write at `out` and return where they end. Binary numbers are little-endian. */

static inline char *mrn_put_u32(char *out, uint32_t value)
{
    value = GUINT32_TO_LE(value);
    memcpy(out, &value, sizeof value);
    return out + sizeof value;
}

static inline char *mrn_put_floats(char *out, const float *values, int count)
{
    for (int i = 0; i < count; i++) {
        uint32_t bits = 0;
        memcpy(&bits, &values[i], sizeof bits);
        out = mrn_put_u32(out, bits);
    }
    return out;
}

static inline char *mrn_put_triangle(char *out, MrnTriangle triangle)
{
    for (int corner = 0; corner < 3; corner++)
        out = mrn_put_u32(out, triangle.corners[corner]);
    return out;
}

/* Like the two below, it may scribble on a few bytes past its end; buffers of records allow for that. */
static inline char *mrn_put_text(char *out, const char *text)
{
    size_t length = strlen(text);
    memcpy(out, text, length + 1);
    return out + length;
}

#define MRN_MAX_INTEGER_BYTES 10
#define MRN_MAX_DECIMAL_BYTES 32

char *mrn_put_integer(char *out, uint32_t value);
/* With a point in every locale, at most `places` digits after it, and no trailing zeros. */
char *mrn_put_decimal(char *out, double value, int places);
/* The places that keep all of a float's precision in numbers up to `largest`. */
int mrn_decimal_places(double largest);

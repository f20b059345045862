/* Where a format's reader puts what it finds: samples go straight into tiles, and facts into fields.
 * What they mean in metres is decided afterwards, in one place for all formats (import-meaning.c). */
#pragma once

#include "base/number.h"
#include "io/formats/metadata.h"
#include "io/import/import.h"

/* The samples as a reader hands them over. */
typedef struct {
    int64_t width, height;
    int channels; /* interleaved: grey, grey and alpha, RGB or RGBA */
    MrnRawType type;
    bool big_endian;
    bool south_first, east_first;
    /* The values of black and white where they are not the type's own. Floats that came from integers
     * say so here too. */
    double black, white;
    bool from_integers;
} MrnSampleLayout;

/* Evidence that a picture holds heights packed into its colours. */
typedef struct {
    atomic_bool has_color;
    atomic_int lowest_red, highest_red;
    atomic_llong green_steps, red_steps, carries;
} MrnColorSurvey;

typedef struct {
    /* Set by the caller; the rest starts as zeros. */
    const MrnImportOptions *options;
    MrnImportReport *report;
    MrnProgress *progress;
    bool as_picture; /* into RGBA cells rather than floats */

    /* Set by the reader, where the file says. */
    MrnMetadata metadata;
    bool is_elevation;
    bool has_no_voids; /* the format has none, so every value is a height */
    bool has_void_value;
    float void_value;
    double scale, offset;         /* height = scale * sample + offset; a scale of 0 means 1 */
    double unit;                  /* of that height in metres, or 0 */
    double spacing_x, spacing_y;  /* metres on the ground, or 0 to take them from the georeference */
    MrnGeoreference georeference; /* with the north row first */

    /* Set by mrn_decoding_begin(). Floats hold the chosen channel as the file has it, north row first. */
    MrnSampleLayout layout;
    MrnGrid *grid;
    MrnColorSurvey survey;
    void *_Atomic *tiles; /* private */

} MrnDecoding;

void mrn_decoding_clear(MrnDecoding *decoding);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(MrnDecoding, mrn_decoding_clear)

/* Checks a size against the limits and the memory, for readers that must know before they can begin. */
bool mrn_decoding_check_size(const MrnDecoding *decoding, int64_t width, int64_t height, GError **error);

/* Checks the size against the limits and the memory, and the channel against what the file has. Metadata
 * must be known by now, since it can turn the rows over. */
bool mrn_decoding_begin(MrnDecoding *decoding, MrnSampleLayout layout, GError **error);

/* Stores `count` pixels of the file's row `y`, at columns `x`, `x + step` and so on. Threads may store
 * different pixels at once. */
void mrn_decoding_put(MrnDecoding *decoding, int x, int y, int count, int step, const void *samples);

static inline void mrn_decoding_put_row(MrnDecoding *decoding, int y, const void *samples)
{
    mrn_decoding_put(decoding, 0, y, (int)decoding->layout.width, 1, samples);
}

/* Stores the rows of a file that holds them bare, one after another from `offset`. */
bool mrn_decoding_read_rows(MrnDecoding *decoding, const MrnSource *source, uint64_t offset, GError **error);

/* For readers that hold a whole picture: gives the pages of rows that are stored back to the system, so that
 * the picture shrinks as the tiles grow. Their contents are lost. */
void mrn_release_pages(void *start, size_t size);

/* For readers that work on all cores: takes `error`, and keeps it in `slot` unless another came first. */
void mrn_keep_first_error(GError *_Atomic *slot, GError *error);
/* Fails with `first`, which it takes, or if the work was cancelled. */
bool mrn_finish_tasks(GError *first, MrnProgress *progress, GError **error);

/* The packing that the colours look like, or MRN_CHANNEL_LUMINANCE. */
MrnChannel mrn_decoding_suggest_channel(const MrnDecoding *decoding);

/* Takes the metadata of the file's sidecar, if that was written for this very file; else leaves a note.
 * Returns whether the file has shrunk since. */
bool mrn_decoding_use_sidecar(MrnDecoding *decoding, const MrnSource *source);

/* Adds a sentence to the report, unless it is there already. */
void mrn_import_note(MrnImportReport *report, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* A number for a note: six digits, and a decimal point as options take it. */
MrnNumberText mrn_note_number(double value);

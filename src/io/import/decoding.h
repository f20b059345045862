/* Where a format's reader puts what it finds: samples go straight into tiles, and facts into fields.
 * What they mean in metres is decided afterwards, in one place for all formats (import-meaning.c). */
#pragma once

#include "base/number.h"
#include "io/formats/metadata.h"
#include "io/import/packing.h"
#include "io/import/report.h"
#include "terrain/terrain.h"

/* The samples as a reader hands them over. */
typedef struct {
    int64_t width, height;
    int channels; /* interleaved: grey, grey and alpha, RGB or RGBA */
    MrnRawType type;
    bool big_endian;
    bool south_first, east_first;
    bool flip_turns; /* --flip-y turns the rows over, even if they start in the south */
    /* The values of black and white where they are not the type's own. Floats that came from integers
     * say so here too. */
    double black, white;
    bool from_integers;
    int float_bits; /* of floats in the file, where the reader knows them */
} MrnSampleLayout;

/* Of a file that is read in part. */
#define MRN_MAX_FILE_SIDE (1 << 22)

/* Beyond this a sample is a mark, such as -3.4e38, and not a height. */
#define MRN_LARGEST_SAMPLE 1e20f
/* What stands for no data in files that do not say so. */
#define MRN_USUAL_MARKS                                                                                      \
    {                                                                                                        \
        -9999, -32767, -32768, -99999, -999999                                                               \
    }
#define MRN_N_USUAL_MARKS 5

typedef struct {
    /* Set by the caller; the rest starts as zeros. */
    const MrnImportOptions *options;
    MrnImportReport *report;
    MrnProgress *progress;
    bool as_picture;  /* into RGBA cells rather than floats */
    bool as_weights;  /* and a fourth channel is no opacity */
    bool is_tile;     /* of a map that is being joined */
    bool header_only; /* mrn_decoding_begin() fails, once it has set the layout */
    /* The samples to keep, counted from the north-west. Without columns, mrn_decoding_begin() takes them from
     * the options; else it cuts them to the file. */
    MrnLattice window;

    /* Set by the reader, where the file says. */
    MrnMetadata metadata;
    bool is_elevation;
    bool has_no_voids;  /* the format has none, so every value is a height */
    bool is_gridded;    /* from points or triangles, at just the spacing below */
    bool is_masked;     /* samples may be NaN, whatever their type */
    bool has_read_mask; /* the reader has seen to a .msk itself */
    bool has_void_value;
    float void_value;     /* as it was declared; see mrn_decoding_get_voids() */
    int band;             /* the one that the reader chose, from 1; or 0 to leave that to the channel */
    double scale, offset; /* height = scale * sample + offset; a scale of 0 means 1 */
    double unit;          /* of that height in metres, or 0 */
    double spacing_x, spacing_y;  /* metres on the ground, or 0 to take them from the georeference */
    MrnGeoreference georeference; /* with the north row first */

    /* Set by mrn_decoding_narrow(): what was taken off every sample, and added to the offset. */
    double bias;
    bool has_bias;

    /* Set in place.c. */
    bool is_settled;
    bool has_moved;        /* the metadata no longer says where the file lies */
    bool place_is_private; /* only the metadata does */
    double body_radius;    /* metres, of the planet that the map is of; or 0 */

    /* Set by mrn_decoding_begin(). Floats hold the chosen channel as the file has it, north row first.
     * The grid has the size of the window, and the layout that of the file until all is read. */
    MrnSampleLayout layout;
    int file_width, file_height;
    MrnGrid *grid;
    MrnChannel channel;
    MrnColorSurvey survey;
    bool has_opacity;
} MrnDecoding;

void mrn_decoding_clear(MrnDecoding *decoding);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(MrnDecoding, mrn_decoding_clear)

/* Checks a size against the limits and the memory, for readers that must know before they can begin. */
bool mrn_decoding_check_size(const MrnDecoding *decoding, int64_t width, int64_t height, GError **error);

/* For a library that holds a whole picture: fails unless that fits in memory, saying what size would. Notes
 * it if that is more than the tiles may take. Call it after checking the size. */
bool mrn_decoding_check_whole(const MrnDecoding *decoding, int64_t width, int64_t height, int bytes_a_pixel,
                              GError **error);

/* Checks the size against the limits and the memory, and the channel against what the file has. Metadata
 * must be known by now, since it can turn the rows over. */
bool mrn_decoding_begin(MrnDecoding *decoding, MrnSampleLayout layout, GError **error);

/* For a map with the cells of `extent`: sets the window by the options, and checks its size. */
bool mrn_decoding_choose_window(MrnDecoding *decoding, const MrnGeoreference *place, MrnRect extent,
                                GError **error);
/* The samples of `extent` within the bounds. For a grid that is turned on the map, a rectangle around them.
 */
MrnRect mrn_bounds_find_samples(const double bounds[4], const MrnGeoreference *place, MrnRect extent);
/* The window as the file counts its rows and columns. A reader may pass over all other samples. */
MrnLattice mrn_decoding_get_wanted(const MrnDecoding *decoding);
/* Once a file is read and its place settled: makes both those of the window. */
void mrn_decoding_take_window(MrnDecoding *decoding);
void mrn_transform_take_window(double transform[6], MrnLattice window);

/* Stores `count` pixels of the file's row `y`, at columns `x`, `x + step` and so on. Threads may store
 * different pixels at once. */
void mrn_decoding_put(MrnDecoding *decoding, int x, int y, int count, int step, const void *samples);

static inline void mrn_decoding_put_row(MrnDecoding *decoding, int y, const void *samples)
{
    mrn_decoding_put(decoding, 0, y, (int)decoding->layout.width, 1, samples);
}

/* Takes `count` pixels that were stored for voids, or in a picture for transparent. */
void mrn_decoding_mask(MrnDecoding *decoding, int x, int y, int count);

/* Records the value that stands for no data. NaN is none. */
void mrn_decoding_declare_void(MrnDecoding *decoding, double value);
/* The samples that it may have been stored as: the two nearest that the file's type has. NaN if none. */
void mrn_decoding_get_voids(const MrnDecoding *decoding, float values[2]);
/* Whether it is heights or a map. In a plain picture, a declared value is a level like any other. */
static inline bool mrn_decoding_is_data(const MrnDecoding *decoding)
{
    return decoding->is_elevation || decoding->georeference.present;
}
/* Whether a sample is NaN, huge, or one of the usual marks. */
bool mrn_sample_marks_void(float sample);

/* For readers of elevation data with more digits than a float has, which call it for every sample from one
 * thread. Where the samples are the radii of a planet, it keeps the digits that differ. */
float mrn_decoding_narrow(MrnDecoding *decoding, double sample);

/* For joining tiles: reads samples on the scale of the tile `like`, with NaN for declared voids. */
void mrn_decoding_read_like(const MrnDecoding *tile, const MrnDecoding *like, MrnRect rect, float *samples);
/* Makes the tile stand for all that were joined in `grid`, which it takes. */
void mrn_decoding_take_joined(MrnDecoding *tile, MrnGrid *grid);

/* Stores the rows of a file that holds them bare, one after another from `offset`. */
bool mrn_decoding_read_rows(MrnDecoding *decoding, const MrnSource *source, uint64_t offset, GError **error);

/* For readers that hold a whole picture: gives the pages of rows that are stored back to the system, so that
 * the picture shrinks as the tiles grow. Their contents are lost. */
void mrn_release_pages(void *start, size_t size);

/* For readers that work on all cores: takes `error`, and keeps it in `slot` unless another came first. */
void mrn_keep_first_error(GError *_Atomic *slot, GError *error);
/* Fails with `first`, which it takes, or if the work was cancelled. */
bool mrn_finish_tasks(GError *first, MrnProgress *progress, GError **error);

/* Takes the metadata of the file's sidecar, if that was written for this very file; else leaves a note.
 * Returns whether the file has shrunk since. */
bool mrn_decoding_use_sidecar(MrnDecoding *decoding, const MrnSource *source);

/* A unit of height in metres. 0 for no name, or with a note for one that is not known. */
double mrn_import_parse_unit(const char *name, MrnImportReport *report);

/* A number for a note: six digits, and a decimal point as options take it. */
MrnNumberText mrn_note_number(double value);

/* One export of a preset: how the ground is fitted to the sizes that the program takes, and the pictures that
 * it gets. The Export dialog plans and fills a folder too, and stops short of writing it. */
#pragma once

#include "io/export/maps/map.h"
#include "io/presets/preset.h"

/* What a picture carries, for telling the user. */
typedef enum {
    MRN_CARRIES_HEIGHTS = 1 << 0,
    MRN_CARRIES_WEIGHTS = 1 << 1,
    MRN_CARRIES_TEXTURES = 1 << 2,
    MRN_CARRIES_COLOR = 1 << 3,
    MRN_CARRIES_HOLES = 1 << 4,
    MRN_CARRIES_NORMALS = 1 << 5,
} MrnCarried;

typedef struct MrnPresetPicture MrnPresetPicture;

/* Fills one row of the picture of the samples in `picture->map.rect`. Threads call it at once. */
typedef void (*MrnPresetRowFunc)(const MrnPresetFolder *folder, const MrnPresetPicture *picture, int row,
                                 void *pixels);

struct MrnPresetPicture {
    MrnCarried carries;
    /* One of the usual maps, but for its terrain and rectangle. With `read_row`, only its type counts. */
    MrnMapPicture map;
    MrnPresetRowFunc read_row;
    /* In place of both, for a file in a format of the program's own. */
    bool (*write)(const MrnPresetFolder *folder, const MrnPresetPicture *picture, const char *path,
                  MrnProgress *progress, GError **error);
    char *(*make_text)(const MrnPresetFolder *folder);
    MrnTexels texels; /* see mrn_preset_place_picture() */
    int channels;
    int width, height; /* pixels, or 0 for one a sample */
    bool whole;        /* one file even if there are tiles */
    char *name;        /* set when it is added; the extension gives the format */
};

struct MrnPresetFolder {
    const MrnPreset *preset;
    const MrnExportJob *job; /* with the terrain as it is */

    int width, height; /* the samples that the ground is resampled to */
    MrnTiling tiling;  /* of the files, which may go on past the ground to the east and the south */
    double spacing_x, spacing_y;
    bool true_scale;    /* on a fixed map; see fixed-map.h */
    double map_spacing; /* what a fixed map makes of both */
    void *layout;       /* more that `lay_out` has worked out; freed with g_free() */

    /* The ground at that size; while only looking, the terrain as it is. */
    MrnTerrain *terrain;
    double min, max; /* the heights of black and white; for floats, the lowest and the highest */
    bool holes;      /* padding counts as one; never if the program takes none */
    bool colored;    /* the colour map shows somewhere */
    /* The most pixels of the colour map that any picture has room for. */
    int color_width, color_height;
    GArray *pictures;
};

/* Lays the folder out, or fails if the program cannot take the terrain. Clear it in any case. */
bool mrn_preset_folder_plan(MrnPresetFolder *folder, const MrnExportJob *job, GError **error);
/* Finds the range, lists the pictures, and gives the job all its notes. */
void mrn_preset_folder_fill(MrnPresetFolder *folder);
void mrn_preset_folder_clear(MrnPresetFolder *folder);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(MrnPresetFolder, mrn_preset_folder_clear)

/* Whether such a terrain would be neither resampled, padded nor stretched. */
bool mrn_preset_takes_as_it_is(const MrnPreset *preset, int width, int height, double spacing);

MrnCarried mrn_preset_folder_get_carried(const MrnPresetFolder *folder);
/* What the pictures carry, as a translated phrase. */
char *mrn_preset_folder_dup_contents(const MrnPresetFolder *folder);

/* For the presets themselves. */

void mrn_preset_add_picture(MrnPresetFolder *folder, MrnPresetPicture picture, const char *name_format, ...)
    G_GNUC_PRINTF(3, 4);

void mrn_preset_add_text(MrnPresetFolder *folder, const char *name,
                         char *(*make_text)(const MrnPresetFolder *folder));

/* One file whose pixels lie there. */
static inline MrnPresetPicture mrn_preset_place_picture(MrnTexels texels)
{
    return (MrnPresetPicture){
        .texels = texels, .width = texels.width, .height = texels.height, .whole = true};
}

/* Sets `min` and `max` to the lowest and highest ground. */
void mrn_preset_choose_extremes(MrnPresetFolder *folder);

/* One square of 2^n samples with square cells. The ground's longer side fills it, and the rest is padding. */
void mrn_preset_lay_out_power_of_two(MrnPresetFolder *folder, int smallest, int largest);

/* One picture of `width` x `height` samples, or in that proportion with at most `largest` a side. */
void mrn_preset_lay_out_within(MrnPresetFolder *folder, double width, double height, int largest);

/* Square tiles of 2^n + 1 samples that share their edges: the smallest that lose no samples, and as many as
 * --tiles asks for or `largest` makes necessary. */
void mrn_preset_lay_out_squares(MrnPresetFolder *folder, int smallest, int largest);

/* Sets `width` and `height` to the samples that give square cells of the finer spacing. */
bool mrn_preset_make_cells_square(MrnPresetFolder *folder, GError **error);

static inline bool mrn_preset_is_padded(const MrnPresetFolder *folder)
{
    return folder->tiling.width > folder->width || folder->tiling.height > folder->height;
}

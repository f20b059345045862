/* Ice, waves and snow work out their large forms on a draft: the terrain with cells that follow the size of
 * those forms. They then finish each tile from it. So the forms do not depend on the terrain's resolution,
 * and the terrain need not be in memory at once. */
#pragma once

#include "ops/nature/field.h"
#include "ops/operation.h"

#define MRN_DRAFT_MOST_FIELDS 4

/* clang-format off */
#define MRN_DRAFT_SIZE_PARAMETER(its_label, its_help, share) \
    {.name = "size", \
     .label = its_label, \
     .help = its_help, \
     .type = MRN_TYPE_NUMBER, \
     .unit = MRN_UNIT_METRES, \
     .min = 1e-3, \
     .max = MRN_MAX_METRES, \
     .optional = true, \
     .slider = {.min = (share) / 4, .max = 4 * (share), .start = (share), .scale = MRN_SCALE_EXTENT, \
                .logarithmic = true, .preset = true}}

#define MRN_DRAFT_DEPTH_PARAMETER(its_help, share) \
    {.name = "depth", \
     .label = N_("Depth"), \
     .help = its_help, \
     .type = MRN_TYPE_NUMBER, \
     .unit = MRN_UNIT_METRES, \
     .min = 0, \
     .max = MRN_MAX_METRES, \
     .optional = true, \
     .slider = {.min = (share) / 10, .max = 4 * (share), .start = (share), .scale = MRN_SCALE_RELIEF, \
                .logarithmic = true, .preset = true}}

#define MRN_DRAFT_LEVEL_PARAMETER(its_name, its_label, its_help, share, is_preset) \
    {.name = its_name, \
     .label = its_label, \
     .help = its_help, \
     .type = MRN_TYPE_NUMBER, \
     .unit = MRN_UNIT_METRES, \
     .min = -MRN_MAX_METRES, \
     .max = MRN_MAX_METRES, \
     .optional = true, \
     .slider = {.min = 0, .max = 1, .start = (share), .scale = MRN_SCALE_HEIGHT, .preset = (is_preset)}}

#define MRN_WIND_PARAMETER \
    {.name = "wind", \
     .label = N_("Wind from"), \
     .help = N_("Where the wind comes from, clockwise from north"), \
     .role = MRN_ROLE_BEARS, \
     .type = MRN_TYPE_NUMBER, \
     .unit = MRN_UNIT_DEGREES, \
     .min = -360, \
     .max = 360, \
     .fallback = "270", \
     .slider = {.min = 0, .max = 360}}
/* clang-format on */

typedef struct {
    MrnField ground;
    float cell_x, cell_y; /* metres */
    float size;           /* of the forms, in metres, as far as the terrain allows */
    float lowest, highest;
} MrnDraft;

/* The value of a parameter from the macros above, or else where its slider starts. */
double mrn_draft_get_measure(const MrnOperation *operation, const char *name, const MrnTerrain *terrain);

/* With `cells` of them across `size` metres, unless the terrain's own are larger. Fails when cancelled, or if
 * there is no room for `bytes` a cell. */
bool mrn_draft_make(MrnDraft *draft, const MrnTerrain *terrain, double size, double cells, int bytes,
                    MrnProgress *progress, GError **error);
void mrn_draft_clear(MrnDraft *draft);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(MrnDraft, mrn_draft_clear)

static inline MrnField mrn_draft_make_field(const MrnDraft *draft)
{
    return mrn_field_make(draft->ground.width, draft->ground.height);
}

/* In place; Gaussian, with a deviation in metres. With `keep_slopes` a tilted plane stays one; without, no
 * cell leaves the range of the others. */
void mrn_draft_blur(const MrnDraft *draft, MrnField *field, float deviation, bool keep_slopes);

/* The rise for each metre, in the steepest direction. */
float mrn_draft_gradient_at(const MrnDraft *draft, const MrnField *field, int x, int y);

/* Going over a draft with the wind, one line of cells after another. Each cell gets its air from a place on
 * the line before. */
typedef struct {
    int n_lines, length;
    int first, line_stride, cell_stride; /* in cells of a field */
    float shift;                         /* of that place along its line, from -1 to 1 cells */
    float run;                           /* metres from there */
} MrnSweep;

/* For a wind from `degrees` clockwise from north. */
MrnSweep mrn_draft_sweep(const MrnDraft *draft, double degrees);

/* What comes to a cell from the `last` line. */
MRN_INLINE float mrn_sweep_carry(const MrnSweep *sweep, const float *last, int index)
{
    int other = CLAMP(index + (sweep->shift < 0.0f ? -1 : 1), 0, sweep->length - 1);
    return last[index] + (last[other] - last[index]) * fabsf(sweep->shift);
}

/* One row of a tile. */
typedef struct {
    int count;
    float x, y, step; /* metres: the first sample, and from one to the next */
    const float *fields[MRN_DRAFT_MOST_FIELDS];
    float *heights;
    /* To be filled, from 0 to 1: the new traces, and how far they take the place of the old ones. */
    float cover[MRN_TILE_SIZE], wear[MRN_TILE_SIZE], sediment[MRN_TILE_SIZE];
    float most_old_sediment; /* 1 at first */
} MrnDraftRow;

typedef void (*MrnDraftRowFunc)(MrnDraftRow *row, const void *data);

/* Calls `func` for all the terrain, on all cores, with `fields` smoothly interpolated; the list ends with
 * NULL. Fails as mrn_parallel_run() does. */
bool mrn_draft_finish(MrnTerrain *terrain, const MrnField *const *fields, MrnDraftRowFunc func,
                      const void *data, MrnProgress *progress, GError **error);

/* Each edge is bent halfway to its opposite. The bend fades and blurs with the distance from the edge, so the
 * ground keeps its own forms: nothing is mirrored or seen twice. */
#include "base/kernel.h"
#include "ops/operation.h"
#include "tiles/blur.h"

/* Samples over which a difference of slope is evened out. */
#define CREASE_SAMPLES 12.0

/* Where two opposite edges are to meet. */
typedef struct {
    MrnGrid *heights;
    bool upright;           /* between west and east; otherwise between north and south */
    double aspect;          /* samples along the seam in the length of one sample inward */
    int length, depth;      /* samples along the seam, and from one edge to the other */
    double band;            /* samples from the edge that may change */
    double *gaps, *creases; /* running sums along the seam */
} Seam;

static MrnRect rect_of(const Seam *seam, int first_line, int lines, int distance, int samples)
{
    return seam->upright ? (MrnRect){distance, first_line, distance + samples, first_line + lines}
                         : (MrnRect){first_line, distance, first_line + lines, distance + samples};
}

/* Two widths together leave no edge of a window to be seen. The windows narrow at the ends, so corners which
 * already meet stay so. */
static double blurred(const Seam *seam, const double *sums, int line, int distance)
{
    double reach = distance * seam->aspect;
    return 0.5 * (mrn_blur_box_at(sums, seam->length, line, 0.7 * reach) +
                  mrn_blur_box_at(sums, seam->length, line, 1.6 * reach));
}

static void bend(const Seam *seam, int line, int distance, float *near, float *far)
{
    double gap =
        0.5 * blurred(seam, seam->gaps, line, distance) * mrn_ease((float)(1.0 - distance / seam->band));
    double fade = MAX(1.0 - distance / MIN(seam->band, CREASE_SAMPLES), 0.0);
    double crease = 0.5 * blurred(seam, seam->creases, line, distance / 2) * distance * fade * fade;
    *near += (float)(gap - crease);
    *far = distance == 0 ? *near : *far - (float)(gap + crease);
}

/* The lines of one row or column of tiles, inward from both edges, a tile's length at a time. */
static void bend_strip(int strip, void *data)
{
    const Seam *seam = data;
    int first = strip * MRN_TILE_SIZE, lines = MIN(MRN_TILE_SIZE, seam->length - first);
    g_autofree float *near = g_new(float, 2 * MRN_TILE_CELLS);
    float *far = near + MRN_TILE_CELLS;
    for (int start = 0, end = (int)ceil(seam->band); start < end; start += MRN_TILE_SIZE) {
        int samples = MIN(MRN_TILE_SIZE, end - start);
        int along = seam->upright ? samples : 1, inward = seam->upright ? 1 : lines;
        MrnRect near_rect = rect_of(seam, first, lines, start, samples);
        MrnRect far_rect = rect_of(seam, first, lines, seam->depth - start - samples, samples);
        mrn_grid_read(seam->heights, near_rect, near);
        mrn_grid_read(seam->heights, far_rect, far);
        for (int line = 0; line < lines; line++)
            for (int i = 0; i < samples; i++)
                bend(seam, first + line, start + i, &near[line * along + i * inward],
                     &far[line * along + (samples - 1 - i) * inward]);
        mrn_grid_write(seam->heights, near_rect, near);
        mrn_grid_write(seam->heights, far_rect, far);
    }
}

static float *dup_line(const Seam *seam, int distance)
{
    float *heights = g_new(float, seam->length);
    mrn_grid_read(seam->heights, rect_of(seam, 0, seam->length, distance, 1), heights);
    return heights;
}

static bool close_seam(Seam seam, double fraction, MrnProgress *progress, GError **error)
{
    seam.length = seam.upright ? seam.heights->height : seam.heights->width;
    seam.depth = seam.upright ? seam.heights->width : seam.heights->height;
    seam.band = fraction * (seam.depth - 1);
    g_autofree double *gaps = seam.gaps = g_new0(double, seam.length + 1);
    g_autofree double *creases = seam.creases = g_new0(double, seam.length + 1);
    g_autofree float *first = dup_line(&seam, 0);
    g_autofree float *second = dup_line(&seam, 1);
    g_autofree float *last_but_one = dup_line(&seam, seam.depth - 2);
    g_autofree float *last = dup_line(&seam, seam.depth - 1);
    for (int i = 0; i < seam.length; i++) {
        gaps[i + 1] = gaps[i] + ((double)last[i] - first[i]);
        creases[i + 1] = creases[i] + ((double)second[i] - first[i]) + ((double)last_but_one[i] - last[i]);
    }
    return mrn_parallel_run((seam.length + MRN_TILE_SIZE - 1) / MRN_TILE_SIZE, bend_strip, &seam, progress,
                            error);
}

static bool apply(const MrnOperation *operation, MrnTerrain *terrain, MrnProgress *progress, GError **error)
{
    double fraction = mrn_operation_get_number(operation, "blend"),
           aspect = terrain->spacing_x / terrain->spacing_y;
    Seam upright = {.heights = terrain->heights, .upright = true, .aspect = aspect};
    Seam level = {.heights = terrain->heights, .aspect = 1.0 / aspect};
    MrnProgress first = mrn_progress_part(progress, 0, 0.5), second = mrn_progress_part(progress, 0.5, 1);
    if (!close_seam(upright, fraction, &first, error) || !close_seam(level, fraction, &second, error))
        return false;
    /* The running sums round the two ends differently. */
    g_autofree float *west = g_new(float, terrain->height);
    mrn_grid_read(terrain->heights, (MrnRect){0, 0, 1, terrain->height}, west);
    mrn_grid_write(terrain->heights, (MrnRect){terrain->width - 1, 0, terrain->width, terrain->height}, west);
    return true;
}

static const MrnParameter parameters[] = {
    {.name = "blend",
     .label = N_("Blend"),
     .help = N_("How far in from each edge the ground may change"),
     .type = MRN_TYPE_NUMBER,
     .unit = MRN_UNIT_FRACTION,
     .min = 0.01,
     .max = 0.5,
     .fallback = "0.25"},
    {0},
};

const MrnOperationType mrn_operation_make_tileable = {
    .name = "make-tileable",
    .label = N_("Make Tileable"),
    .summary = N_("Makes opposite edges meet in height and slope."),
    .group = MRN_GROUP_FILTER,
    .changes = MRN_CHANGE_HEIGHTS,
    .reach = MRN_REACH_WHOLE,
    .parameters = parameters,
    .apply = apply,
};

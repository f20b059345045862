/* Each edge is bent halfway to its opposite. The bend fades and blurs with the distance from the edge, so the
 * ground keeps its own forms: nothing is mirrored or seen twice. */
#include "ops/nature/field.h"
#include "ops/nature/parameters.h"

/* Samples over which a difference of slope is evened out. */
#define CREASE_SAMPLES 12.0

typedef struct {
    float *cells;
    int length, depth;      /* samples along the seam, and from one edge to the other */
    size_t along, inward;   /* in cells */
    double band;            /* samples from the edge that may change */
    double aspect;          /* samples along the seam in the length of one sample inward */
    double *gaps, *creases; /* running sums along the seam */
} Seam;

/* The window narrows at the ends, so that corners which already meet stay so. */
static double average(const Seam *seam, const double *sums, int index, double radius)
{
    double reach = MIN(radius, MIN(index, seam->length - 1 - index)), rim = reach - floor(reach);
    int inner = (int)reach, outer = (int)ceil(reach);
    return ((1.0 - rim) * (sums[index + inner + 1] - sums[index - inner]) +
            rim * (sums[index + outer + 1] - sums[index - outer])) /
           (2.0 * reach + 1.0);
}

/* Two widths together leave no edge of a window to be seen. */
static double blurred(const Seam *seam, const double *sums, int index, int distance)
{
    double radius = distance * seam->aspect;
    return 0.5 * (average(seam, sums, index, 0.7 * radius) + average(seam, sums, index, 1.6 * radius));
}

static void bend_line(int index, void *data)
{
    const Seam *seam = data;
    float *first = seam->cells + (size_t)index * seam->along,
          *last = first + (size_t)(seam->depth - 1) * seam->inward;
    double crease_band = MIN(seam->band, CREASE_SAMPLES);
    for (int distance = 0; distance < seam->band; distance++) {
        double gap =
            0.5 * blurred(seam, seam->gaps, index, distance) * mrn_ease((float)(1.0 - distance / seam->band));
        double fade = MAX(1.0 - distance / crease_band, 0.0);
        double crease = 0.5 * blurred(seam, seam->creases, index, distance / 2) * distance * fade * fade;
        first[(size_t)distance * seam->inward] += (float)(gap - crease);
        *(last - (size_t)distance * seam->inward) -= (float)(gap + crease);
    }
    *last = *first;
}

static void close_seam(Seam seam, double fraction)
{
    g_autofree double *gaps = seam.gaps = g_new0(double, seam.length + 1);
    g_autofree double *creases = seam.creases = g_new0(double, seam.length + 1);
    seam.band = fraction * (seam.depth - 1);
    for (int i = 0; i < seam.length; i++) {
        const float *first = seam.cells + (size_t)i * seam.along,
                    *last = first + (size_t)(seam.depth - 1) * seam.inward;
        gaps[i + 1] = gaps[i] + ((double)*last - *first);
        creases[i + 1] =
            creases[i] + ((double)first[seam.inward] - *first) + ((double)*(last - seam.inward) - *last);
    }
    mrn_field_each_row(seam.depth, seam.length, bend_line, &seam);
}

static bool apply(const MrnOperation *operation, MrnTerrain *terrain, MrnProgress *progress, GError **error)
{
    if (!mrn_field_check_memory(terrain->heights, 2, error))
        return false;
    g_auto(MrnField) heights = mrn_field_from_grid(terrain->heights);
    double fraction = mrn_operation_get_number(operation, "blend"),
           aspect = terrain->spacing_x / terrain->spacing_y;
    size_t stride = (size_t)heights.width;
    close_seam((Seam){heights.cells, heights.height, heights.width, stride, 1, .aspect = aspect}, fraction);
    if (!mrn_progress_report(progress, 0.5, error))
        return false;
    close_seam((Seam){heights.cells, heights.width, heights.height, 1, stride, .aspect = 1.0 / aspect},
               fraction);
    /* The running sums round the two ends differently. */
    for (int y = 0; y < heights.height; y++)
        mrn_field_row(&heights, y)[heights.width - 1] = mrn_field_row(&heights, y)[0];
    mrn_grid_replace(&terrain->heights, mrn_field_to_grid(&heights));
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

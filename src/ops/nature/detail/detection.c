/* Enlarged ground is smooth below its former cell, which gives that cell roughly. Interpolation also leaves a
 * kink at each former sample, and the period of those gives it exactly. */
#include "ops/nature/detail/detection.h"

#include "ops/nature/field.h"
#include "tiles/blur.h"

#define MOST_LINES 96
#define LONGEST_LINE 4097
/* Over twice the distance, smooth ground bends 2² times as much, and mountains at most 2^1.55 times. */
#define SMOOTH_POWER 1.64
/* The survey's cell, over the distance at which that power is passed. */
#define CELLS_A_BEND 1.8
/* The fewest cells along a line: of a survey, and of ground that is merely smooth. */
#define LEAST_CELLS 8.0
#define LEAST_SMOOTH_CELLS 24.0
/* How far a period may lie from the rough figure, and must stand out among the others there. */
#define SEARCH_BELOW 16.0
#define SEARCH_ABOVE 2.2
#define PROMINENCE 5.0
/* Cells of degrees are this much longer than wide at a latitude of 75°. */
#define MOST_OBLONG 4.0

/* Lines spread evenly over the rectangle, each a row of the field. */
static MrnField read_lines(const MrnGrid *grid, MrnRect rect, bool down)
{
    int length = down ? mrn_rect_height(rect) : mrn_rect_width(rect);
    int breadth = down ? mrn_rect_width(rect) : mrn_rect_height(rect);
    MrnField lines = mrn_field_make(MIN(length, LONGEST_LINE), MIN(breadth, MOST_LINES));
    for (int line = 0; line < lines.height; line++) {
        int start = (down ? rect.y0 : rect.x0) + (length - lines.width) / 2, end = start + lines.width;
        int at = (down ? rect.x0 : rect.y0) + (2 * line + 1) * breadth / (2 * lines.height);
        mrn_grid_read(grid, down ? (MrnRect){at, start, at + 1, end} : (MrnRect){start, at, end, at + 1},
                      mrn_field_row(&lines, line));
    }
    return lines;
}

/* The mean second difference over `distance` samples, less what rounding accounts for. */
static double measure_bend(const MrnField *lines, int distance)
{
    double sum = 0;
    for (int y = 0; y < lines->height; y++) {
        const float *line = mrn_field_row(lines, y);
        for (int x = distance; x < lines->width - distance; x++) {
            float bend = (line[x - distance] - line[x]) + (line[x + distance] - line[x]);
            sum += mrn_max(fabsf(bend) - 4.0f * FLT_EPSILON * fabsf(line[x]), 0.0f);
        }
    }
    return sum / (lines->width - 2 * distance);
}

/* In samples. The last smooth distance counts, as heights that were rounded are rough over the shortest. */
static double find_smooth_width(const MrnField *lines)
{
    double most = (lines->width - 1) / LEAST_CELLS, width = 0, power_before = 0;
    double bend = most >= 2.0 ? measure_bend(lines, 1) : 0;
    for (int distance = 1; distance <= most / 2.0; distance *= 2) {
        double next = measure_bend(lines, 2 * distance), power = bend > 0 ? log2(next / bend) : 2.0;
        if (power >= SMOOTH_POWER)
            width = most;
        else if (power_before >= SMOOTH_POWER)
            return CELLS_A_BEND * distance * exp2((SMOOTH_POWER - power) / (power - MIN(power_before, 2.0)));
        bend = next;
        power_before = power;
    }
    return width;
}

/* How kinked the lines are at each sample, against the samples around it. */
static double *dup_kinks(const MrnField *lines, int reach)
{
    int length = lines->width;
    g_autofree double *sums = g_new0(double, length + 1);
    double *kinks = g_new0(double, length);
    for (int y = 0; y < lines->height; y++) {
        const float *line = mrn_field_row(lines, y);
        for (int x = 2; x < length - 2; x++)
            kinks[x] += sqrt(fabs((double)line[x - 2] + line[x + 2] -
                                  4.0 * ((double)line[x - 1] + line[x + 1]) + 6.0 * line[x]));
    }
    for (int x = 0; x < length; x++)
        sums[x + 1] = sums[x] + kinks[x];
    for (int x = 2; x < length - 2; x++) {
        double mean = mrn_blur_box_at(sums, length, x, reach);
        kinks[x] = mean > 0 ? kinks[x] / mean - 1.0 : 0;
    }
    return kinks;
}

/* The strength of a wave with that many periods along the values, by Goertzel's recurrence. */
static double measure_wave(const double *values, int length, double periods)
{
    double turn = 2.0 * cos(2.0 * G_PI * periods / (length - 1)), last = 0, before = 0;
    for (int x = 0; x < length; x++) {
        double next = values[x] + turn * last - before;
        before = last;
        last = next;
    }
    return sqrt(MAX(last * last + before * before - turn * last * before, 0.0));
}

/* In samples; 0 if there is none. Periods are tried in halves of a wave along the line. */
static double find_period(const MrnField *lines, double smooth)
{
    int length = lines->width, first = (int)MAX(2.0 * (length - 1) / (SEARCH_ABOVE * smooth), LEAST_CELLS);
    int count = (int)MIN(2.0 * (length - 1) * SEARCH_BELOW / smooth, length - 1.0) - first + 1, best = 0;
    if (count < 2 * PROMINENCE)
        return 0;
    g_autofree double *kinks = dup_kinks(lines, (int)ceil(SEARCH_ABOVE * smooth));
    g_autofree double *waves = g_new0(double, count);
    double total = 0;
    for (int i = 0; i < count; i++) {
        total += waves[i] = measure_wave(kinks, length, 0.5 * (first + i));
        best = waves[i] > waves[best] ? i : best;
    }
    double prominent = PROMINENCE * total / count;
    if (waves[best] <= prominent)
        return 0;
    /* Sharp kinks make their overtones as strong as the wave itself. */
    for (int overtone = (first + best) / first; overtone > 1; overtone--)
        if (measure_wave(kinks, length, 0.5 * (first + best) / overtone) > 0.5 * waves[best])
            return 2.0 * (length - 1) * overtone / (first + best);
    return 2.0 * (length - 1) / (first + best);
}

MrnSurveySpacing mrn_detect_survey_spacing(const MrnTerrain *terrain, MrnRect rect)
{
    double spacings[] = {terrain->spacing_x, terrain->spacing_y}, smooth[2], periods[2];
    for (int axis = 0; axis < 2; axis++) {
        g_auto(MrnField) lines = read_lines(terrain->heights, rect, axis);
        double samples = MAX(find_smooth_width(&lines), 2.0);
        smooth[axis] = spacings[axis] * MIN(samples, lines.width / LEAST_SMOOTH_CELLS);
        periods[axis] = spacings[axis] * find_period(&lines, samples);
    }
    double shorter = MIN(periods[0], periods[1]), longer = MAX(periods[0], periods[1]);
    if (longer < MOST_OBLONG * shorter)
        return (MrnSurveySpacing){periods[0], periods[1], true};
    double width = shorter > 0 ? shorter : longer > 0 ? longer : sqrt(smooth[0] * smooth[1]);
    return (MrnSurveySpacing){MAX(width, 2.0 * spacings[0]), MAX(width, 2.0 * spacings[1])};
}

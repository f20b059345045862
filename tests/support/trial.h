/* Running operations on a copy of a terrain, and measuring what they did to its heights. */
#pragma once

#include "base/kernel.h"
#include "ops/script.h"
#include "support/ground.h"
#include "support/scratch.h"

/* The terrain after the operations of `script`, or NULL. */
static inline MrnTerrain *trial_attempt(const MrnTerrain *terrain, const char *script, GError **error)
{
    g_autoptr(MrnScript) parsed = mrn_script_new();
    g_autoptr(MrnTerrain) result = mrn_terrain_copy(terrain);
    if (!mrn_script_add_text(parsed, script, NULL, error) || !mrn_script_apply(parsed, &result, NULL, error))
        return NULL;
    return g_steal_pointer(&result);
}

static inline MrnTerrain *trial_run(const MrnTerrain *terrain, const char *script)
{
    g_autoptr(GError) error = NULL;
    MrnTerrain *result = trial_attempt(terrain, script, &error);
    g_assert_no_error(error);
    return result;
}

static inline void trial_assert_refused(const MrnTerrain *terrain, const char *script, const char *words)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(MrnTerrain) result = trial_attempt(terrain, script, &error);
    g_assert_null(result);
    assert_error_says(error, words);
}

static inline float trial_at(const MrnTerrain *terrain, int x, int y)
{
    return mrn_grid_get_float(terrain->heights, x, y);
}

static inline void trial_fill(MrnTerrain *terrain, MrnRect rect, float height)
{
    for (int y = rect.y0; y < rect.y1; y++)
        for (int x = rect.x0; x < rect.x1; x++)
            mrn_grid_write(terrain->heights, (MrnRect){x, y, x + 1, y + 1}, &height);
}

typedef struct {
    double mean, mean_size, largest;
} TrialDifference;

/* Of `a` less `b`, at the samples of `a`. The two cover the same ground. */
static inline TrialDifference trial_compare(const MrnTerrain *a, const MrnTerrain *b)
{
    TrialDifference found = {0};
    double count = (double)a->width * a->height;
    double across = (b->width - 1.0) / (a->width - 1), down = (b->height - 1.0) / (a->height - 1);
    for (int y = 0; y < a->height; y++)
        for (int x = 0; x < a->width; x++) {
            double difference =
                (double)trial_at(a, x, y) - mrn_grid_interpolate(b->heights, x * across, y * down);
            g_assert_true(isfinite(difference));
            found.mean += difference / count;
            found.mean_size += fabs(difference) / count;
            found.largest = MAX(found.largest, fabs(difference));
        }
    return found;
}

/* Toward the next samples to the east and the south. */
static inline double trial_gradient_at(const MrnTerrain *terrain, int x, int y)
{
    float here = trial_at(terrain, x, y);
    return hypot((trial_at(terrain, x + 1, y) - here) / terrain->spacing_x,
                 (trial_at(terrain, x, y + 1) - here) / terrain->spacing_y);
}

/* The part of the terrain that is at least `height` high and has a gradient within the two. */
static inline double trial_share(const MrnTerrain *terrain, float height, double gentlest, double steepest)
{
    int count = 0;
    for (int y = 0; y < terrain->height; y++)
        for (int x = 0; x < terrain->width; x++) {
            double gradient = trial_gradient_at(terrain, x, y);
            count += trial_at(terrain, x, y) >= height && gradient >= gentlest && gradient <= steepest;
        }
    return (double)count / (terrain->width * terrain->height);
}

/* Inner samples that are lower than all their neighbours. */
static inline int trial_count_pits(const MrnTerrain *terrain)
{
    int pits = 0;
    for (int y = 1; y < terrain->height - 1; y++)
        for (int x = 1; x < terrain->width - 1; x++) {
            int not_higher = 0;
            for (int i = 0; i < 9; i++)
                not_higher += trial_at(terrain, x + i % 3 - 1, y + i / 3 - 1) <= trial_at(terrain, x, y);
            pits += not_higher == 1;
        }
    return pits;
}

/* The mean size of the Laplacian. */
static inline double trial_roughness(const MrnTerrain *terrain)
{
    double sum = 0;
    for (int y = 1; y < terrain->height - 1; y++)
        for (int x = 1; x < terrain->width - 1; x++)
            sum += fabsf(trial_at(terrain, x - 1, y) + trial_at(terrain, x + 1, y) +
                         trial_at(terrain, x, y - 1) + trial_at(terrain, x, y + 1) -
                         4.0f * trial_at(terrain, x, y));
    return sum / ((terrain->width - 2.0) * (terrain->height - 2.0));
}

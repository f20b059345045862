/* Comparing what two terrains show, whatever their layers. */
#pragma once

#include "ops/live/evaluate.h"
#include "support/trial.h"
#include "terrain/layers/cache.h"
#include "terrain/layers/layers.h"
#include "terrain/weights.h"

static inline uint8_t *alike_dup_weights(const MrnTerrain *terrain, size_t *size)
{
    *size = mrn_rect_area(mrn_terrain_bounds(terrain)) * terrain->n_materials;
    uint8_t *weights = g_malloc(*size);
    mrn_weights_read(terrain, mrn_rect_lattice(mrn_terrain_bounds(terrain)), weights);
    return weights;
}

/* The most that any weight differs by. */
static inline int alike_compare_weights(const MrnTerrain *a, const MrnTerrain *b)
{
    size_t size = 0, other_size = 0;
    g_autofree uint8_t *first = alike_dup_weights(a, &size), *second = alike_dup_weights(b, &other_size);
    g_assert_cmpuint(size, ==, other_size);
    int most = 0;
    for (size_t i = 0; i < size; i++)
        most = MAX(most, ABS(first[i] - second[i]));
    return most;
}

/* Bit for bit. */
static inline bool alike_show_the_same(const MrnTerrain *a, const MrnTerrain *b)
{
    for (int plane = 0; plane < MRN_N_PLANES; plane++)
        if (!mrn_grid_equal(a->planes[plane], b->planes[plane]))
            return false;
    return mrn_grid_equal(a->heights, b->heights) && mrn_grid_equal(a->color, b->color) &&
           alike_compare_weights(a, b) == 0;
}

static inline void alike_assert_scripts(const MrnTerrain *terrain, const char *first, const char *second)
{
    g_autoptr(MrnTerrain) a = trial_run(terrain, first), b = trial_run(terrain, second);
    if (!alike_show_the_same(a, b))
        g_error("these differ by up to %g m:\n%s\n--\n%s", trial_compare(a, b).largest, first, second);
}

static inline double alike_measure_scripts(const MrnTerrain *terrain, const char *first, const char *second)
{
    g_autoptr(MrnTerrain) a = trial_run(terrain, first), b = trial_run(terrain, second);
    return trial_compare(a, b).largest;
}

/* One operation, after which live layers stay stale. */
static inline void alike_apply(MrnTerrain *terrain, const char *line)
{
    GError *error = NULL;
    g_autoptr(MrnOperation) operation = mrn_operation_parse(line, &error);
    g_assert_no_error(error);
    mrn_operation_apply(operation, terrain, NULL, &error);
    g_assert_no_error(error);
}

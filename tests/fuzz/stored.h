/* For the targets whose input is a project or a journal. */
#pragma once

#include "io/project/state.h"
#include "ops/live/evaluate.h"
#include "support/showcase.h"
#include "terrain/layers/layers.h"
#include "terrain/weights.h"

#include <unistd.h>

static inline void fuzz_read_stored(GBytes *input, MrnHomeKind kind)
{
    unlink("stored");
    g_assert_true(g_file_set_contents_full("stored", g_bytes_get_data(input, NULL),
                                           (gssize)g_bytes_get_size(input), G_FILE_SET_CONTENTS_NONE, 0600,
                                           NULL));
    g_autoptr(GError) error = NULL;
    g_autoptr(MrnTerrain) terrain = mrn_state_load("stored", kind, NULL, NULL, &error);
    g_assert(!terrain != !error);
    if (!terrain)
        return;
    uint8_t weights[MRN_MAX_MATERIALS * 4];
    mrn_weights_read(terrain, (MrnLattice){0, 0, 2, 2, 1}, weights);
    int sum = 0;
    for (int material = 0; material < terrain->n_materials; material++)
        sum += weights[4 * material];
    g_assert(sum == 255 && isfinite(trial_at(terrain, 1, 1)));
    float coarse[9];
    mrn_grid_read_lattice(terrain->heights, (MrnLattice){0, 0, 3, 3, 128}, coarse);
    g_assert(isfinite(coarse[4]));
    if (terrain->width * (int64_t)terrain->height > 4096)
        return;
    mrn_layers_compose(terrain, mrn_terrain_bounds(terrain));
    mrn_live_settle(terrain, NULL, NULL);
}

static inline void fuzz_add_file(GPtrArray *seeds, const char *path)
{
    char *bytes = NULL;
    gsize size = 0;
    g_assert_true(g_file_get_contents(path, &bytes, &size, NULL));
    g_ptr_array_add(seeds, g_bytes_new_take(bytes, size));
}

/* A project is either refused with a reason, or is a terrain that can be read all over. */
#include "fuzz/fuzz.h"
#include "fuzz/stored.h"
#include "io/project/project.h"

void fuzz_input(GBytes *input)
{
    fuzz_read_stored(input, MRN_HOME_PROJECT);
}

void fuzz_make_seeds(GPtrArray *seeds)
{
    g_autoptr(MrnTerrain) plain = ground_plane(130, 3, 1, 2, 3), full = showcase_new(14, 9);
    /* Long enough to have an overview. */
    g_autoptr(MrnTerrain) sparse = mrn_terrain_new(MRN_MAX_SIDE, 2);
    trial_fill(sparse, (MrnRect){128, 0, 130, 2}, 7.0f);
    const MrnTerrain *const terrains[] = {plain, full, sparse};
    fuzz_add_file(seeds, FIXTURES "/format-1.moraine");
    fuzz_add_file(seeds, FIXTURES "/format-2-live.moraine");
    for (size_t index = 0; index < G_N_ELEMENTS(terrains); index++) {
        g_assert_true(mrn_project_save(terrains[index], "seed.moraine", NULL, NULL));
        fuzz_add_file(seeds, "seed.moraine");
    }
}

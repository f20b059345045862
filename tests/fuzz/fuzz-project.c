/* A project is either refused with a reason, or is a terrain that can be read all over. */
#include "fuzz/fuzz.h"
#include "fuzz/stored.h"
#include "io/project/project.h"

void fuzz_input(GBytes *input)
{
    fuzz_read_stored(input, mrn_project_read);
}

void fuzz_make_seeds(GPtrArray *seeds)
{
    g_autoptr(MrnTerrain) plain = ground_plane(130, 3, 1, 2, 3), full = showcase_new(14, 9);
    for (int index = 0; index < 2; index++) {
        g_assert_true(mrn_project_save(index ? full : plain, "seed.moraine", NULL, NULL));
        fuzz_add_file(seeds, "seed.moraine");
    }
}

/* The states of a journal, each of which builds on the one before. */
#include "fuzz/fuzz.h"
#include "fuzz/stored.h"
#include "io/project/journal-folder.h"

void fuzz_input(GBytes *input)
{
    fuzz_read_stored(input, MRN_HOME_JOURNAL);
}

void fuzz_make_seeds(GPtrArray *seeds)
{
    g_autoptr(MrnTerrain) first = ground_plane(14, 9, 1, 2, 3);
    first->materials[0].texture = g_bytes_new_take(g_malloc0(MRN_TEXTURE_BYTES), MRN_TEXTURE_BYTES);
    g_autoptr(MrnTerrain) second =
        trial_run(first, "layer-add\nraise path=4,4 radius=3 amount=1\ntint path=4,4 radius=3");
    g_autoptr(MrnTerrain) third =
        trial_run(second, "material-move material=1 to=2\nerase path=4,4 radius=9 hardness=1");
    MrnJournalFolder folder = {0};
    g_assert_true(mrn_journal_folder_create(&folder, "journals", NULL) &&
                  mrn_journal_folder_write(&folder, first, NULL, NULL, NULL) &&
                  mrn_journal_folder_write(&folder, second, NULL, NULL, NULL) &&
                  mrn_journal_folder_write(&folder, third, NULL, NULL, NULL));
    g_autofree char *path = g_build_filename(folder.path, "states", NULL);
    fuzz_add_file(seeds, path);
    fuzz_add_file(seeds, FIXTURES "/format-1.journal");
    mrn_journal_folder_remove(&folder);
    mrn_journal_folder_clear(&folder);
}

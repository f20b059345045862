#include "support/scratch.h"

#include <ftw.h>
#include <glib/gstdio.h>
#include <stdlib.h>

static char *scratch_folder;

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *place)
{
    return remove(path);
}

static void remove_scratch_folder(void)
{
    nftw(scratch_folder, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
}

void scratch_init(int *argc, char ***argv)
{
    g_test_init(argc, argv, NULL);
    scratch_folder = g_dir_make_tmp("moraine-test-XXXXXX", NULL);
    g_assert_nonnull(scratch_folder);
    g_assert_cmpint(g_chdir(scratch_folder), ==, 0);
    atexit(remove_scratch_folder);
}

int scratch_count_entries(const char *folder)
{
    g_autoptr(GDir) entries = g_dir_open(folder, 0, NULL);
    int count = 0;
    while (entries && g_dir_read_name(entries))
        count++;
    return count;
}

#ifdef __SANITIZE_ADDRESS__
/* Fontconfig keeps pointers as offsets, which look like leaks. GIO leaks parts of its MIME database; they are
 * all that it takes from malloc directly, and the quick unwinder sees no further. The C library leaks its
 * copy of LOCPATH. */
const char *__lsan_default_suppressions(void)
{
    return "leak:libfontconfig\nleak:libgio-2.0\nleak:argz_add_sep\n";
}

/* What a library keeps would look like a leak once it is unloaded, as Mesa's map of the caches of AMD
 * processors does. */
int dlclose(void *library)
{
    return 0;
}
#endif

gboolean scratch_make_comma_locale(void)
{
    int status = 0;
    g_autofree char *folder = g_get_current_dir();
    if (g_spawn_command_line_sync("localedef -i de_DE -f ISO-8859-1 ./comma", NULL, NULL, &status, NULL) &&
        g_spawn_check_wait_status(status, NULL))
        return g_setenv("LOCPATH", folder, TRUE);
    g_test_skip("localedef or the German locale's source is missing");
    return FALSE;
}

#include "io/files/installed.h"

#include "base/error.h"

#include <sys/stat.h>

/* No program lies deeper in a build tree than this. */
#define BUILD_DEPTH 3

/* A module that somebody else put near the program, in a folder such as /tmp, must not be run. */
static bool has_same_owner(const char *path, const char *program)
{
    struct stat first, second;
    return stat(path, &first) == 0 && stat(program, &second) == 0 && first.st_uid == second.st_uid;
}

char *mrn_installed_find(const char *name, const char *build_folder)
{
    g_autofree char *program = g_file_read_link("/proc/self/exe", NULL);
    for (int up = 0; program && up <= BUILD_DEPTH; up++) {
        g_autofree char *folder = g_path_get_dirname(program);
        g_autoptr(GString) path = g_string_new(folder);
        for (int i = 0; i < MAX(up, 1); i++)
            g_string_append(path, "/..");
        g_string_append_printf(path, "/%s/%s", up == 0 ? MRN_RELATIVE_MODULE_DIR : build_folder, name);
        if (has_same_owner(path->str, program))
            return g_strdup(path->str);
    }
    return g_build_filename(MRN_MODULE_DIR, name, NULL);
}

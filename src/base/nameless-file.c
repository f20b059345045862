#include "base/nameless-file.h"

#include <fcntl.h>
#include <glib.h>
#include <unistd.h>

static int open_in(const char *folder)
{
    g_mkdir_with_parents(folder, 0700);
    g_autofree char *path = g_build_filename(folder, "swap-XXXXXX", NULL);
    int descriptor = g_mkstemp_full(path, O_RDWR | O_CLOEXEC, 0600);
    if (descriptor >= 0)
        unlink(path);
    return descriptor;
}

/* Not in /tmp, which is often memory itself. */
int mrn_nameless_file_open(void)
{
    const char *chosen = g_getenv("MORAINE_SWAP");
    g_autofree char *cache = g_build_filename(g_get_user_cache_dir(), "moraine", NULL);
    int descriptor = open_in(chosen ? chosen : cache);
    return descriptor >= 0 || chosen ? descriptor : open_in("/var/tmp");
}

#include "base/nameless-file.h"

#include <fcntl.h>
#include <glib.h>
#include <signal.h>
#include <sys/resource.h>
#include <sys/statvfs.h>
#include <unistd.h>

/* Left on the disk for the journal, and for other programs. */
#define RESERVE_BYTES ((uint64_t)128 << 20)

static int open_in(const char *wanted, char **folder)
{
    g_free(*folder);
    *folder = g_strdup(wanted);
    g_autofree char *path = g_build_filename(wanted, ".moraine-swap-XXXXXX", NULL);
    int descriptor =
        g_mkdir_with_parents(wanted, 0700) == 0 ? g_mkstemp_full(path, O_RDWR | O_CLOEXEC, 0600) : -1;
    if (descriptor < 0)
        return -1;
    unlink(path);
    /* Passing a file-size limit must fail the write, not end the process. */
    signal(SIGXFSZ, SIG_IGN);
    return descriptor;
}

/* Not in /tmp, which is often memory itself. */
int mrn_nameless_file_open(char **folder)
{
    const char *chosen = g_getenv("MORAINE_SWAP");
    g_autofree char *cache = g_build_filename(g_get_user_cache_dir(), "moraine", NULL);
    int descriptor = open_in(chosen ? chosen : cache, folder);
    return descriptor >= 0 || chosen ? descriptor : open_in("/var/tmp", folder);
}

uint64_t mrn_nameless_file_find_room(int descriptor, uint64_t length)
{
    struct statvfs disk;
    struct rlimit limit;
    uint64_t room = fstatvfs(descriptor, &disk) == 0 && disk.f_blocks > 0
                        ? (uint64_t)disk.f_bavail * disk.f_frsize
                        : UINT64_MAX / 2;
    room -= MIN(room, RESERVE_BYTES);
    if (getrlimit(RLIMIT_FSIZE, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY)
        room = MIN(room, limit.rlim_cur - MIN(limit.rlim_cur, length));
    return room;
}

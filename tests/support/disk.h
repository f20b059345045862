/* The linker sends a test's writes, syncs and truncations through here, so that it can watch or fail them. */
#pragma once

#include <stddef.h>
#include <sys/types.h>

typedef struct {
    enum {
        DISK_WRITE,
        DISK_SYNC,
        DISK_TRUNCATE,
    } kind;
    int descriptor;
    off_t offset; /* or the length that is left */
    const void *bytes;
    size_t size; /* a hook may lower it, for a short write */
} DiskCall;

/* Called from any thread before the call is made. It returns an `errno` to fail with, or 0. */
typedef int (*DiskHook)(DiskCall *call);

/* Takes NULL. */
void disk_set_hook(DiskHook hook);

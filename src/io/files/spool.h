/* Bytes that arrive in order and are then read in any: the unpacked members of archives. A few stay in
 * memory, and more go to a file without a name. */
#pragma once

#include "io/files/source.h"

typedef struct {
    GByteArray *held;
    int descriptor;
    char *folder;
    uint64_t size;
} MrnSpool;

MrnSpool mrn_spool_make(void);
void mrn_spool_clear(MrnSpool *spool);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(MrnSpool, mrn_spool_clear)

/* Fails before the disk is full. */
bool mrn_spool_append(MrnSpool *spool, const void *bytes, size_t size, GError **error);

/* Leaves the spool empty. `name` stands for the path, and leads to no file. */
MrnSource *mrn_spool_finish(MrnSpool *spool, const char *name);

/* Files that appear whole or not at all. Each is written beside its target and synced; committing
 * renames them all into place. Freeing a set that was not committed removes every trace of it.
 * Errors start with the path as the caller gave it. */
#pragma once

#include "base/error.h"

#include <stdint.h>

typedef struct MrnOutputSet MrnOutputSet;
typedef struct MrnOutput MrnOutput;

MrnOutputSet *mrn_output_set_new(void);
void mrn_output_set_free(MrnOutputSet *set);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MrnOutputSet, mrn_output_set_free)

/* Makes a folder unless it exists; it is removed again if the set is not committed. */
bool mrn_output_set_add_folder(MrnOutputSet *set, const char *path, GError **error);

/* Starts a file, which the set owns. A symbolic link is written through; permissions are kept. */
MrnOutput *mrn_output_set_add(MrnOutputSet *set, const char *path, GError **error);
/* Adds and closes a whole small file. */
bool mrn_output_set_add_bytes(MrnOutputSet *set, const char *path, const void *bytes, size_t size,
                              GError **error);

/* Has committing remove a file too, and its folder if that is then empty. */
void mrn_output_set_remove(MrnOutputSet *set, const char *path);

/* The files that were added, in order. */
int mrn_output_set_count(const MrnOutputSet *set);
MrnOutput *mrn_output_set_get(const MrnOutputSet *set, int index);

bool mrn_output_set_commit(MrnOutputSet *set, GError **error);

/* Appends, through a buffer. */
bool mrn_output_write(MrnOutput *output, const void *bytes, size_t size, GError **error);
/* Writes at a position, unbuffered. Threads may do so at once if nothing appended is still buffered. */
bool mrn_output_write_at(MrnOutput *output, uint64_t offset, const void *bytes, size_t size, GError **error);
/* The bytes appended so far. */
uint64_t mrn_output_get_size(const MrnOutput *output);

/* The target, as given. */
const char *mrn_output_get_path(const MrnOutput *output);
/* The file being written, for libraries that insist on opening it themselves. */
const char *mrn_output_get_temporary_path(const MrnOutput *output);

/* Syncs and closes. Committing does it too, but a set of many files should not keep them all open. */
bool mrn_output_close(MrnOutput *output, GError **error);

/* One small file, in one call. */
bool mrn_output_replace(const char *path, const void *bytes, size_t size, GError **error);

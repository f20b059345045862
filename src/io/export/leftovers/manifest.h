/* The list of the files that one export wrote, with their checksums, kept in a hidden file beside them. It is
 * how the next export tells Moraine's unchanged files from everybody else's. */
#pragma once

#include "io/files/output.h"

typedef struct {
    uint64_t bytes;
    uint32_t checksum;
} MrnManifestEntry;

/* From names to MrnManifestEntry, or NULL if `path` is no manifest. Names are relative to its folder, and
 * never lead out of it. */
GHashTable *mrn_manifest_read(const char *path);

/* Adds a manifest to `set`. `outputs` leads from such names to their MrnOutput. */
bool mrn_manifest_write(MrnOutputSet *set, const char *path, GHashTable *outputs, GError **error);

/* Whether the file has just the contents that were listed. */
bool mrn_manifest_entry_matches(const MrnManifestEntry *entry, const char *path);

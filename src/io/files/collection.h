/* The files in a folder, an archive or a list, with the archives among them unpacked. The names in an archive
 * never reach the file system. Errors name the member, and not the root. */
#pragma once

#include "base/progress.h"
#include "io/files/source.h"

#define MRN_MAX_COLLECTION_FILES 262144

typedef struct {
    char *root;          /* the folder that names are told from */
    GPtrArray *members;  /* of MrnMember */
    GHashTable *by_path; /* the same, by their paths in lower case */
    GPtrArray *packs;    /* the sources that hold what was unpacked */
    uint64_t unpacked_bytes;
    const char *const *suffixes; /* of the only files to unpack; NULL for those that a terrain may need */
} MrnCollection;

MrnCollection *mrn_collection_new(const char *root);
void mrn_collection_free(MrnCollection *collection);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MrnCollection, mrn_collection_free)

/* A local file. The collection owns the result, which is NULL past the limit. */
MrnMember *mrn_collection_add(MrnCollection *collection, const char *path, GError **error);
/* An open file, which must outlive the collection. */
void mrn_collection_add_source(MrnCollection *collection, const MrnSource *source);
/* All files in and under a folder, by name. Hidden ones and links to folders are left out. */
bool mrn_collection_add_folder(MrnCollection *collection, const char *folder, MrnProgress *progress,
                               GError **error);

/* Whether a part of the path starts with a dot, or is the folder in which macOS hides a twin of every file.
 */
bool mrn_path_is_hidden(const char *path);

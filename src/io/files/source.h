/* A local file, or a member of an archive, open for reading. Errors do not name it: whoever opened it puts
 * the path in front. */
#pragma once

#include "base/error.h"

#include <stdint.h>

#define MRN_SOURCE_HEAD_BYTES 4096

typedef struct {
    char *path;
    int descriptor; /* -1 for contents in memory */
    GBytes *contents;
    bool is_member;         /* its path leads to no folder */
    GHashTable *neighbours; /* of a member, borrowed: MrnMember by paths in lower case; or NULL */
    uint64_t start, size;   /* in the file or the contents */
    /* The first bytes, for telling formats apart; zeros follow the end of a shorter file. */
    uint8_t head[MRN_SOURCE_HEAD_BYTES];
} MrnSource;

/* A file of a collection (collection.h), which is opened only when it is needed. */
typedef struct {
    char *path;
    const char *name;      /* the end of the path, for messages */
    const MrnSource *pack; /* that holds its bytes, or NULL for a local file */
    uint64_t start, size;  /* in the pack */
    GHashTable *neighbours;
    bool is_inside;   /* an archive, so that its path leads to no folder */
    bool is_any_kind; /* it was asked for, so it counts whatever its name ends in */
    bool is_unpacked; /* it is an archive, whose files are members too */
} MrnMember;

/* The collection must outlive the source. */
MrnSource *mrn_member_open(const MrnMember *member, GError **error);
/* Puts the name in front of the error, unless it is that of the file that was asked for. Returns false. */
bool mrn_member_blame(const MrnMember *member, GError **error);

/* Refuses folders, pipes and devices. */
MrnSource *mrn_source_open(const char *path, GError **error);
/* `name` stands for the path, and leads to no file. */
MrnSource *mrn_source_new_from_bytes(const char *name, GBytes *contents);
/* The same for an open file, which it takes. */
MrnSource *mrn_source_new_from_descriptor(const char *name, int descriptor, uint64_t size);
/* The file beside `source` whose name has `suffix`, in lower or upper case, after the whole name or else in
 * place of its extension. NULL if there is none. */
MrnSource *mrn_source_open_companion(const MrnSource *source, const char *suffix, bool keep_extension);
void mrn_source_free(MrnSource *source);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MrnSource, mrn_source_free)

/* Reads exactly `size` bytes; the file ending first is MRN_ERROR_DAMAGED. Threads may read at once. */
bool mrn_source_read(const MrnSource *source, uint64_t offset, void *bytes, size_t size, GError **error);

/* Whether the head holds these bytes at `offset`. */
bool mrn_source_has_bytes(const MrnSource *source, size_t offset, const char *bytes, size_t size);
/* Whether the name ends in `suffix`, in any letter case. */
bool mrn_path_has_suffix(const char *path, const char *suffix);

/* The same for any of several, ending in NULL. */
bool mrn_path_has_any_suffix(const char *path, const char *const *suffixes);
/* The length of a path without its extension. */
size_t mrn_path_stem_length(const char *path);

/* A little-endian number of up to four bytes in the head. */
uint32_t mrn_source_get_number(const MrnSource *source, size_t offset, int bytes);

/* The CRC-32 of the whole file. */
bool mrn_source_checksum(const MrnSource *source, uint32_t *checksum, GError **error);

/* Fails with MRN_ERROR_DAMAGED, saying that the file ends too soon. */
bool mrn_fail_cut_off(GError **error);

/* A local file open for reading. Errors do not name it: whoever opened it puts the path in front. */
#pragma once

#include "terrain/error.h"

#include <stdint.h>

#define MRN_SOURCE_HEAD_BYTES 4096

typedef struct {
    char *path;
    int descriptor;
    uint64_t size;
    /* The first bytes, for telling formats apart; zeros follow the end of a shorter file. */
    uint8_t head[MRN_SOURCE_HEAD_BYTES];
} MrnSource;

/* Refuses folders, pipes and devices. */
MrnSource *mrn_source_open(const char *path, GError **error);
void mrn_source_free(MrnSource *source);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MrnSource, mrn_source_free)

/* Reads exactly `size` bytes; the file ending first is MRN_ERROR_DAMAGED. Threads may read at once. */
bool mrn_source_read(const MrnSource *source, uint64_t offset, void *bytes, size_t size, GError **error);

/* Whether the head holds these bytes at `offset`. */
bool mrn_source_has_bytes(const MrnSource *source, size_t offset, const char *bytes, size_t size);
/* Whether the name ends in `suffix`, in any letter case. */
bool mrn_path_has_suffix(const char *path, const char *suffix);

/* The CRC-32 of the whole file. */
bool mrn_source_checksum(const MrnSource *source, uint32_t *checksum, GError **error);

/* Fails with MRN_ERROR_DAMAGED, saying that the file ends too soon. */
bool mrn_fail_cut_off(GError **error);

/* A file that holds packed tiles, and stays open for as long as any tile may be read from it. */
#pragma once

#include "base/error.h"

#include <stdatomic.h>
#include <stdint.h>

/* Some bytes of a file, and their CRC-32. A size of 0 is none. */
typedef struct {
    uint64_t offset;
    uint32_t size, checksum;
} MrnExtent;

/* The first member of whatever knows the rest of the file's format. */
typedef struct MrnTileFile {
    atomic_int references;
    int descriptor;
    char *path; /* for errors */
    void (*free)(struct MrnTileFile *file);
} MrnTileFile;

/* Both take NULL. */
MrnTileFile *mrn_tile_file_ref(MrnTileFile *file);
void mrn_tile_file_unref(MrnTileFile *file);

uint32_t mrn_checksum(const void *bytes, size_t size);
bool mrn_checksum_matches(uint32_t checksum, const void *bytes, size_t size);

/* Fails unless the bytes are still there, and the same. Errors do not name the file. */
bool mrn_tile_file_read(const MrnTileFile *file, MrnExtent extent, void *bytes, GError **error);

/* How Moraine talks to moraine-mesh-reader, over a socket that is that program's standard input. assimp
 * trusts its files and cannot be stopped, so it runs in a process of its own, with limits on memory and time.
 *
 * The arguments are the name of the file, which gives the format, then the limits in bytes and in seconds. */
#pragma once

#include <stdint.h>

#define MRN_MAX_MESH_TRIANGLES 50000000
#define MRN_MAX_MESH_VERTICES (3 * (uint64_t)MRN_MAX_MESH_TRIANGLES)
/* The answer for a file that is not there. */
#define MRN_NO_MESH_FILE UINT64_MAX

typedef enum {
    MRN_MESH_WANTS_FILE,   /* a name follows; the answer is the file's size in 64 bits, then its bytes */
    MRN_MESH_HAS_VERTICES, /* three floats each */
    MRN_MESH_HAS_FACES,    /* three indices of 32 bits each; this is the last message */
    MRN_MESH_IS_DAMAGED,   /* the cause follows */
    MRN_MESH_IS_TOO_LARGE,
} MrnMeshNews;

/* From the reader. `size` bytes follow. */
typedef struct {
    uint64_t news, size;
} MrnMeshMessage;

/* The file that a project or a journal is: a header, and bytes that are only ever added to. The header points
 * to the directory of the present state, and changing that pointer is the one step that saves. See
 * docs/project-format.md. */
#pragma once

#include "io/files/output.h"
#include "tiles/store/tile.h"

#include <pthread.h>
#include <sys/stat.h>

#define MRN_SIGNATURE_SIZE 8
#define MRN_FORMAT_VERSION 2
#define MRN_EXTENT_BYTES 16

/* Each file is open once in a process, for as long as a tile or anyone else refers to it. */
typedef struct {
    MrnTileFile file;
    MrnHomeKind kind;
    dev_t device;
    ino_t inode;
    atomic_int own_links; /* names that journals of this process have given the file */

    pthread_mutex_t lock; /* for all below; a writer holds it throughout */
    uint64_t generation;
    MrnExtent directory; /* the state ends with it */
    struct stat status;  /* as this process left or found it */
    GHashTable *pieces;  /* from GBytes to MrnExtent: those of the last state written, or NULL */
} MrnContainer;

const char *mrn_container_signature(MrnHomeKind kind);

/* The format of an open file, or 0. The errors of both do not name it. */
uint32_t mrn_container_read_version(int descriptor, MrnHomeKind kind, GError **error);
/* For format 2. It does not take the descriptor. */
MrnContainer *mrn_container_open(int descriptor, const char *path, MrnHomeKind kind, GError **error);

/* The container that is open on the file at `path`, unless something else has changed that file. */
MrnContainer *mrn_container_find(const char *path);

/* Takes NULL. */
void mrn_container_unref(MrnContainer *container);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MrnContainer, mrn_container_unref)

MrnExtent mrn_container_get_directory(MrnContainer *container);
/* Up to the end of the present state. */
uint64_t mrn_container_get_size(MrnContainer *container);

/* A piece is any part of a state but a tile: one zstd frame. Errors do not name the file. */
GBytes *mrn_container_read_piece(const MrnContainer *container, MrnExtent extent, GError **error);

/* Writes one state. Until it is committed the file holds the old one, whatever happens. All zeros is an idle
 * one. Errors start with the path. */
typedef struct {
    MrnContainer *container;
    const char *path;
    MrnOutputSet *set; /* for a new file */
    MrnOutput *output;
    int descriptor; /* otherwise */
    uint64_t end;
    GHashTable *pieces;
    bool committing;
} MrnContainerWriter;

/* Starts a file that will replace the one at `path`, which must outlive the writer. */
bool mrn_container_begin_new(MrnContainerWriter *writer, const char *path, MrnHomeKind kind, GError **error);
/* Starts to add to the file. False if it is no longer as it was, cannot be written, or has a name that must
 * keep the old contents. */
bool mrn_container_begin_append(MrnContainerWriter *writer, const char *path, MrnContainer *container);

bool mrn_container_add(MrnContainerWriter *writer, const void *bytes, size_t size, GError **error);
/* A piece that the file already has is not written again. */
bool mrn_container_add_piece(MrnContainerWriter *writer, GBytes *piece, MrnExtent *extent, GError **error);
bool mrn_container_commit(MrnContainerWriter *writer, GBytes *directory, GError **error);

void mrn_container_writer_clear(MrnContainerWriter *writer);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(MrnContainerWriter, mrn_container_writer_clear)

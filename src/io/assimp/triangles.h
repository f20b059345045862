/* The triangles of a model of another program, with its nodes' transforms applied. */
#pragma once

#include "base/progress.h"
#include "io/files/source.h"

typedef struct {
    float (*vertices)[3]; /* finite */
    uint32_t (*faces)[3]; /* of those vertices; there are none in a cloud of points */
    size_t n_vertices, n_faces;
} MrnTriangles;

/* `extension` gives the format, and has no dot. Only a glTF reaches other files: the .bin files beside it. */
bool mrn_triangles_read(const MrnSource *source, const char *extension, MrnTriangles *triangles,
                        MrnProgress *progress, GError **error);
void mrn_triangles_clear(MrnTriangles *triangles);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(MrnTriangles, mrn_triangles_clear)

/* A mesh on its way into a file, and the writer of each format. */
#pragma once

#include "io/files/output.h"
#include "mesh/mesh.h"

/* The share of the work that textures take of writing a mesh. */
#define MRN_TEXTURE_SHARE 0.4

/* From a vertex to the file's units: (coordinate - origin) x scale, for east, south and height. */
typedef struct {
    double origin[3], scale[3];
    bool z_up; /* east, north, up; otherwise east, up, south */
    float exaggeration;
} MrnPlacement;

typedef struct {
    const MrnMesh *mesh;
    MrnPlacement placement;
    float lowest, highest; /* the heights of the whole terrain, with its base */
    const char *name;      /* of the object, made by mrn_export_plain_name() */
    /* OBJ: the file name of its material library, or NULL. */
    const char *library;
    /* GLB: the pixels along the longer side of the pictures to embed, or 0. */
    int texture_size;
} MrnMeshFile;

static inline void mrn_placement_apply(const MrnPlacement *placement, MrnVertex vertex, double position[3])
{
    double south = (vertex.y - placement->origin[1]) * placement->scale[1];
    double up = (vertex.height - placement->origin[2]) * placement->scale[2];
    position[0] = (vertex.x - placement->origin[0]) * placement->scale[0];
    position[1] = placement->z_up ? 0.0 - south : up;
    position[2] = placement->z_up ? up : south;
}

static inline void mrn_placement_apply_float(const MrnPlacement *placement, MrnVertex vertex,
                                             float position[3])
{
    double exact[3];
    mrn_placement_apply(placement, vertex, exact);
    for (int axis = 0; axis < 3; axis++)
        position[axis] = (float)exact[axis];
}

/* From 0 to 1 across the mesh's rectangle; the second runs from the north or from the south. */
static inline void mrn_mesh_file_get_uv(const MrnMeshFile *file, MrnVertex vertex, bool from_north,
                                        float uv[2])
{
    MrnRect rect = file->mesh->rect;
    float down = from_north ? vertex.y - (float)rect.y0 : (float)(rect.y1 - 1) - vertex.y;
    uv[0] = (vertex.x - (float)rect.x0) / (float)(mrn_rect_width(rect) - 1);
    uv[1] = down / (float)(mrn_rect_height(rect) - 1);
}

/* Smooth normals would round off a solid's edges; without any, programs shade each face by itself. */
static inline bool mrn_mesh_file_has_normals(const MrnMeshFile *file)
{
    return !file->mesh->solid;
}

/* The decimal places that each coordinate needs in a text format. */
void mrn_mesh_file_find_places(const MrnMeshFile *file, int places[3]);

bool mrn_obj_write(const MrnMeshFile *file, MrnOutput *output, MrnProgress *progress, GError **error);
bool mrn_ply_write(const MrnMeshFile *file, MrnOutput *output, MrnProgress *progress, GError **error);
bool mrn_glb_write(const MrnMeshFile *file, MrnOutput *output, MrnProgress *progress, GError **error);
bool mrn_stl_write(const MrnMeshFile *file, MrnOutput *output, MrnProgress *progress, GError **error);
bool mrn_3mf_write(const MrnMeshFile *file, MrnOutput *output, MrnProgress *progress, GError **error);

/* The text of an OBJ's material library, which names the picture beside it. */
char *mrn_obj_make_library(const char *picture_name);

/* The bytes that a GLB needs for such a mesh, without its pictures. */
uint64_t mrn_glb_geometry_bytes(uint64_t vertices, uint64_t triangles, bool normals, bool tangents);
/* The most that the XML of such a mesh takes in a 3MF. */
uint64_t mrn_3mf_model_bytes(uint64_t vertices, uint64_t triangles);

#include "io/export/meshes/mesh-export.h"

#include "io/export/maps/map.h"
#include "io/export/meshes/mesh-level.h"

#include <string.h>

/* The share of the work that making an adaptive mesh takes. */
#define MESHING_SHARE 0.6

typedef bool (*WriteFunc)(const MrnMeshFile *file, MrnOutput *output, MrnProgress *progress, GError **error);

static const WriteFunc writers[] = {
    [MRN_FORMAT_OBJ] = mrn_obj_write, [MRN_FORMAT_PLY] = mrn_ply_write, [MRN_FORMAT_GLB] = mrn_glb_write,
    [MRN_FORMAT_STL] = mrn_stl_write, [MRN_FORMAT_3MF] = mrn_3mf_write,
};

static bool write_library(const MrnExportJob *job, const MrnMapPicture *texture, const char *tile_path,
                          const char *library_path, MrnProgress *progress, GError **error)
{
    g_autofree char *path = mrn_export_name_companion(tile_path, "_color", ".png");
    g_autofree char *name = g_path_get_basename(path);
    g_autofree char *library = mrn_obj_make_library(name);
    return mrn_output_set_add_bytes(job->set, library_path, library, strlen(library), error) &&
           mrn_map_write(texture, job->set, path, MRN_RASTER_PNG, progress, error);
}

static bool write_mesh(const MrnMeshLevel *level, const MrnMesh *mesh, int index, int tile,
                       MrnProgress *progress, GError **error)
{
    const MrnExportJob *job = level->job;
    g_autofree char *tile_path = mrn_tiling_dup_path(&level->tiling, tile, job->path);
    g_autofree char *suffix =
        mrn_export_has(job->options, MRN_EXPORT_LODS) ? g_strdup_printf("_LOD%d", index) : g_strdup("");
    g_autofree char *path = mrn_export_derive_path(tile_path, suffix, NULL);
    MrnOutput *output = mrn_output_set_add(job->set, path, error);
    if (!output)
        return false;

    g_autofree char *base_name = g_path_get_basename(tile_path);
    g_autofree char *stem = mrn_export_derive_path(base_name, "", "");
    g_autofree char *plain_stem = mrn_export_plain_name(stem);
    g_autofree char *name = g_strconcat(plain_stem, suffix, NULL);
    g_autofree char *library_path = mrn_export_name_companion(tile_path, "", ".mtl");
    g_autofree char *library = g_path_get_basename(library_path);
    MrnMeshFile file = level->file;
    file.mesh = mesh;
    file.name = name;

    int size = mrn_mesh_level_get_texture_size(level);
    bool embeds = job->format == MRN_FORMAT_GLB, bakes = size > 0 && !embeds && index == 0;
    file.texture_size = size > 0 && embeds ? MAX(size >> index, 1) : 0;
    file.library = size > 0 && !embeds ? library : NULL;
    MrnMapPicture texture = mrn_map_describe_texture(mesh->terrain, mesh->rect, size);
    MrnProgress baking = mrn_progress_part(progress, 0.0, bakes ? MRN_TEXTURE_SHARE : 0.0);
    MrnProgress writing = mrn_progress_part(progress, baking.span, 1.0);
    return (!bakes || write_library(job, &texture, tile_path, library_path, &baking, error)) &&
           writers[job->format](&file, output, &writing, error) && mrn_output_close(output, error);
}

static bool write_level(const MrnExportJob *job, const MrnTiling *tiling, int index, MrnProgress *progress,
                        GError **error)
{
    MrnProgress meshing =
        mrn_progress_part(progress, 0.0, mrn_mesh_options_are_adaptive(job->options) ? MESHING_SHARE : 0.0);
    MrnProgress writing = mrn_progress_part(progress, meshing.span, 1.0);
    g_auto(MrnMeshLevel) level = {0};
    if (!mrn_mesh_level_init(&level, job, tiling, index, &meshing, error))
        return false;

    size_t triangles = 0;
    int empty = 0, count = mrn_tiling_count(tiling);
    for (int tile = 0; tile < count; tile++) {
        MrnProgress stage = mrn_export_stage(&writing, tile, count);
        g_autoptr(MrnMesh) mesh = mrn_mesh_level_take(&level, tile, error);
        if (!mesh || (mesh->n_triangles > 0 && !write_mesh(&level, mesh, index, tile, &stage, error)))
            return false;
        triangles += mesh->n_triangles;
        empty += mesh->n_triangles == 0;
    }
    if (triangles == 0)
        return mrn_fail(error, MRN_ERROR_INVALID, _("%s: the holes leave nothing of this mesh"), job->path);
    if (empty > 0)
        mrn_export_note(job, _("tiles that are all hole, and have no file: %d"), empty);
    if (level.adaptive)
        mrn_export_note(job, _("%zu triangles, within %.4g m of every sample"), triangles,
                        mrn_adaptive_get_error(level.adaptive));
    return true;
}

bool mrn_mesh_export(const MrnExportJob *job, MrnProgress *progress, GError **error)
{
    MrnTiling tiling;
    if (!mrn_tiling_from_job(&tiling, job, error))
        return false;
    if (job->format == MRN_FORMAT_3MF && !mrn_export_has(job->options, MRN_EXPORT_BASE))
        mrn_export_note(job, _("this is an open surface; add --base for a solid that can be printed"));
    if (job->format == MRN_FORMAT_3MF && !mrn_export_has(job->options, MRN_EXPORT_PRINT_WIDTH))
        mrn_export_note(job, _("a metre is written as a millimetre; --print-width sets another scale"));

    /* Each level takes about half as long as the one before. */
    int count = mrn_export_get_int(job->options, MRN_EXPORT_LODS, 1);
    double total = 1.0 - ldexp(1.0, -count);
    for (int index = 0; index < count; index++) {
        MrnProgress stage = mrn_progress_part(progress, (1.0 - ldexp(1.0, -index)) / total,
                                              (1.0 - ldexp(0.5, -index)) / total);
        if (!write_level(job, &tiling, index, &stage, error))
            return false;
    }
    return true;
}

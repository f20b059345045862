#include "io/meshes/mesh-export.h"

#include "io/meshes/mesh-file.h"

bool mrn_mesh_export(const MrnExportJob *job, MrnProgress *progress, GError **error)
{
    const MrnTerrain *terrain = job->terrain;
    if (job->format == MRN_FORMAT_3MF || (job->options->given & ~(1u << MRN_EXPORT_STEP)))
        return mrn_fail(error, MRN_ERROR_UNSUPPORTED, _("%s: only regular grids are written"), job->path);
    g_autoptr(MrnMesh) mesh = mrn_mesh_new_grid(terrain, mrn_terrain_bounds(terrain),
                                                mrn_export_get_int(job->options, MRN_EXPORT_STEP, 1));
    bool z_up = mrn_format_is_for_printing(job->format);
    MrnMeshFile file = {
        .mesh = mesh,
        .placement = {{z_up ? 0 : (terrain->width - 1) / 2.0, (terrain->height - 1) / (z_up ? 1.0 : 2.0), 0},
                      {terrain->spacing_x, terrain->spacing_y, 1},
                      z_up,
                      1},
        .name = "terrain",
    };
    mrn_grid_find_extremes(terrain->heights, &file.lowest, &file.highest);
    MrnOutput *output = mrn_output_set_add(job->set, job->path, error);
    return output && (job->format == MRN_FORMAT_OBJ   ? mrn_obj_write
                      : job->format == MRN_FORMAT_PLY ? mrn_ply_write
                      : job->format == MRN_FORMAT_GLB ? mrn_glb_write
                                                      : mrn_stl_write)(&file, output, progress, error);
}

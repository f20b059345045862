#include "io/export/meshes/mesh-level.h"

#include "mesh/holes.h"
#include "mesh/solid.h"

/* Unless asked otherwise, textures have a pixel for each cell, within these sizes. */
#define SMALLEST_TEXTURE 1024
#define LARGEST_TEXTURE 4096
#define MOST_PIXELS_A_CELL 16
/* A size that is advised leaves room for textures, walls and rounding. */
#define ROOM_FOR_THE_REST 1.05

static MrnMeshFile describe_file(const MrnExportJob *job)
{
    const MrnTerrain *terrain = job->terrain;
    const MrnExportOptions *options = job->options;
    bool z_up = mrn_format_is_for_printing(job->format), solid = mrn_export_has(options, MRN_EXPORT_BASE);
    double exaggeration = mrn_export_get(options, MRN_EXPORT_EXAGGERATION, 1.0);
    double extent = mrn_terrain_extent_x(terrain),
           scale = mrn_export_get(options, MRN_EXPORT_PRINT_WIDTH, extent) / extent;

    MrnMeshFile file = {0};
    mrn_grid_find_extremes(terrain->heights, &file.lowest, &file.highest);
    /* A base too thin for a float to tell would leave walls without area. */
    if (solid)
        file.lowest = fminf((float)(file.lowest - mrn_export_get(options, MRN_EXPORT_BASE, 0) / exaggeration),
                            file.lowest - 0x1p-21f * fmaxf(fabsf(file.lowest), fabsf(file.highest)));
    file.placement = (MrnPlacement){
        .origin = {z_up ? 0.0 : (terrain->width - 1) / 2.0, (terrain->height - 1) / (z_up ? 1.0 : 2.0),
                   z_up && solid ? file.lowest : 0.0},
        .scale = {terrain->spacing_x * scale, terrain->spacing_y * scale, exaggeration * scale},
        .z_up = z_up,
        .exaggeration = (float)exaggeration,
    };
    return file;
}

/* How many times the most that the format holds. */
static double measure_fullness(const MrnMeshLevel *level, const MrnMesh *mesh)
{
    const MrnExportJob *job = level->job;
    bool smooth = !mrn_export_has(job->options, MRN_EXPORT_BASE);
    uint64_t bytes = 0;
    if (job->format == MRN_FORMAT_GLB)
        bytes = mrn_glb_geometry_bytes(mesh->n_vertices, mesh->n_triangles, smooth,
                                       smooth && mrn_mesh_level_get_texture_size(level) > 0);
    else if (job->format == MRN_FORMAT_3MF)
        bytes = mrn_3mf_model_bytes(mesh->n_vertices, mesh->n_triangles);
    return fmax((double)MAX(bytes, mesh->n_triangles) / UINT32_MAX, (double)mesh->n_vertices / INT32_MAX);
}

/* The triangles that all the tiles can hold. */
static uint64_t find_capacity(const MrnMeshLevel *level)
{
    MrnMesh usual = {.n_vertices = 1 << 20, .n_triangles = 2 << 20};
    return (uint64_t)((double)usual.n_triangles / measure_fullness(level, &usual) / ROOM_FOR_THE_REST) *
           (uint64_t)mrn_tiling_count(&level->tiling);
}

bool mrn_mesh_level_init(MrnMeshLevel *level, const MrnExportJob *job, const MrnTiling *tiling, int index,
                         MrnProgress *progress, GError **error)
{
    const MrnExportOptions *options = job->options;
    int step = MIN(mrn_export_get_int(options, MRN_EXPORT_STEP, 1), MRN_MAX_SIDE);
    *level = (MrnMeshLevel){job, *tiling, step << index, NULL, describe_file(job)};
    if (!mrn_mesh_options_are_adaptive(options))
        return true;

    bool by_error = mrn_export_has(options, MRN_EXPORT_MAX_ERROR);
    uint64_t budget = (uint64_t)mrn_export_get(options, MRN_EXPORT_MAX_TRIANGLES, 0);
    MrnAdaptiveRequest request = {
        .across = tiling->across,
        .down = tiling->down,
        .max_error = ldexp(mrn_export_get(options, MRN_EXPORT_MAX_ERROR, 0), index),
        .budget = by_error ? 0 : MAX(budget >> 2 * index, 2),
        .solid = budget > 0 && mrn_export_has(options, MRN_EXPORT_BASE),
        .capacity = find_capacity(level),
    };
    level->adaptive = mrn_adaptive_new(job->terrain, &request, progress, error);
    if (!level->adaptive)
        return mrn_export_blame(job, error);

    unsigned long long count = mrn_adaptive_count_triangles(level->adaptive);
    if (budget == 0 || count <= budget)
        return true;
    return by_error ? mrn_fail(error, MRN_ERROR_INVALID,
                               _("%s: that --max-error takes %llu triangles; raise it or --max-triangles, or "
                                 "give only one"),
                               job->path, count)
                    : mrn_fail(error, MRN_ERROR_INVALID, _("%s: this mesh takes at least %llu triangles"),
                               job->path, count);
}

void mrn_mesh_level_clear(MrnMeshLevel *level)
{
    g_clear_pointer(&level->adaptive, mrn_adaptive_free);
}

int mrn_mesh_level_get_texture_size(const MrnMeshLevel *level)
{
    if (!mrn_format_has_textures(level->job->format))
        return 0;
    const MrnTiling *tiling = &level->tiling;
    int cells = MAX((tiling->width - 1) / tiling->across, (tiling->height - 1) / tiling->down), size = 1;
    while (size < CLAMP(cells, MIN(SMALLEST_TEXTURE, MOST_PIXELS_A_CELL * cells), LARGEST_TEXTURE))
        size *= 2;
    return mrn_export_get_int(level->job->options, MRN_EXPORT_TEXTURE_SIZE, size);
}

static bool check_size(const MrnMeshLevel *level, const MrnMesh *mesh, GError **error)
{
    double fullness = measure_fullness(level, mesh);
    if (fullness < 1.0)
        return true;
    bool doubles = mrn_export_has(level->job->options, MRN_EXPORT_BASE) && !mesh->solid &&
                   mrn_holes_touch(mesh->terrain, mesh->rect);
    int factor = (int)ceil(sqrt(fullness * (doubles ? 2 : 1) * ROOM_FOR_THE_REST));
    return mrn_fail(error, MRN_ERROR_LIMIT,
                    _("%zu triangles are too many for this format; --step=%d or --tiles=%dx%d would fit, and "
                      "--max-error saves more"),
                    mesh->n_triangles, level->step * factor, level->tiling.across * factor,
                    level->tiling.down * factor);
}

static MrnMesh *make_mesh(MrnMeshLevel *level, int tile, GError **error)
{
    const MrnExportJob *job = level->job;
    bool solid = mrn_export_has(job->options, MRN_EXPORT_BASE);
    g_autoptr(MrnMesh) mesh =
        level->adaptive
            ? mrn_adaptive_make_tile(level->adaptive, tile, error)
            : mrn_mesh_new_grid(job->terrain, mrn_tiling_get_rect(&level->tiling, tile), level->step);
    if (!mesh || !check_size(level, mesh, error) ||
        (!level->adaptive && !mrn_mesh_cut_holes(mesh, solid, error)))
        return NULL;
    if (solid && !(mrn_mesh_make_solid(mesh, level->file.lowest, error) && check_size(level, mesh, error)))
        return NULL;
    return g_steal_pointer(&mesh);
}

MrnMesh *mrn_mesh_level_take(MrnMeshLevel *level, int tile, GError **error)
{
    MrnMesh *mesh = make_mesh(level, tile, error);
    if (!mesh)
        mrn_export_blame(level->job, error);
    return mesh;
}

#include "io/export/export-summary.h"

#include "io/export/export.h"
#include "io/export/maps/map-export.h"
#include "io/export/maps/shaded-map.h"
#include "io/export/meshes/mesh-level.h"
#include "io/formats/bands.h"
#include "io/presets/folder.h"
#include "io/vectors/geojson-export.h"
#include "mesh/holes.h"
#include "terrain/layers/layers.h"
#include "terrain/resample.h"

#include <string.h>

#define PICTURE_SIDE 400
/* A longer side is thinned out before it is filtered. */
#define LONGEST_FILTERED_SIDE 4097
#define THINNED_SIDE 512
#define HOLE_GREY 24
#define LEGIBLE_TRIANGLES 3000.0

void mrn_export_summary_free(MrnExportSummary *summary)
{
    if (!summary)
        return;
    g_ptr_array_unref(summary->notes);
    g_clear_pointer(&summary->corners, g_array_unref);
    g_free(summary->contents);
    g_free(summary->picture);
    g_free(summary);
}

static uint64_t estimate_bytes(const MrnMeshLevel *level, const MrnMesh *mesh)
{
    uint64_t vertices = mesh->n_vertices, triangles = mesh->n_triangles;
    uint64_t digits = (uint64_t)log10((double)vertices + 1) + 1;
    switch (level->job->format) {
    case MRN_FORMAT_STL:
        return 84 + 50 * triangles;
    case MRN_FORMAT_PLY:
        return (mesh->solid ? 20 : 32) * vertices + 13 * triangles;
    case MRN_FORMAT_GLB:
        return mrn_glb_geometry_bytes(vertices, triangles, !mesh->solid,
                                      !mesh->solid && mrn_mesh_level_get_texture_size(level) > 0);
    case MRN_FORMAT_OBJ:
        return mesh->solid ? 45 * vertices + 6 * (digits + 1) * triangles
                           : 70 * vertices + 9 * (digits + 1) * triangles;
    default:
        return 0;
    }
}

/* Around the centre, on the lines of a grid with this step. */
static MrnRect choose_window(const MrnTerrain *terrain, double triangles, int step)
{
    double area = (terrain->width - 1.0) * (terrain->height - 1.0) * LEGIBLE_TRIANGLES / triangles;
    if (triangles <= 2 * LEGIBLE_TRIANGLES)
        return mrn_terrain_bounds(terrain);
    int cells = MAX((int)sqrt(area) / step, 1) * step;
    int x = MAX(terrain->width - 1 - cells, 0) / 2 / step * step,
        y = MAX(terrain->height - 1 - cells, 0) / 2 / step * step;
    return mrn_rect_intersect((MrnRect){x, y, x + cells + 1, y + cells + 1}, mrn_terrain_bounds(terrain));
}

static void collect_corners(MrnExportSummary *summary, const MrnMesh *mesh)
{
    MrnRect window = summary->window;
    for (size_t i = 0; i < mesh->n_triangles; i++) {
        MrnTriangle triangle = mrn_mesh_get_triangle(mesh, i);
        MrnVertex v[3];
        MrnRect box = {0};
        for (int corner = 0; corner < 3; corner++) {
            v[corner] = mrn_mesh_get_vertex(mesh, triangle.corners[corner]);
            int x = (int)v[corner].x, y = (int)v[corner].y;
            box = mrn_rect_union(box, (MrnRect){x, y, x + 1, y + 1});
        }
        bool faces_up =
            (double)(v[1].y - v[0].y) * (v[2].x - v[0].x) > (double)(v[1].x - v[0].x) * (v[2].y - v[0].y);
        if (faces_up && !mrn_rect_is_empty(mrn_rect_intersect(box, window)))
            g_array_append_vals(summary->corners, v, 3);
    }
}

static bool summarize_mesh(MrnExportSummary *summary, const MrnExportJob *job, const MrnTiling *tiling,
                           MrnProgress *progress, GError **error)
{
    const MrnTerrain *terrain = job->terrain;
    g_auto(MrnMeshLevel) level = {0};
    if (!mrn_mesh_level_init(&level, job, tiling, 0, progress, error))
        return false;
    const double *scale = level.file.placement.scale;
    summary->size[0] = (terrain->width - 1) * scale[0];
    summary->size[1] = (terrain->height - 1) * scale[1];
    summary->size[2] = ((double)level.file.highest - level.file.lowest) * scale[2];
    summary->texture_size = mrn_mesh_level_get_texture_size(&level);
    summary->error = level.adaptive ? mrn_adaptive_get_error(level.adaptive) : -1.0;
    summary->corners = g_array_new(FALSE, FALSE, sizeof(MrnVertex));
    g_autoptr(MrnMesh) whole = mrn_mesh_new_grid(terrain, mrn_terrain_bounds(terrain), level.step);
    summary->window = choose_window(
        terrain, (double)(level.adaptive ? mrn_adaptive_count_triangles(level.adaptive) : whole->n_triangles),
        level.step);

    for (int tile = 0; tile < mrn_tiling_count(tiling); tile++) {
        g_autoptr(MrnMesh) mesh = mrn_mesh_level_take(&level, tile, error);
        if (!mesh || !mrn_progress_report(progress, 1.0, error))
            return false;
        summary->triangles += mesh->n_triangles;
        summary->bytes += estimate_bytes(&level, mesh);
        if (level.adaptive)
            collect_corners(summary, mesh);
    }
    if (level.adaptive)
        return true;
    /* A full grid can be too long to look through, so the window gets its own. */
    g_autoptr(MrnMesh) grid = mrn_mesh_new_grid(terrain, summary->window, level.step);
    if (!mrn_mesh_cut_holes(grid, false, error))
        return false;
    collect_corners(summary, grid);
    return true;
}

static uint8_t *dup_rgb(MrnMapPicture picture, const MrnTerrain *terrain)
{
    picture.terrain = terrain;
    picture.rect = mrn_terrain_bounds(terrain);
    picture.type = MRN_SAMPLE_U8;
    picture.texture_size = 0;
    g_autofree uint8_t *samples = mrn_map_dup_samples(&picture);
    size_t count = mrn_rect_area(picture.rect),
           channels = (size_t)mrn_map_count_channels(picture.map, picture.grey);
    uint8_t *rgb = g_malloc(3 * count);
    for (size_t i = 0; i < 3 * count; i++)
        rgb[i] = samples[i / 3 * channels + (channels > 1 ? i % 3 : 0)];
    return rgb;
}

static uint8_t *dup_lit_ground(const MrnTerrain *terrain)
{
    uint8_t *rgb = mrn_shaded_map_dup_pixels(terrain), *pixel = rgb;
    for (int y = 0; y < terrain->height; y++)
        for (int x = 0; x < terrain->width; x++, pixel += 3)
            if (mrn_holes_touch(terrain, (MrnRect){x, y, x + 1, y + 1}))
                memset(pixel, HOLE_GREY, 3);
    return rgb;
}

/* A power of two, for which a large grid has a coarse level ready. */
static void darken_contours(uint8_t *pixel, const MrnTerrain *terrain, double interval)
{
    for (int y = 0; y < terrain->height; y++)
        for (int x = 0; x < terrain->width; x++, pixel += 3) {
            double level = floor(mrn_grid_get_float(terrain->heights, x, y) / interval);
            bool is_crossed = level != floor(mrn_grid_get_float(terrain->heights, x + 1, y) / interval) ||
                              level != floor(mrn_grid_get_float(terrain->heights, x, y + 1) / interval);
            is_crossed &= !mrn_holes_touch(terrain, (MrnRect){x, y, x + 1, y + 1});
            for (int channel = 0; is_crossed && channel < 3; channel++)
                pixel[channel] /= 2;
        }
}

static int choose_thinning(const MrnGrid *grid)
{
    int side = MAX(grid->width, grid->height), step = 1;
    while (side > LONGEST_FILTERED_SIDE && side / (2 * step) >= THINNED_SIDE)
        step *= 2;
    return step;
}

/* Filtering a large terrain would read all of it from disk, after every change in the dialog. */
static MrnTerrain *thin_out(const MrnTerrain *terrain)
{
    g_autoptr(MrnTerrain) flat = mrn_terrain_copy(terrain);
    mrn_layers_flatten(flat, flat->n_layers);
    return mrn_terrain_thin(flat, choose_thinning(flat->heights),
                            flat->color ? choose_thinning(flat->color) : 1);
}

/* The map itself; for an engine, the lit ground. */
static bool draw_picture(MrnExportSummary *summary, const MrnExportJob *job, MrnMapPicture picture,
                         MrnProgress *progress, GError **error)
{
    g_autoptr(MrnTerrain) terrain = thin_out(job->terrain);
    double shrink = MIN((double)PICTURE_SIDE / MAX(terrain->width, terrain->height), 1.0);
    g_autoptr(MrnTerrain) small =
        mrn_terrain_resample(terrain, MAX((int)lround(terrain->width * shrink), 2),
                             MAX((int)lround(terrain->height * shrink), 2), progress, NULL);
    /* The export may well work where its picture does not. */
    if (!small)
        return mrn_progress_report(progress, 1.0, error);
    summary->picture_width = small->width;
    summary->picture_height = small->height;
    summary->picture = mrn_format_is_raster(job->format) ? dup_rgb(picture, small) : dup_lit_ground(small);
    if (mrn_export_has(job->options, MRN_EXPORT_CONTOURS))
        darken_contours(summary->picture, small, mrn_export_get(job->options, MRN_EXPORT_CONTOURS, 0));
    return true;
}

static bool summarize_picture(MrnExportSummary *summary, const MrnExportJob *job, const MrnTiling *tiling,
                              MrnProgress *progress, GError **error)
{
    const MrnTerrain *terrain = job->terrain;
    MrnMapPicture picture = mrn_map_describe(job);
    picture.rect = mrn_tiling_get_rect(tiling, 0);
    MrnTexels texels = mrn_map_get_texels(&picture);
    summary->width = texels.width;
    summary->height = texels.height;
    if (job->format == MRN_FORMAT_R16 || job->format == MRN_FORMAT_RAW || job->format == MRN_FORMAT_R32)
        summary->bytes = mrn_rect_area(picture.rect) * (uint64_t)mrn_tiling_count(tiling) *
                         mrn_raster_sample_bytes(&(MrnRaster){.type = picture.type});
    if (picture.in_metres) {
        float lowest = 0.0f, highest = 0.0f;
        mrn_grid_find_extremes(terrain->heights, &lowest, &highest);
        picture.black = lowest;
        picture.white = MAX(highest, lowest + 1e-6);
    }
    return draw_picture(summary, job, picture, progress, error);
}

static bool summarize_preset(MrnExportSummary *summary, const MrnExportJob *job, MrnProgress *progress,
                             GError **error)
{
    g_auto(MrnPresetFolder) folder = {0};
    if (!mrn_preset_folder_plan(&folder, job, error))
        return false;
    mrn_preset_folder_fill(&folder);
    MrnRect tile = mrn_tiling_get_rect(&folder.tiling, 0);
    summary->across = folder.tiling.across;
    summary->down = folder.tiling.down;
    summary->width = mrn_rect_width(tile);
    summary->height = mrn_rect_height(tile);
    summary->contents = mrn_preset_folder_dup_contents(&folder);
    return draw_picture(summary, job, (MrnMapPicture){0}, progress, error);
}

MrnExportSummary *mrn_export_summarize(const MrnTerrain *terrain, const char *path,
                                       const MrnExportOptions *options, MrnProgress *progress, GError **error)
{
    if (!mrn_export_check(path, options, error))
        return NULL;
    g_autoptr(MrnExportSummary) summary = g_new0(MrnExportSummary, 1);
    summary->window = mrn_terrain_bounds(terrain);
    summary->notes = g_ptr_array_new_with_free_func(g_free);
    MrnExportJob job = {terrain, path, mrn_export_find_format(path, options), options, NULL, summary->notes};
    MrnTiling tiling;
    if (job.format == MRN_FORMAT_FOLDER)
        return summarize_preset(summary, &job, progress, error) ? g_steal_pointer(&summary) : NULL;
    if (!mrn_tiling_from_job(&tiling, &job, error))
        return NULL;
    summary->is_lines = job.format == MRN_FORMAT_GEOJSON;
    summary->across = tiling.across;
    summary->down = tiling.down;
    bool done = summary->is_lines ? mrn_geojson_check(&job, error) &&
                                        draw_picture(summary, &job, (MrnMapPicture){0}, progress, error)
                                  : (mrn_format_is_mesh(job.format) ? summarize_mesh : summarize_picture)(
                                        summary, &job, &tiling, progress, error);
    return done ? g_steal_pointer(&summary) : NULL;
}

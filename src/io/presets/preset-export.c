#include "io/presets/preset-export.h"

#include "io/export/maps/map-export.h"
#include "io/formats/bands.h"
#include "io/presets/fixed-map.h"
#include "io/presets/instructions.h"
#include "preset-resources.h"
#include "terrain/resample.h"

#include <string.h>

#define RESAMPLING_SHARE 0.2

typedef struct {
    const MrnPresetFolder *folder;
    const MrnPresetPicture *picture;
    size_t row_bytes;
} PictureReader;

static void read_rows(int first, int count, void *samples, void *data)
{
    const PictureReader *reader = data;
    for (int i = 0; i < count; i++)
        reader->picture->read_row(reader->folder, reader->picture, first + i,
                                  (char *)samples + (size_t)i * reader->row_bytes);
}

static bool write_text(const MrnExportJob *job, const char *name, const char *text, GError **error)
{
    g_autofree char *path = g_build_filename(job->path, name, NULL);
    g_autofree char *parent = g_path_get_dirname(path);
    return mrn_output_set_add_folder(job->set, parent, error) &&
           mrn_output_set_add_bytes(job->set, path, text, strlen(text), error);
}

static bool write_picture(const MrnPresetFolder *folder, const MrnPresetPicture *picture, const char *path,
                          MrnProgress *progress, GError **error)
{
    if (picture->write)
        return picture->write(folder, picture, path, progress, error);
    if (picture->make_text) {
        g_autofree char *text = picture->make_text(folder);
        return write_text(folder->job, picture->name, text, error);
    }
    const MrnTerrain *terrain = folder->terrain;
    MrnOutputSet *set = folder->job->set;
    MrnRasterFormat format = mrn_map_get_raster_format(mrn_export_find_format(path, &(MrnExportOptions){0}));
    if (!picture->read_row)
        return mrn_map_write(&picture->map, set, path, format, progress, error);

    PictureReader reader = {.folder = folder, .picture = picture};
    MrnRasterScale scale = {.spacing_x = terrain->spacing_x,
                            .spacing_y = terrain->spacing_y,
                            .range_min = terrain->range_min,
                            .range_max = terrain->range_max,
                            .in_metres = true};
    MrnRaster raster = {
        .width = picture->width ? picture->width : mrn_rect_width(picture->map.rect),
        .height = picture->height ? picture->height : mrn_rect_height(picture->map.rect),
        .channels = picture->channels,
        .type = picture->map.type,
        .read_rows = read_rows,
        .data = &reader,
        .scale = picture->map.in_metres ? &scale : NULL,
    };
    reader.row_bytes = mrn_raster_row_bytes(&raster);
    return mrn_raster_write(set, path, format, &raster, progress, error);
}

static bool write_tiles(const MrnPresetFolder *folder, MrnPresetPicture picture, MrnProgress *progress,
                        GError **error)
{
    MrnTiling whole = {.width = folder->width, .height = folder->height, .across = 1, .down = 1};
    const MrnTiling *tiling = picture.whole ? &whole : &folder->tiling;
    g_autofree char *path = g_build_filename(folder->job->path, picture.name, NULL);
    picture.map.terrain = folder->terrain;
    for (int tile = 0; tile < mrn_tiling_count(tiling); tile++) {
        MrnProgress stage = mrn_export_stage(progress, tile, mrn_tiling_count(tiling));
        g_autofree char *tile_path = mrn_tiling_dup_path(tiling, tile, path);
        picture.map.rect = mrn_tiling_get_rect(tiling, tile);
        if (!write_picture(folder, &picture, tile_path, &stage, error))
            return false;
    }
    return true;
}

static double count_pixels(const MrnPresetFolder *folder, guint index)
{
    const MrnPresetPicture *picture = &g_array_index(folder->pictures, MrnPresetPicture, index);
    return picture->whole ? (double)picture->width * picture->height
                          : (double)folder->tiling.width * folder->tiling.height;
}

static bool write_pictures(const MrnPresetFolder *folder, MrnProgress *progress, GError **error)
{
    double all = 0.0, done = 0.0;
    for (guint i = 0; i < folder->pictures->len; i++)
        all += count_pixels(folder, i);
    for (guint i = 0; i < folder->pictures->len; i++) {
        MrnProgress stage = mrn_progress_part(progress, done / all, (done + count_pixels(folder, i)) / all);
        if (!write_tiles(folder, g_array_index(folder->pictures, MrnPresetPicture, i), &stage, error))
            return false;
        done += count_pixels(folder, i);
    }
    return true;
}

static void *register_scripts(void *unused)
{
    mrn_presets_register_resource();
    return NULL;
}

static bool write_script(const MrnPresetFolder *folder, GError **error)
{
    static GOnce registered = G_ONCE_INIT;
    if (!folder->preset->script)
        return true;
    g_once(&registered, register_scripts, NULL);
    g_autofree char *name = g_path_get_basename(folder->preset->script);
    g_autofree char *resource = g_strconcat("/org/moraine/Moraine/presets/", name, NULL);
    g_autoptr(GBytes) script = g_resources_lookup_data(resource, G_RESOURCE_LOOKUP_FLAGS_NONE, error);
    return script && write_text(folder->job, folder->preset->script, g_bytes_get_data(script, NULL), error);
}

/* Filtered, where picking pixels from it would alias. */
static bool shrink_color_map(MrnPresetFolder *folder, MrnProgress *progress, GError **error)
{
    const MrnGrid *color = folder->terrain->color;
    if (!folder->colored)
        return true;
    MrnGrid *small = mrn_grid_resample(color, MIN(color->width, folder->color_width),
                                       MIN(color->height, folder->color_height), progress, error);
    if (small)
        mrn_grid_replace(&folder->terrain->color, small);
    return small != NULL;
}

bool mrn_preset_export(const MrnExportJob *job, MrnProgress *progress, GError **error)
{
    g_auto(MrnPresetFolder) folder = {0};
    if (!mrn_preset_folder_plan(&folder, job, error))
        return false;
    bool resized = folder.width != job->terrain->width || folder.height != job->terrain->height;
    MrnProgress resampling = mrn_progress_part(progress, 0.0, resized ? RESAMPLING_SHARE : 0.0);
    MrnProgress shrinking = mrn_progress_part(progress, resampling.span, resampling.span);
    MrnProgress writing = mrn_progress_part(progress, resampling.span, 1.0);
    g_autoptr(MrnTerrain) resampled =
        folder.true_scale
            ? mrn_fixed_map_cut(job->terrain, folder.width, folder.map_spacing, &resampling, error)
            : mrn_terrain_resample(job->terrain, folder.width, folder.height, &resampling, error);
    if (!resampled)
        return mrn_export_blame(job, error);
    mrn_terrain_swap(folder.terrain, resampled);
    mrn_preset_folder_fill(&folder);
    if (!shrink_color_map(&folder, &shrinking, error))
        return mrn_export_blame(job, error);

    g_autoptr(MrnSteps) english = mrn_steps_new(false);
    mrn_instructions_describe(english, &folder);
    if (job->steps)
        mrn_instructions_describe(job->steps, &folder);
    g_autofree char *text = mrn_steps_dup_text(english);
    g_autofree char *json = mrn_instructions_make_json(&folder);
    return mrn_output_set_add_folder(job->set, job->path, error) &&
           write_pictures(&folder, &writing, error) && write_script(&folder, error) &&
           write_text(job, "import.txt", text, error) && write_text(job, "import.json", json, error);
}

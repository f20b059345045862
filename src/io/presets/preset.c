#include "io/presets/preset.h"

#include "io/export/maps/map-export.h"
#include "io/presets/instructions.h"
#include "mesh/holes.h"
#include "terrain/resample.h"
#include "terrain/weights.h"

#include <string.h>

#define MAX_SIDES 8
/* The largest of Unreal's sides is made of other components than the rest, so it pairs only with itself. */
#define UNREAL_LARGEST 8129

/* The fields of a Terrain3D control value. */
#define CONTROL_BASE_SHIFT 27
#define CONTROL_OVERLAY_SHIFT 22
#define CONTROL_BLEND_SHIFT 14
#define CONTROL_HOLE 4u
#define TERRAIN3D_REGION 256
#define TERRAIN3D_MIN_SPACING 0.25
#define TERRAIN3D_MAX_SPACING 100.0

static const int accepted_sides[MRN_N_PRESETS][MAX_SIDES + 1] = {
    [MRN_PRESET_UNITY] = {33, 65, 129, 257, 513, 1025, 2049, 4097},
    [MRN_PRESET_UNREAL] = {127, 253, 505, 1009, 2017, 4033, UNREAL_LARGEST},
    [MRN_PRESET_HTERRAIN] = {65, 129, 257, 513, 1025, 2049, 4097},
};

static MrnPreset get_preset(const MrnExportOptions *options)
{
    return mrn_export_get_int(options, MRN_EXPORT_PRESET, 0);
}

/* The smallest side at which `tiles` hold all the samples; adds tiles if none is large enough. */
static int choose_side(const int *sides, int samples, int *tiles)
{
    for (;; ++*tiles)
        for (const int *side = sides; *side; side++)
            if (*tiles * (*side - 1) >= samples - 1)
                return *side;
}

/* The samples along an extent at the finer of the two spacings. */
static int count_square_samples(const MrnTerrain *terrain, double extent)
{
    return (int)MIN(round(extent / MIN(terrain->spacing_x, terrain->spacing_y)) + 1, INT32_MAX);
}

MrnTiling mrn_preset_choose_size(const MrnTerrain *terrain, const MrnExportOptions *options)
{
    MrnPreset preset = get_preset(options);
    if (preset == MRN_PRESET_TERRAIN3D)
        return (MrnTiling){count_square_samples(terrain, mrn_terrain_extent_x(terrain)),
                           count_square_samples(terrain, mrn_terrain_extent_y(terrain)), 1, 1, false};

    int across = mrn_export_get_int(options, MRN_EXPORT_TILES, 1);
    int down = (int)mrn_export_get_second(options, MRN_EXPORT_TILES, 1);
    int width = choose_side(accepted_sides[preset], terrain->width, &across);
    int height = choose_side(accepted_sides[preset], terrain->height, &down);
    if (preset != MRN_PRESET_UNREAL || MAX(width, height) == UNREAL_LARGEST)
        width = height = MAX(width, height);
    return (MrnTiling){across * (width - 1) + 1, down * (height - 1) + 1, across, down,
                       across * down > 1 || mrn_export_has(options, MRN_EXPORT_TILES)};
}

void mrn_preset_note_resampling(const MrnExportJob *job, const MrnTiling *size)
{
    mrn_export_note(job, _("resampled from %d x %d to %d x %d for the engine; the extent is the same"),
                    job->terrain->width, job->terrain->height, size->width, size->height);
}

/* Terrain3D reads the red of an RGB picture; all three channels get the same bits. */
static void spread_over_channels(uint32_t *values, size_t count)
{
    for (size_t i = count; i-- > 0;)
        values[3 * i] = values[3 * i + 1] = values[3 * i + 2] = values[i];
}

static void read_terrain3d_heights(int first, int count, void *samples, void *data)
{
    const MrnTerrain *terrain = data;
    MrnRect rect = {0, first, terrain->width, first + count};
    mrn_grid_read(terrain->heights, rect, samples);
    spread_over_channels(samples, mrn_rect_area(rect));
}

/* A sample has room for its two strongest materials. */
static void read_terrain3d_control(int first, int count, void *samples, void *data)
{
    const MrnTerrain *terrain = data;
    MrnRect rect = {0, first, terrain->width, first + count};
    size_t area = mrn_rect_area(rect);
    g_autofree uint8_t *weights = g_malloc(area * (size_t)terrain->n_materials);
    g_autofree uint8_t *holes = g_malloc0(area);
    mrn_weights_read(terrain, mrn_rect_lattice(rect), weights);
    if (terrain->planes[MRN_PLANE_HOLES])
        mrn_grid_read(terrain->planes[MRN_PLANE_HOLES], rect, holes);

    uint32_t *values = samples;
    for (size_t i = 0; i < area; i++) {
        uint32_t base = 0, overlay = 0, most = 0, second = 0;
        for (uint32_t material = 0; material < (uint32_t)terrain->n_materials; material++) {
            uint32_t weight = weights[material * area + i];
            if (weight > most) {
                overlay = base;
                second = most;
                base = material;
                most = weight;
            } else if (weight > second) {
                overlay = material;
                second = weight;
            }
        }
        uint32_t blend = second ? (255 * second + (most + second) / 2) / (most + second) : 0;
        values[i] = base << CONTROL_BASE_SHIFT | (second ? overlay : base) << CONTROL_OVERLAY_SHIFT |
                    blend << CONTROL_BLEND_SHIFT | (holes[i] >= MRN_HOLE_THRESHOLD ? CONTROL_HOLE : 0);
    }
    spread_over_channels(values, area);
}

static bool write_terrain3d(const MrnExportJob *job, MrnPresetFolder *folder, MrnProgress *progress,
                            GError **error)
{
    const MrnTerrain *terrain = folder->terrain;
    float lowest = 0.0f, highest = 0.0f;
    mrn_grid_find_extremes(terrain->heights, &lowest, &highest);
    folder->min = lowest;
    folder->max = highest;
    if (terrain->width % TERRAIN3D_REGION == 1 || terrain->height % TERRAIN3D_REGION == 1)
        mrn_export_note(job, _("Terrain3D pads the last row or column to whole regions; a multiple of 256 "
                               "samples avoids that"));
    if (terrain->spacing_x < TERRAIN3D_MIN_SPACING || terrain->spacing_x > TERRAIN3D_MAX_SPACING)
        mrn_export_note(job, _("Terrain3D takes a spacing of 0.25 to 100 m, and this one is %g m"),
                        terrain->spacing_x);

    MrnRasterScale scale = {terrain->spacing_x, terrain->spacing_y, terrain->range_min, terrain->range_max,
                            true};
    MrnRaster heights = {terrain->width,         terrain->height, 3,     MRN_SAMPLE_F32,
                         read_terrain3d_heights, (void *)terrain, &scale};
    MrnRaster control = {terrain->width, terrain->height,        3,
                         MRN_SAMPLE_F32, read_terrain3d_control, (void *)terrain};
    g_autofree char *heights_path = g_build_filename(job->path, "heightmap.exr", NULL);
    g_autofree char *control_path = g_build_filename(job->path, "control.exr", NULL);
    MrnProgress first = mrn_export_stage(progress, 0, 2), second = mrn_export_stage(progress, 1, 2);
    return mrn_raster_write(job->set, heights_path, MRN_RASTER_EXR, &heights, &first, error) &&
           mrn_raster_write(job->set, control_path, MRN_RASTER_EXR, &control, &second, error);
}

typedef struct {
    MrnMapPicture picture;
    char *name;
} Entry;

static bool write_pictures(const MrnExportJob *job, MrnPresetFolder *folder, MrnProgress *progress,
                           GError **error)
{
    const MrnTerrain *terrain = folder->terrain;
    bool unreal = folder->preset == MRN_PRESET_UNREAL;
    MrnMapPicture heights = {terrain, .map = MRN_MAP_HEIGHTS, .type = MRN_SAMPLE_U16,
                             .south_first = folder->preset == MRN_PRESET_UNITY};
    mrn_map_choose_range(&heights, job);
    folder->min = heights.black;
    folder->max = heights.white;

    Entry entries[MRN_MAX_MATERIALS + 3] = {{heights, g_strdup(unreal ? "heightmap.png" : "heightmap.raw")}};
    int count = 1, channels = mrn_map_count_channels(MRN_MAP_WEIGHTS, unreal);
    for (int first = 0; first < terrain->n_materials; first += channels)
        entries[count++] = (Entry){{terrain, .map = MRN_MAP_WEIGHTS, .first_material = first, .grey = unreal},
                                   mrn_preset_name_weights(folder->preset, first / channels)};
    if (unreal)
        entries[count++] =
            (Entry){{terrain, .map = MRN_MAP_NORMALS, .directx = true}, g_strdup("normals.png")};
    if (folder->holes)
        entries[count++] =
            (Entry){{terrain, .map = MRN_MAP_HOLES, .inverted = !unreal}, g_strdup("holes.png")};

    bool written = true;
    for (int i = 0; i < count; i++) {
        MrnProgress stage = mrn_export_stage(progress, i, count);
        g_autofree char *name = entries[i].name;
        g_autofree char *path = g_build_filename(job->path, name, NULL);
        MrnRasterFormat format = i == 0 && !unreal ? MRN_RASTER_HEADERLESS : MRN_RASTER_PNG;
        written = written && mrn_map_write_tiles(entries[i].picture, &folder->tiling, job->set, path, format,
                                                 &stage, error);
    }
    return written;
}

static bool write_text(const MrnExportJob *job, const char *name, const char *text, GError **error)
{
    g_autofree char *path = g_build_filename(job->path, name, NULL);
    return mrn_output_set_add_bytes(job->set, path, text, strlen(text), error);
}

bool mrn_preset_export(const MrnExportJob *job, MrnProgress *progress, GError **error)
{
    const MrnTerrain *terrain = job->terrain;
    MrnPresetFolder folder = {get_preset(job->options), terrain,
                              mrn_preset_choose_size(terrain, job->options)};
    bool resized = folder.tiling.width != terrain->width || folder.tiling.height != terrain->height;
    MrnProgress resampling = mrn_progress_part(progress, 0.0, resized ? 0.2 : 0.0);
    MrnProgress writing = mrn_progress_part(progress, resampling.span, 1.0);
    g_autoptr(MrnTerrain) resampled = NULL;
    if (resized) {
        folder.terrain = resampled =
            mrn_terrain_resample(terrain, folder.tiling.width, folder.tiling.height, &resampling, error);
        if (!resampled)
            return mrn_export_blame(job, error);
        mrn_preset_note_resampling(job, &folder.tiling);
    }
    if (folder.tiling.numbered)
        mrn_export_note(job, _("written as %d x %d tiles"), folder.tiling.across, folder.tiling.down);
    folder.holes = mrn_holes_touch(folder.terrain, mrn_terrain_bounds(folder.terrain));

    if (!mrn_output_set_add_folder(job->set, job->path, error) ||
        !(folder.preset == MRN_PRESET_TERRAIN3D ? write_terrain3d : write_pictures)(job, &folder, &writing,
                                                                                    error))
        return false;
    g_autofree char *text = mrn_instructions_make_text(&folder);
    g_autofree char *json = mrn_instructions_make_json(&folder);
    return write_text(job, "import.txt", text, error) && write_text(job, "import.json", json, error);
}

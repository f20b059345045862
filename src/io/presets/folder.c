#include "io/presets/folder.h"

#include "io/export/maps/map-export.h"
#include "mesh/holes.h"

#include <string.h>

static int choose_side(int samples, int smallest, int largest, int *tiles)
{
    *tiles = MAX(*tiles, (samples - 2) / (largest - 1) + 1);
    int cells = smallest - 1;
    while (*tiles * cells < samples - 1)
        cells *= 2;
    return cells;
}

void mrn_preset_lay_out_squares(MrnPresetFolder *folder, int smallest, int largest)
{
    const MrnTerrain *terrain = folder->job->terrain;
    MrnTiling *tiling = &folder->tiling;
    int across = choose_side(terrain->width, smallest, largest, &tiling->across);
    int down = choose_side(terrain->height, smallest, largest, &tiling->down);
    folder->width = tiling->width = tiling->across * MAX(across, down) + 1;
    folder->height = tiling->height = tiling->down * MAX(across, down) + 1;
}

void mrn_preset_lay_out_within(MrnPresetFolder *folder, double width, double height, int largest)
{
    double shrink = fmin((largest - 1) / (fmax(width, height) - 1), 1.0);
    folder->width = folder->tiling.width = (int)fmax(round((width - 1) * shrink), 1) + 1;
    folder->height = folder->tiling.height = (int)fmax(round((height - 1) * shrink), 1) + 1;
}

void mrn_preset_lay_out_power_of_two(MrnPresetFolder *folder, int smallest, int largest)
{
    const MrnTerrain *terrain = folder->job->terrain;
    double longer = mrn_terrain_longer_extent(terrain);
    double needed = round(longer / MIN(terrain->spacing_x, terrain->spacing_y)) + 1;
    int side = smallest;
    while (side < needed && side < largest)
        side *= 2;
    mrn_preset_lay_out_within(folder, mrn_terrain_extent_x(terrain) / longer * (side - 1) + 1,
                              mrn_terrain_extent_y(terrain) / longer * (side - 1) + 1, side);
    folder->tiling.width = folder->tiling.height = side;
}

static bool check_ground(double width, double height, GError **error)
{
    return MAX(width, height) <= MRN_MAX_SIDE ||
           mrn_fail(error, MRN_ERROR_LIMIT,
                    _("the engine would need %.0f x %.0f samples, and %d a side is the limit; resize the "
                      "terrain, or ask for fewer tiles"),
                    width, height, MRN_MAX_SIDE);
}

bool mrn_preset_make_cells_square(MrnPresetFolder *folder, GError **error)
{
    const MrnTerrain *terrain = folder->job->terrain;
    double spacing = MIN(terrain->spacing_x, terrain->spacing_y);
    double width = round(mrn_terrain_extent_x(terrain) / spacing) + 1;
    double height = round(mrn_terrain_extent_y(terrain) / spacing) + 1;
    if (!check_ground(width, height, error))
        return false;
    folder->width = (int)width;
    folder->height = (int)height;
    return true;
}

static void picture_clear(void *picture)
{
    g_free(((MrnPresetPicture *)picture)->name);
}

bool mrn_preset_folder_plan(MrnPresetFolder *folder, const MrnExportJob *job, GError **error)
{
    const MrnTerrain *terrain = job->terrain;
    *folder = (MrnPresetFolder){
        .preset = mrn_export_find_preset(job->options),
        .job = job,
        .tiling = {.across = mrn_export_get_int(job->options, MRN_EXPORT_TILES, 1),
                   .down = (int)mrn_export_get_second(job->options, MRN_EXPORT_TILES, 1)},
        .true_scale = mrn_export_get_int(job->options, MRN_EXPORT_FIT, MRN_FIT_STRETCH) == MRN_FIT_TRUE_SCALE,
        .terrain = mrn_terrain_copy(terrain),
        .pictures = g_array_new(FALSE, FALSE, sizeof(MrnPresetPicture)),
    };
    g_array_set_clear_func(folder->pictures, picture_clear);
    if (!folder->preset->lay_out(folder, error) || !check_ground(folder->width, folder->height, error))
        return mrn_export_blame(job, error);
    folder->tiling.numbered =
        mrn_tiling_count(&folder->tiling) > 1 || mrn_export_has(job->options, MRN_EXPORT_TILES);
    folder->spacing_x = mrn_terrain_extent_x(terrain) / (folder->width - 1);
    folder->spacing_y = mrn_terrain_extent_y(terrain) / (folder->height - 1);
    if (folder->true_scale)
        folder->spacing_x = folder->spacing_y = folder->map_spacing;
    /* The shorter side then changes by half a cell at most. */
    if (folder->preset->square_cells)
        folder->spacing_x = folder->spacing_y =
            folder->width >= folder->height ? folder->spacing_x : folder->spacing_y;
    return true;
}

void mrn_preset_folder_clear(MrnPresetFolder *folder)
{
    g_clear_pointer(&folder->terrain, mrn_terrain_free);
    g_clear_pointer(&folder->pictures, g_array_unref);
    g_clear_pointer(&folder->layout, g_free);
}

bool mrn_preset_takes_as_it_is(const MrnPreset *preset, int width, int height, double spacing)
{
    g_autoptr(MrnTerrain) terrain = mrn_terrain_new(width, height);
    terrain->spacing_x = terrain->spacing_y = spacing;
    MrnExportOptions options = {0};
    mrn_export_options_set(&options, "preset", preset->name, NULL);
    MrnExportJob job = {terrain, "", MRN_FORMAT_FOLDER, &options};
    g_auto(MrnPresetFolder) folder = {0};
    return mrn_preset_folder_plan(&folder, &job, NULL) && folder.width == width && folder.height == height &&
           !mrn_preset_is_padded(&folder) && (!preset->fixed_map || folder.map_spacing == spacing);
}

void mrn_preset_choose_extremes(MrnPresetFolder *folder)
{
    float lowest = 0.0f, highest = 0.0f;
    mrn_grid_find_extremes(folder->terrain->heights, &lowest, &highest);
    folder->min = lowest;
    folder->max = highest;
}

static void choose_range(MrnPresetFolder *folder)
{
    if (folder->preset->choose_range && !mrn_export_has(folder->job->options, MRN_EXPORT_OUTPUT_RANGE)) {
        folder->preset->choose_range(folder);
        return;
    }
    MrnMapPicture heights = {.terrain = folder->terrain, .type = MRN_SAMPLE_U16};
    mrn_map_choose_range(&heights, folder->job);
    folder->min = heights.black;
    folder->max = heights.white;
}

static void note_layout(const MrnPresetFolder *folder)
{
    const MrnExportJob *job = folder->job;
    const MrnTerrain *terrain = job->terrain;
    const MrnTiling *tiling = &folder->tiling;
    if (!folder->preset->fixed_map && (folder->width != terrain->width || folder->height != terrain->height))
        mrn_export_note(job, _("resampled from %d x %d to %d x %d for the engine; the extent is the same"),
                        terrain->width, terrain->height, folder->width, folder->height);
    if (mrn_preset_is_padded(folder))
        mrn_export_note(
            job,
            folder->preset->takes_holes
                ? _("padded to %d x %d samples; the padding repeats the edge and is marked as a hole")
                : _("padded to %d x %d samples; the padding repeats the edge"),
            tiling->width, tiling->height);
    if (tiling->numbered)
        mrn_export_note(job, _("written as %d x %d tiles"), tiling->across, tiling->down);
}

void mrn_preset_folder_fill(MrnPresetFolder *folder)
{
    const MrnExportJob *job = folder->job;
    const MrnTerrain *terrain = job->terrain;
    note_layout(folder);
    choose_range(folder);
    bool has_holes = mrn_holes_touch(terrain, mrn_terrain_bounds(terrain));
    folder->holes = folder->preset->takes_holes && (has_holes || mrn_preset_is_padded(folder));
    if (has_holes && !folder->holes)
        mrn_export_note(job, _("this program's ground has no holes, so they are closed"));
    folder->colored = terrain->color && terrain->color_balance > 0.0f &&
                      !mrn_rect_is_empty(mrn_grid_difference(terrain->color, NULL));
    folder->color_width = folder->width;
    folder->color_height = folder->height;
    folder->preset->fill(folder);
    if (folder->colored && !(mrn_preset_folder_get_carried(folder) & MRN_CARRIES_COLOR)) {
        folder->colored = false;
        mrn_export_note(job, _("this program takes no colour map, so it is left out"));
    }
    if (folder->colored &&
        (terrain->color->width > folder->color_width || terrain->color->height > folder->color_height))
        mrn_export_note(job, _("the engine has room for %d x %d pixels of the colour map's %d x %d"),
                        MIN(folder->color_width, terrain->color->width),
                        MIN(folder->color_height, terrain->color->height), terrain->color->width,
                        terrain->color->height);
}

void mrn_preset_add_picture(MrnPresetFolder *folder, MrnPresetPicture picture, const char *name_format, ...)
{
    va_list arguments;
    va_start(arguments, name_format);
    picture.name = g_strdup_vprintf(name_format, arguments);
    va_end(arguments);
    g_array_append_val(folder->pictures, picture);
}

void mrn_preset_add_text(MrnPresetFolder *folder, const char *name,
                         char *(*make_text)(const MrnPresetFolder *folder))
{
    mrn_preset_add_picture(folder, (MrnPresetPicture){.make_text = make_text, .whole = true}, "%s", name);
}

MrnCarried mrn_preset_folder_get_carried(const MrnPresetFolder *folder)
{
    MrnCarried carried = 0;
    for (guint i = 0; i < folder->pictures->len; i++)
        carried |= g_array_index(folder->pictures, MrnPresetPicture, i).carries;
    return carried;
}

char *mrn_preset_folder_dup_contents(const MrnPresetFolder *folder)
{
    /* In the order of MrnCarried. */
    const char *const words[] = {_("heights"), _("material weights"), _("textures"), _("colour map"),
                                 _("holes"),   _("normals")};
    unsigned carried = mrn_preset_folder_get_carried(folder);
    g_autoptr(GString) list = g_string_new(NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(words); i++)
        if (carried >> i & 1)
            g_string_append_printf(list, "%s%s", list->len > 0 ? ", " : "", words[i]);
    return g_strdup_printf(_("the folder holds: %s"), list->str);
}

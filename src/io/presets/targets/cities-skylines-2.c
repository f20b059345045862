/* Cities: Skylines II. Its maps have one width. A world map, four times as wide, gives the land around them.
 */
#include "io/presets/fixed-map.h"
#include "io/presets/instructions.h"
#include "io/presets/pictures.h"

#define SIDE 4096
#define SPACING 3.5
#define WORLD_SPACING (4 * SPACING)
#define SPAN 4096.0
/* The game's own is 511.7. */
#define SEA 512.0
/* What the editor's Height Scale can be set to. */
#define LEAST_SPAN 200.0
#define MOST_SPAN 10000.0

static bool lay_out(MrnPresetFolder *folder, GError **error)
{
    mrn_fixed_map_lay_out(folder, SIDE, SPACING);
    return true;
}

static bool has_world(const MrnPresetFolder *folder)
{
    return folder->true_scale && mrn_terrain_longer_extent(folder->job->terrain) > (SIDE + 2) * SPACING;
}

/* The two pictures share one range. */
static void choose_range(MrnPresetFolder *folder)
{
    mrn_fixed_map_choose_range(folder, folder->job->terrain->heights, SPAN, SEA);
}

static double get_span(const MrnPresetFolder *folder)
{
    return CLAMP(folder->max - folder->min, LEAST_SPAN, MOST_SPAN);
}

static double get_height_scale(const MrnPresetFolder *folder)
{
    return get_span(folder) / (folder->max - folder->min);
}

static bool write_world(const MrnPresetFolder *folder, const MrnPresetPicture *picture, const char *path,
                        MrnProgress *progress, GError **error)
{
    MrnProgress cutting = mrn_export_stage(progress, 0, 2), writing = mrn_export_stage(progress, 1, 2);
    g_autoptr(MrnTerrain) world =
        mrn_fixed_map_cut(folder->job->terrain, SIDE, WORLD_SPACING, &cutting, error);
    if (!world)
        return mrn_export_blame(folder->job, error);
    MrnMapPicture map = {.terrain = world,
                         .rect = mrn_terrain_bounds(world),
                         .map = MRN_MAP_HEIGHTS,
                         .type = MRN_SAMPLE_U16,
                         .black = folder->min,
                         .white = folder->max};
    return mrn_map_write(&map, folder->job->set, path, MRN_RASTER_PNG, &writing, error);
}

static void fill(MrnPresetFolder *folder)
{
    mrn_fixed_map_note(folder);
    mrn_preset_add_heights(folder, "heightmap.png", false);
    if (has_world(folder)) {
        mrn_preset_add_picture(folder, (MrnPresetPicture){.write = write_world}, "worldmap.png");
        mrn_export_note(folder->job, _("worldmap.png has the land around the map, 57,344 m wide"));
    }
    if (get_height_scale(folder) != 1)
        mrn_export_note(
            folder->job,
            _("the game has 200 to 10,000 m from black to white, so heights are at a scale of %.3g"),
            get_height_scale(folder));
}

static void describe(MrnSteps *steps, const MrnPresetFolder *folder)
{
    mrn_fixed_map_describe(steps, folder);
    mrn_steps_add(steps, MRN_STEP_NUMBERED, N_("Copy heightmap.png into the game's folder of heightmaps:"));
    mrn_steps_set(steps, NULL, "%s",
                  "%USERPROFILE%\\AppData\\LocalLow\\Colossal Order\\Cities Skylines II\\Heightmaps");
    mrn_steps_add(steps, MRN_STEP_NUMBERED,
                  N_("In the Editor, open the terrain tools, click Import Heightmap, and choose it. Set:"));
    mrn_steps_set(steps, "Height Scale", "%s", mrn_typed(get_span(folder)).text);
    if (has_world(folder))
        mrn_steps_add(steps, MRN_STEP_NUMBERED,
                      N_("Copy worldmap.png there too, and choose it under Import World Map."));
    mrn_fixed_map_describe_sea(steps, (0.0 - folder->min) * get_height_scale(folder));
}

const MrnPreset mrn_preset_cities_skylines_2 = {
    .name = "cities-skylines-2",
    .label = "Cities: Skylines II",
    .hint = N_("A heightmap for the Editor. The map is 14,336 m wide; at true scale, the land around it "
               "becomes a world map."),
    .sides = "4096², 3.5 m apart in the game",
    .start = {SIDE, SPACING, 5, 600},
    .fixed_map = true,
    .lay_out = lay_out,
    .choose_range = choose_range,
    .fill = fill,
    .describe = describe,
    .add_members = mrn_fixed_map_add_members,
};

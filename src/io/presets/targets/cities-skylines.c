/* Cities: Skylines. Its maps have one width and one range of heights, and take nothing but heights. */
#include "io/presets/fixed-map.h"
#include "io/presets/instructions.h"
#include "io/presets/pictures.h"

#define SIDE 1081
#define SPACING 16.0
#define SPAN 1024.0
#define SEA 40.0

static bool lay_out(MrnPresetFolder *folder, GError **error)
{
    mrn_fixed_map_lay_out(folder, SIDE, SPACING);
    return true;
}

static void choose_range(MrnPresetFolder *folder)
{
    mrn_fixed_map_choose_range(folder, folder->terrain->heights, SPAN, SEA);
}

static double get_height_scale(const MrnPresetFolder *folder)
{
    return SPAN / (folder->max - folder->min);
}

static void fill(MrnPresetFolder *folder)
{
    mrn_fixed_map_note(folder);
    mrn_preset_add_heights(folder, "heightmap.png", false);
    if (get_height_scale(folder) != 1)
        mrn_export_note(folder->job,
                        _("the game has 1024 m from black to white, so heights are at a scale of %.3g"),
                        get_height_scale(folder));
}

static void describe(MrnSteps *steps, const MrnPresetFolder *folder)
{
    mrn_fixed_map_describe(steps, folder);
    mrn_steps_add(steps, MRN_STEP_NUMBERED, N_("Copy heightmap.png into the game's folder of heightmaps:"));
    mrn_steps_set(steps, "Windows", "%s",
                  "%LOCALAPPDATA%\\Colossal Order\\Cities_Skylines\\Addons\\MapEditor\\Heightmaps");
    mrn_steps_set(steps, "macOS",
                  "~/Library/Application Support/Colossal Order/Cities_Skylines/Addons/MapEditor/Heightmaps");
    mrn_steps_set(steps, "Linux",
                  "~/.local/share/Colossal Order/Cities_Skylines/Addons/MapEditor/Heightmaps");
    mrn_steps_add(steps, MRN_STEP_NUMBERED,
                  N_("Start a new map in the Map Editor, click Import Heightmap, and choose it."));
    mrn_fixed_map_describe_sea(steps, (0.0 - folder->min) * get_height_scale(folder));
}

const MrnPreset mrn_preset_cities_skylines = {
    .name = "cities-skylines",
    .label = "Cities: Skylines",
    .hint = N_("A heightmap for the Map Editor. The map is 17,280 m wide."),
    .sides = "1081², 16 m apart in the game",
    .start = {SIDE, SPACING, 5, 600},
    .fixed_map = true,
    .lay_out = lay_out,
    .choose_range = choose_range,
    .fill = fill,
    .describe = describe,
    .add_members = mrn_fixed_map_add_members,
};

#include "io/presets/instructions.h"

#include "base/number.h"

#include <json-glib/json-glib.h>
#include <math.h>

/* At a Z scale of 1, Unreal's 65536 levels span this many centimetres. */
#define UNREAL_SPAN 512.0
#define UNREAL_MIDDLE 32768.0
/* The furthest from 0 that HTerrain's importer lets one type a height. */
#define HTERRAIN_HEIGHT_LIMIT 2000.0
/* Terrain3D's world reaches this many regions from the origin. */
#define TERRAIN3D_REGIONS 16

char *mrn_preset_name_weights(MrnPreset preset, int index)
{
    return g_strdup_printf("%s_%d.png", preset == MRN_PRESET_UNREAL ? "weight" : "splatmap", index + 1);
}

/* As many digits as an engine's floats hold. */
static MrnNumberText typed(double value)
{
    MrnNumberText number;
    g_ascii_formatd(number.text, sizeof number.text, "%.7g", value);
    return number;
}

static double get_tile_extent_x(const MrnPresetFolder *folder)
{
    return mrn_terrain_extent_x(folder->terrain) / folder->tiling.across;
}

static double get_tile_extent_y(const MrnPresetFolder *folder)
{
    return mrn_terrain_extent_y(folder->terrain) / folder->tiling.down;
}

static double get_unreal_scale_z(const MrnPresetFolder *folder)
{
    return (folder->max - folder->min) * 100 / UNREAL_SPAN;
}

static double get_unreal_location_z(const MrnPresetFolder *folder)
{
    return (folder->min + (folder->max - folder->min) * UNREAL_MIDDLE / UINT16_MAX) * 100;
}

static void describe_unity(GString *text, const MrnPresetFolder *folder)
{
    g_string_append_printf(
        text,
        "1. Add a terrain: GameObject > 3D Object > Terrain.\n"
        "2. In its Terrain Settings, click Import Raw and choose heightmap.raw. Set:\n"
        "     Depth             Bit 16\n"
        "     Resolution        %d\n"
        "     Byte Order        Windows\n"
        "     Flip Vertically   off\n"
        "     Terrain Size      X %s   Y %s   Z %s\n"
        "3. Set the terrain's Position Y to %s. North is +Z.\n"
        "4. Add a Terrain Layer for each material below, in that order.\n"
        "5. Copy the splatmaps into the project. In their import settings, turn sRGB and Alpha Is "
        "Transparency\n"
        "   off and Read/Write on, with Non-Power of 2 and Compression set to None. Apply them with the\n"
        "   Terrain Tools package (Terrain Toolbox > Terrain Utilities > Terrain Splatmaps).\n%s",
        mrn_rect_width(mrn_tiling_get_rect(&folder->tiling, 0)), typed(get_tile_extent_x(folder)).text,
        typed(folder->max - folder->min).text, typed(get_tile_extent_y(folder)).text, typed(folder->min).text,
        folder->holes ? "6. holes.png is black in the holes, for TerrainData.SetHoles.\n" : "");
}

static void describe_unreal(GString *text, const MrnPresetFolder *folder)
{
    g_string_append_printf(
        text,
        "1. In Landscape mode, choose Manage > New > Import from File, and heightmap.png. Set:\n"
        "     Flip Y Axis   off\n"
        "     Location      Z %s\n"
        "     Scale         X %s   Y %s   Z %s\n"
        "   North is -Y.\n"
        "2. Choose a landscape material with a weight-blended layer for each material below, and give each\n"
        "   layer its file.\n"
        "3. Click Import.\n"
        "4. normals.png is a DirectX normal map of the whole ground, for distant views.\n%s",
        typed(get_unreal_location_z(folder)).text, typed(folder->terrain->spacing_x * 100).text,
        typed(folder->terrain->spacing_y * 100).text, typed(get_unreal_scale_z(folder)).text,
        folder->holes ? "5. holes.png is white in the holes, for the Visibility layer.\n" : "");
}

static void describe_terrain3d(GString *text, const MrnPresetFolder *folder)
{
    int region = 256;
    while (region < 2048 && TERRAIN3D_REGIONS * region < MAX(folder->terrain->width, folder->terrain->height))
        region *= 2;
    g_string_append_printf(text,
                           "1. Open addons/terrain_3d/tools/importer.tscn and select Importer. Set:\n"
                           "     Region Size         %d\n"
                           "     Height File Name    heightmap.exr\n"
                           "     Control File Name   control.exr\n"
                           "     Import Position     0, 0\n"
                           "     Import Scale        1\n"
                           "     Height Offset       0\n"
                           "2. Click Run Import, choose a Destination Directory, and click Save to Disk.\n"
                           "3. On your own Terrain3D node, set Data Directory to that folder, and:\n"
                           "     Vertex Spacing      %s\n"
                           "   North is -Z.\n"
                           "4. Add a texture for each material below, with that ID.\n",
                           region, typed(folder->terrain->spacing_x).text);
}

static void describe_hterrain(GString *text, const MrnPresetFolder *folder)
{
    double reach = fmax(fabs(folder->min), fabs(folder->max)),
           scale = fmax(ceil(reach / HTERRAIN_HEIGHT_LIMIT), 1.0);
    g_string_append_printf(
        text,
        "1. Add an HTerrain node and give it a data directory.\n"
        "2. Open the importer from the Terrain menu. Set:\n"
        "     Heightmap       heightmap.raw\n"
        "     Raw Endianess   Little Endian\n"
        "     Bit Depth       16-bit\n"
        "     Min Height      %s\n"
        "     Max Height      %s\n"
        "     Splatmap        splatmap_1.png\n"
        "3. Set the node's Map Scale to X %s   Y %s   Z %s. North is -Z.\n"
        "4. Add a texture for each material below, in that order.\n%s%s",
        typed(folder->min / scale).text, typed(folder->max / scale).text,
        typed(folder->terrain->spacing_x).text, typed(scale).text, typed(folder->terrain->spacing_y).text,
        folder->terrain->n_materials > 4 ? "   The importer takes one splatmap. The others are for the "
                                           "MultiSplat16 shader's further maps.\n"
                                         : "",
        folder->holes
            ? "5. holes.png is black in the holes. HTerrain keeps holes in its colour map's alpha.\n"
            : "");
}

char *mrn_instructions_make_text(const MrnPresetFolder *folder)
{
    static const struct {
        const char *name;
        void (*describe)(GString *text, const MrnPresetFolder *folder);
    } engines[MRN_N_PRESETS] = {
        [MRN_PRESET_UNITY] = {"Unity", describe_unity},
        [MRN_PRESET_UNREAL] = {"Unreal Engine", describe_unreal},
        [MRN_PRESET_TERRAIN3D] = {"Godot with Terrain3D", describe_terrain3d},
        [MRN_PRESET_HTERRAIN] = {"Godot with HTerrain", describe_hterrain},
    };
    const MrnTerrain *terrain = folder->terrain;
    GString *text = g_string_new(NULL);
    g_string_append_printf(
        text, "Importing into %s\n\n%d x %d samples over %s x %s m, with heights from %s to %s m.\n\n",
        engines[folder->preset].name, terrain->width, terrain->height,
        typed(mrn_terrain_extent_x(terrain)).text, typed(mrn_terrain_extent_y(terrain)).text,
        typed(folder->min).text, typed(folder->max).text);
    if (folder->tiling.numbered)
        g_string_append_printf(
            text,
            "There are %d x %d tiles, which share their edges. Follow the steps for each: its files end in\n"
            "_xC_yR, and it lies C x %s m east and R x %s m south of tile _x0_y0.\n\n",
            folder->tiling.across, folder->tiling.down, typed(get_tile_extent_x(folder)).text,
            typed(get_tile_extent_y(folder)).text);
    engines[folder->preset].describe(text, folder);

    g_string_append(text, "\nMaterials\n\n");
    for (int i = 0; i < terrain->n_materials; i++) {
        bool grey = folder->preset == MRN_PRESET_UNREAL;
        g_autofree char *file = mrn_preset_name_weights(folder->preset, grey ? i : i / 4);
        g_autofree char *name = g_strdelimit(g_utf8_make_valid(terrain->materials[i].name, -1), "\r\n", ' ');
        if (folder->preset == MRN_PRESET_TERRAIN3D)
            g_string_append_printf(text, "  ID %-2d  %s\n", i, name);
        else
            g_string_append_printf(text, "  %s %c  %s\n", file, grey ? ' ' : "RGBA"[i % 4], name);
    }
    return g_string_free(text, FALSE);
}

char *mrn_instructions_make_json(const MrnPresetFolder *folder)
{
    const MrnTerrain *terrain = folder->terrain;
    g_autoptr(JsonObject) object = json_object_new();
    g_auto(GStrv) presets = g_strsplit(mrn_export_option_get_info(MRN_EXPORT_PRESET)->placeholder, "|", -1);
    json_object_set_string_member(object, "preset", presets[folder->preset]);
    json_object_set_double_member(object, "min", folder->min);
    json_object_set_double_member(object, "max", folder->max);
    json_object_set_double_member(object, "size_x", mrn_terrain_extent_x(terrain));
    json_object_set_double_member(object, "size_y", mrn_terrain_extent_y(terrain));
    json_object_set_int_member(object, "width", terrain->width);
    json_object_set_int_member(object, "height", terrain->height);
    json_object_set_double_member(object, "spacing_x", terrain->spacing_x);
    json_object_set_double_member(object, "spacing_y", terrain->spacing_y);
    json_object_set_int_member(object, "tiles_x", folder->tiling.across);
    json_object_set_int_member(object, "tiles_y", folder->tiling.down);
    if (folder->preset == MRN_PRESET_UNREAL) {
        json_object_set_double_member(object, "scale_x", terrain->spacing_x * 100);
        json_object_set_double_member(object, "scale_y", terrain->spacing_y * 100);
        json_object_set_double_member(object, "scale_z", get_unreal_scale_z(folder));
        json_object_set_double_member(object, "location_z", get_unreal_location_z(folder));
    }
    JsonArray *materials = json_array_new();
    for (int i = 0; i < terrain->n_materials; i++) {
        g_autofree char *name = g_utf8_make_valid(terrain->materials[i].name, -1);
        json_array_add_string_element(materials, name);
    }
    json_object_set_array_member(object, "materials", materials);

    g_autoptr(JsonNode) root = json_node_init_object(json_node_alloc(), object);
    g_autofree char *text = json_to_string(root, TRUE);
    return g_strconcat(text, "\n", NULL);
}

#include "io/presets/instructions.h"

#include "io/presets/pictures.h"

MrnNumberText mrn_typed(double value)
{
    MrnNumberText number;
    g_ascii_formatd(number.text, sizeof number.text, "%.7g", value);
    return number;
}

void mrn_instructions_add_tiles(MrnSteps *steps, const MrnPresetFolder *folder)
{
    const MrnTiling *tiling = &folder->tiling;
    if (tiling->numbered)
        mrn_steps_add(steps, MRN_STEP_PARAGRAPH,
                      N_("There are %d x %d tiles, which share their edges. Follow the steps for each: its "
                         "files end in\n"
                         "_xC_yR, and it lies C x %s m east and R x %s m south of tile _x0_y0."),
                      tiling->across, tiling->down,
                      mrn_typed(mrn_terrain_extent_x(folder->terrain) / tiling->across).text,
                      mrn_typed(mrn_terrain_extent_y(folder->terrain) / tiling->down).text);
}

char *mrn_instructions_dup_weight_entry(const MrnPresetFolder *folder, int material)
{
    return g_strdup_printf("weight_%d.png", material + 1);
}

char *mrn_instructions_dup_splat_entry(int material, double repeat)
{
    return g_strdup_printf("splatmap_%d.png %c, %s", material / 4 + 1, "RGBA"[material % 4],
                           mrn_typed(repeat).text);
}

static void add_row(MrnSteps *steps, const char *entry, const char *texture, const char *name)
{
    mrn_steps_add(steps, MRN_STEP_ROW, "%s\t%s%s%s", entry, texture ? texture : "", texture ? "\t" : "",
                  name);
}

void mrn_instructions_add_materials(MrnSteps *steps, const MrnPresetFolder *folder, const char *column,
                                    MrnMaterialFunc dup_entry)
{
    const MrnTerrain *terrain = folder->terrain;
    bool textured = mrn_preset_folder_get_carried(folder) & MRN_CARRIES_TEXTURES;
    mrn_steps_add(steps, MRN_STEP_HEADING, N_("Materials"));
    add_row(steps, mrn_steps_translate(steps, column),
            textured ? mrn_steps_translate(steps, N_("Texture")) : NULL,
            mrn_steps_translate(steps, N_("Name")));
    for (int i = 0; i < terrain->n_materials; i++) {
        g_autofree char *entry = dup_entry(folder, i);
        g_autofree char *texture = textured ? mrn_preset_name_texture(terrain, i) : NULL;
        g_autofree char *name =
            g_strdelimit(g_utf8_make_valid(terrain->materials[i].name, -1), "\r\n\t", ' ');
        add_row(steps, entry, texture, name);
    }
}

static bool has_cells(const MrnGrid *grid)
{
    return !mrn_rect_is_empty(mrn_grid_difference(grid, NULL));
}

static void add_omissions(MrnSteps *steps, const MrnPresetFolder *folder)
{
    const MrnTerrain *terrain = folder->job->terrain;
    mrn_steps_add(steps, MRN_STEP_HEADING, N_("Not in this folder"));
    if (mrn_preset_folder_get_carried(folder) & MRN_CARRIES_WEIGHTS)
        mrn_steps_add(steps, MRN_STEP_ASIDE,
                      N_("Layers, roads, rivers and material rules are baked into the heights and weights."));
    else
        mrn_steps_add(steps, MRN_STEP_ASIDE,
                      N_("Layers, roads and rivers are baked into the heights. Material weights can be "
                         "exported as a map."));
    if (terrain->georeference.present && !folder->preset->on_earth)
        mrn_steps_add(steps, MRN_STEP_ASIDE,
                      N_("The place on Earth has no field in the importer. A GeoTIFF export keeps it."));
    if (has_cells(terrain->planes[MRN_PLANE_FLOW]) || has_cells(terrain->planes[MRN_PLANE_WEAR]) ||
        has_cells(terrain->planes[MRN_PLANE_SEDIMENT]))
        mrn_steps_add(
            steps, MRN_STEP_ASIDE,
            N_("Flow, wear and sediment have no field in the importer. Each can be exported as a map."));
    if (has_cells(terrain->planes[MRN_PLANE_SELECTION]))
        mrn_steps_add(steps, MRN_STEP_ASIDE,
                      N_("The selection has no field in the importer. It can be exported as a map."));
}

void mrn_instructions_describe(MrnSteps *steps, const MrnPresetFolder *folder)
{
    const MrnTerrain *terrain = folder->true_scale ? folder->terrain : folder->job->terrain;
    const MrnTiling *tiling = &folder->tiling;
    mrn_steps_add(steps, MRN_STEP_HEADING, N_("Importing into %s"), folder->preset->label);
    mrn_steps_add(steps, MRN_STEP_PARAGRAPH,
                  N_("%d x %d samples over %s x %s m, with heights from %s to %s m."), folder->width,
                  folder->height, mrn_typed(mrn_terrain_extent_x(terrain)).text,
                  mrn_typed(mrn_terrain_extent_y(terrain)).text, mrn_typed(folder->min).text,
                  mrn_typed(folder->max).text);
    if (mrn_preset_is_padded(folder))
        mrn_steps_add(
            steps, MRN_STEP_MORE,
            folder->holes
                ? N_("The files go on to %d x %d samples. That padding repeats the heights of the eastern\n"
                     "and southern edges, and is marked as a hole.")
                : N_("The files go on to %d x %d samples. That padding repeats the heights of the eastern "
                     "and southern edges."),
            tiling->width, tiling->height);
    folder->preset->describe(steps, folder);
    add_omissions(steps, folder);
}

static void add_materials(JsonObject *object, const MrnTerrain *terrain, bool textured)
{
    JsonArray *names = json_array_new(), *textures = json_array_new(), *sizes = json_array_new();
    for (int i = 0; i < terrain->n_materials; i++) {
        g_autofree char *name = g_utf8_make_valid(terrain->materials[i].name, -1);
        g_autofree char *texture = mrn_preset_name_texture(terrain, i);
        json_array_add_string_element(names, name);
        json_array_add_string_element(textures, texture);
        json_array_add_double_element(sizes, terrain->materials[i].tile_size);
    }
    json_object_set_array_member(object, "materials", names);
    json_object_set_array_member(object, "textures", textures);
    json_object_set_array_member(object, "texture_sizes", sizes);
    if (!textured) {
        json_object_remove_member(object, "textures");
        json_object_remove_member(object, "texture_sizes");
    }
}

char *mrn_instructions_make_json(const MrnPresetFolder *folder)
{
    const MrnTerrain *terrain = folder->terrain;
    g_autoptr(JsonObject) object = json_object_new();
    json_object_set_string_member(object, "preset", folder->preset->name);
    json_object_set_double_member(object, "min", folder->min);
    json_object_set_double_member(object, "max", folder->max);
    json_object_set_double_member(object, "size_x", mrn_terrain_extent_x(terrain));
    json_object_set_double_member(object, "size_y", mrn_terrain_extent_y(terrain));
    json_object_set_int_member(object, "width", folder->width);
    json_object_set_int_member(object, "height", folder->height);
    json_object_set_int_member(object, "padded_width", folder->tiling.width);
    json_object_set_int_member(object, "padded_height", folder->tiling.height);
    json_object_set_double_member(object, "spacing_x", folder->spacing_x);
    json_object_set_double_member(object, "spacing_y", folder->spacing_y);
    json_object_set_int_member(object, "tiles_x", folder->tiling.across);
    json_object_set_int_member(object, "tiles_y", folder->tiling.down);
    json_object_set_boolean_member(object, "tiled", folder->tiling.numbered);
    json_object_set_boolean_member(object, "holes", folder->holes);
    json_object_set_boolean_member(object, "color_map", folder->colored);
    if (folder->preset->add_members)
        folder->preset->add_members(object, folder);
    add_materials(object, terrain, mrn_preset_folder_get_carried(folder) & MRN_CARRIES_TEXTURES);

    g_autoptr(JsonNode) root = json_node_init_object(json_node_alloc(), object);
    g_autofree char *text = json_to_string(root, TRUE);
    return g_strconcat(text, "\n", NULL);
}

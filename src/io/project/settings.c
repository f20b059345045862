#include "io/project/settings.h"

#include "io/project/encoding.h"
#include "terrain/layers/cache.h"
#include "terrain/layers/layers.h"
#include "terrain/layers/network.h"

#include <float.h>
#include <math.h>
#include <string.h>

#define NUMBERS(...) (double[]){__VA_ARGS__}, sizeof((double[]){__VA_ARGS__}) / sizeof(double)

/* One group of the text. A value that is missing or out of range reads as the lowest allowed, and is
 * remembered in `wrong`. Keys are removed as they are read, which leaves those of later releases. */
typedef struct {
    GKeyFile *file;
    char name[32];
    const char *wrong;
    char unknown[64];
    uint32_t ids[MRN_MAX_MATERIALS + MRN_MAX_LAYERS];
    int n_ids;
} Group;

static void enter(Group *group, const char *kind, int index)
{
    g_snprintf(group->name, sizeof group->name, "%s %d", kind, index + 1);
}

static void put(Group *group, const char *key, double *numbers, size_t count)
{
    g_key_file_set_double_list(group->file, group->name, key, numbers, count);
}

static void put_text(Group *group, const char *key, const char *text)
{
    if (text) {
        g_autofree char *valid = g_utf8_make_valid(text, -1);
        g_key_file_set_string(group->file, group->name, key, valid);
    }
}

static void put_material(Group *group, const MrnMaterial *material)
{
    put(group, "id", NUMBERS(material->id));
    put_text(group, "name", material->name);
    put_text(group, "pattern", mrn_pattern_name(material->pattern));
    put(group, "tint", NUMBERS(material->tint));
    put(group, "tile-size", NUMBERS(material->tile_size));
    const MrnMask *rule = &material->rule;
    put(group, "rule", NUMBERS(material->has_rule));
    put(group, "rule-noise-size", NUMBERS(rule->noise_size));
    put(group, "rule-roughness", NUMBERS(rule->roughness));
    put(group, "rule-selection", NUMBERS(rule->selection));
    for (int measure = 0; measure < MRN_N_MEASURES; measure++) {
        MrnBand band = rule->bands[measure];
        if (band.active)
            put(group, mrn_measure_name(measure), NUMBERS(band.min, band.max, band.feather));
    }
}

/* Left out when false, so that a project which needs none of them opens in a release that knows none. */
static void put_flag(Group *group, const char *key, bool value)
{
    if (value)
        put(group, key, NUMBERS(1));
}

static const char *const HEIGHTMAP_SIZES[MRN_MAX_HEIGHTMAPS] = {"heightmap-1-size", "heightmap-2-size"};
static const char *const HEIGHTMAP_SPACINGS[MRN_MAX_HEIGHTMAPS] = {"heightmap-1-spacing",
                                                                   "heightmap-2-spacing"};

static void put_move(Group *group, MrnMove move)
{
    put(group, "move", NUMBERS(move.transposed, move.shift_x, move.shift_y, move.scale_x, move.scale_y));
}

static void put_recipe(Group *group, const MrnRecipe *recipe)
{
    put_text(group, "operation", recipe->line);
    put_move(group, recipe->move);
    put_text(group, "blend", mrn_blend_name(recipe->blend));
    put_flag(group, "reads-materials", recipe->reads_materials);
    for (int index = 0; index < MRN_MAX_HEIGHTMAPS; index++) {
        const MrnHeightmap *map = &recipe->heightmaps[index];
        if (!map->heights)
            continue;
        put(group, HEIGHTMAP_SIZES[index], NUMBERS(map->heights->width, map->heights->height));
        put(group, HEIGHTMAP_SPACINGS[index], NUMBERS(map->spacing_x, map->spacing_y));
    }
}

static void put_layer(Group *group, const MrnLayer *layer)
{
    put(group, "id", NUMBERS(layer->id));
    put_text(group, "name", layer->name);
    put_text(group, "kind", mrn_layer_kind_name(layer->kind));
    put(group, "visible", NUMBERS(layer->visible));
    put(group, "locked", NUMBERS(layer->locked));
    put(group, "opacity", NUMBERS(layer->opacity));
    put_flag(group, "muted", layer->muted);
    put_flag(group, "solo", layer->solo);
    put_flag(group, "frozen", layer->frozen);
    put_flag(group, "follow", mrn_layer_follows(layer));
    put_flag(group, "outdated", layer->cache.is_approximate || !mrn_rect_is_empty(layer->cache.outdated));
    if (layer->kind == MRN_LAYER_LIVE)
        put_recipe(group, &layer->recipe);
    if (!mrn_layer_is_spline(layer))
        return;
    const MrnSpline *spline = &layer->spline;
    put(group, "falloff", NUMBERS(spline->falloff));
    put(group, "depth", NUMBERS(spline->depth));
    put(group, "material", NUMBERS(spline->material));
    if (mrn_layer_is_network(layer)) {
        put(group, "line-points", NUMBERS(spline->network.n_points));
        put(group, "width", NUMBERS(spline->network.width));
        put_move(group, spline->network.move);
        return;
    }
    g_autoptr(GArray) numbers = g_array_new(FALSE, FALSE, sizeof(double));
    for (const MrnSplinePoint *point = spline->points; point < spline->points + spline->n_points; point++)
        g_array_append_vals(numbers, ((double[]){point->x, point->y, point->height, point->width}), 4);
    put(group, "points", (double *)numbers->data, numbers->len);
}

char *mrn_settings_to_text(const MrnTerrain *terrain)
{
    g_autoptr(GKeyFile) file = g_key_file_new();
    Group group = {file, "terrain"};
    put(&group, "size", NUMBERS(terrain->width, terrain->height));
    put(&group, "spacing", NUMBERS(terrain->spacing_x, terrain->spacing_y));
    put(&group, "range", NUMBERS(terrain->range_min, terrain->range_max));
    put(&group, "source-step", NUMBERS(terrain->source_step));
    put(&group, "last-id", NUMBERS(terrain->last_id));
    put(&group, "materials", NUMBERS(terrain->n_materials));
    put(&group, "base-material", NUMBERS(terrain->base_material + 1));
    put(&group, "layers", NUMBERS(terrain->n_layers));
    put(&group, "active-layer", NUMBERS(terrain->active_layer + 1));
    if (terrain->paint_layer)
        put(&group, "paint-layer", NUMBERS(mrn_layers_find_id(terrain, terrain->paint_layer) + 1));
    put(&group, "color-balance", NUMBERS(terrain->color_balance));
    if (terrain->color)
        put(&group, "color-size", NUMBERS(terrain->color->width, terrain->color->height));
    if (terrain->georeference.present)
        put(&group, "transform", (double *)terrain->georeference.transform, 6);
    put_text(&group, "wkt", terrain->georeference.wkt);
    put_text(&group, "last-export", terrain->last_export);
    put_text(&group, "view", terrain->view);
    for (int index = 0; index < terrain->n_materials; index++) {
        enter(&group, "material", index);
        put_material(&group, &terrain->materials[index]);
    }
    for (int index = 0; index < terrain->n_layers; index++) {
        enter(&group, "layer", index);
        put_layer(&group, &terrain->layers[index]);
    }
    return g_key_file_to_data(file, NULL, NULL);
}

static bool has(const Group *group, const char *key)
{
    return g_key_file_has_key(group->file, group->name, key, NULL);
}

/* NULL unless there are numbers, and all are within the limits. */
static double *dup_numbers(Group *group, const char *key, double min, double max, size_t *count)
{
    *count = 0;
    g_autofree double *numbers = g_key_file_get_double_list(group->file, group->name, key, count, NULL);
    g_key_file_remove_key(group->file, group->name, key, NULL);
    for (size_t i = 0; numbers && i < *count; i++)
        if (!(numbers[i] >= min && numbers[i] <= max))
            return NULL;
    return g_steal_pointer(&numbers);
}

static void take_all(Group *group, const char *key, double min, double max, double *values, size_t count)
{
    size_t found = 0;
    g_autofree double *numbers = dup_numbers(group, key, min, max, &found);
    bool right = numbers && found == count;
    for (size_t i = 0; i < count; i++)
        values[i] = right ? numbers[i] : min;
    if (!right)
        group->wrong = key;
}

static double take(Group *group, const char *key, double min, double max)
{
    double value = 0.0;
    take_all(group, key, min, max, &value, 1);
    return value;
}

static bool take_flag(Group *group, const char *key)
{
    return has(group, key) && take(group, key, 0, 1) != 0.0;
}

static char *dup_text(const Group *group, const char *key)
{
    char *text = g_key_file_get_string(group->file, group->name, key, NULL);
    g_key_file_remove_key(group->file, group->name, key, NULL);
    return text;
}

static void note_unknown(Group *group, const char *key, const char *text)
{
    if (text && *text)
        g_strlcpy(group->unknown, text, sizeof group->unknown);
    else
        group->wrong = key;
}

/* Format 1 has none, and keeps the one that was given on adding. */
static void take_id(Group *group, uint32_t *id)
{
    if (has(group, "id"))
        *id = (uint32_t)take(group, "id", 1, G_MAXINT32);
    for (int i = 0; i < group->n_ids; i++)
        if (group->ids[i] == *id)
            group->wrong = "id";
    group->ids[group->n_ids++] = *id;
}

static void take_name(Group *group, char name[MRN_NAME_SIZE])
{
    g_autofree char *text = dup_text(group, "name");
    if (text && *text && strlen(text) < MRN_NAME_SIZE)
        g_strlcpy(name, text, MRN_NAME_SIZE);
    else
        group->wrong = "name";
}

static MrnPattern take_pattern(Group *group)
{
    g_autofree char *text = dup_text(group, "pattern");
    for (int pattern = 0; pattern < MRN_N_PATTERNS; pattern++)
        if (g_strcmp0(text, mrn_pattern_name(pattern)) == 0)
            return pattern;
    note_unknown(group, "pattern", text);
    return MRN_PATTERN_GRASS;
}

static MrnLayerKind take_kind(Group *group)
{
    g_autofree char *text = dup_text(group, "kind");
    for (int kind = MRN_LAYER_SCULPT; kind < MRN_N_LAYER_KINDS; kind++)
        if (g_strcmp0(text, mrn_layer_kind_name(kind)) == 0)
            return kind;
    note_unknown(group, "kind", text);
    return MRN_LAYER_SCULPT;
}

static void take_material(Group *group, MrnTerrain *terrain)
{
    MrnMaterial *material = mrn_terrain_add_material(terrain, "", take_pattern(group));
    take_id(group, &material->id);
    take_name(group, material->name);
    material->tint = (uint32_t)take(group, "tint", 0, 0xffffff);
    material->tile_size = take(group, "tile-size", DBL_MIN, FLT_MAX);
    material->has_rule = take(group, "rule", 0, 1) != 0.0;
    material->rule.noise_size = (float)take(group, "rule-noise-size", 0, FLT_MAX);
    material->rule.roughness = (float)take(group, "rule-roughness", 0, 1);
    material->rule.selection = take(group, "rule-selection", 0, 1) != 0.0;
    for (int measure = 0; measure < MRN_N_MEASURES; measure++) {
        if (!has(group, mrn_measure_name(measure)))
            continue;
        double band[3];
        take_all(group, mrn_measure_name(measure), -FLT_MAX, FLT_MAX, band, 3);
        material->rule.bands[measure] = (MrnBand){true, (float)band[0], (float)band[1], (float)band[2]};
    }
}

static MrnMove take_move(Group *group)
{
    double numbers[5];
    take_all(group, "move", -FLT_MAX, FLT_MAX, numbers, 5);
    if (MIN(fabs(numbers[3]), fabs(numbers[4])) < FLT_MIN)
        group->wrong = "move";
    return (MrnMove){numbers[0] != 0.0, numbers[1], numbers[2], numbers[3], numbers[4]};
}

static void take_spline(Group *group, const MrnTerrain *terrain, MrnSpline *spline)
{
    spline->falloff = take(group, "falloff", 0, FLT_MAX);
    spline->depth = take(group, "depth", 0, FLT_MAX);
    spline->material = (int)take(group, "material", 0, terrain->n_materials);
    if (has(group, "line-points")) {
        mrn_network_allocate(&spline->network, (int)take(group, "line-points", 2, MRN_MAX_NETWORK_POINTS));
        spline->network.width = take(group, "width", FLT_MIN, FLT_MAX);
        spline->network.move = take_move(group);
        return;
    }
    size_t count = 0;
    g_autofree double *numbers = dup_numbers(group, "points", -FLT_MAX, FLT_MAX, &count);
    if (!numbers || count % 4 != 0 || count < 8 || count > 4 * MRN_MAX_SPLINE_POINTS) {
        group->wrong = "points";
        return;
    }
    spline->n_points = (int)(count / 4);
    spline->points = g_new(MrnSplinePoint, spline->n_points);
    for (size_t i = 0; i < count; i += 4) {
        spline->points[i / 4] = (MrnSplinePoint){numbers[i], numbers[i + 1], numbers[i + 2], numbers[i + 3]};
        if (numbers[i + 3] <= 0.0)
            group->wrong = "points";
    }
}

static MrnBlend take_blend(Group *group)
{
    g_autofree char *text = dup_text(group, "blend");
    for (int blend = 0; blend < MRN_N_BLENDS; blend++)
        if (g_strcmp0(text, mrn_blend_name(blend)) == 0)
            return blend;
    note_unknown(group, "blend", text);
    return MRN_BLEND_REPLACE;
}

static void take_recipe(Group *group, MrnRecipe *recipe)
{
    double numbers[4];
    g_autofree char *line = dup_text(group, "operation");
    recipe->line = g_ref_string_new(line ? line : "");
    if (!*recipe->line)
        group->wrong = "operation";
    recipe->move = take_move(group);
    recipe->blend = take_blend(group);
    recipe->reads_materials = take_flag(group, "reads-materials");
    for (int index = 0; index < MRN_MAX_HEIGHTMAPS; index++) {
        if (!has(group, HEIGHTMAP_SIZES[index]))
            continue;
        take_all(group, HEIGHTMAP_SIZES[index], MRN_MIN_SIDE, MRN_MAX_SIDE, numbers, 2);
        take_all(group, HEIGHTMAP_SPACINGS[index], MRN_MIN_SPACING, MRN_MAX_SPACING, numbers + 2, 2);
        recipe->heightmaps[index] = (MrnHeightmap){
            mrn_grid_new((int)numbers[0], (int)numbers[1], MRN_CELL_FLOAT), numbers[2], numbers[3]};
    }
}

static void take_layer(Group *group, MrnTerrain *terrain)
{
    MrnLayer *layer = mrn_layers_add(terrain, "", take_kind(group));
    take_id(group, &layer->id);
    take_name(group, layer->name);
    layer->visible = take(group, "visible", 0, 1) != 0.0;
    layer->locked = take(group, "locked", 0, 1) != 0.0;
    layer->opacity = (float)take(group, "opacity", 0, 1);
    layer->muted = take_flag(group, "muted");
    layer->solo = take_flag(group, "solo");
    if (mrn_layer_is_spline(layer)) {
        take_spline(group, terrain, &layer->spline);
        mrn_layer_set_following(layer, take_flag(group, "follow"));
    } else if (layer->kind == MRN_LAYER_LIVE) {
        take_recipe(group, &layer->recipe);
        layer->frozen = take_flag(group, "frozen");
    }
    if (take_flag(group, "outdated"))
        mrn_cache_outdate(layer, mrn_terrain_bounds(terrain));
}

static MrnTerrain *take_terrain(Group *group)
{
    double numbers[6];
    take_all(group, "size", MRN_MIN_SIDE, MRN_MAX_SIDE, numbers, 2);
    MrnTerrain *terrain = mrn_terrain_new((int)numbers[0], (int)numbers[1]);
    take_all(group, "spacing", MRN_MIN_SPACING, MRN_MAX_SPACING, numbers, 2);
    terrain->spacing_x = numbers[0];
    terrain->spacing_y = numbers[1];
    take_all(group, "range", -FLT_MAX, FLT_MAX, numbers, 2);
    terrain->range_min = numbers[0];
    terrain->range_max = numbers[1];
    if (numbers[0] > numbers[1])
        group->wrong = "range";
    terrain->source_step = take(group, "source-step", 0, FLT_MAX);
    terrain->color_balance = (float)take(group, "color-balance", 0, 1);
    if (has(group, "color-size")) {
        take_all(group, "color-size", 1, MRN_MAX_SIDE, numbers, 2);
        terrain->color = mrn_grid_new((int)numbers[0], (int)numbers[1], MRN_CELL_RGBA);
    }
    if (has(group, "transform")) {
        g_autofree char *wkt = dup_text(group, "wkt");
        take_all(group, "transform", -DBL_MAX, DBL_MAX, numbers, 6);
        mrn_terrain_set_georeference(terrain, numbers, wkt);
    }
    g_autofree char *last_export = dup_text(group, "last-export");
    terrain->last_export = last_export ? g_ref_string_new(last_export) : NULL;
    g_autofree char *view = dup_text(group, "view");
    terrain->view = view ? g_ref_string_new(view) : NULL;
    return terrain;
}

static bool check_all_read(Group *group, GError **error)
{
    if (*group->unknown)
        return mrn_refuse_newer(error, group->unknown);
    if (group->wrong)
        return mrn_refuse_damaged(error, group->wrong);
    g_auto(GStrv) names = g_key_file_get_groups(group->file, NULL);
    for (char **name = names; *name; name++) {
        g_auto(GStrv) keys = g_key_file_get_keys(group->file, *name, NULL, NULL);
        if (keys && *keys)
            return mrn_refuse_newer(error, *keys);
    }
    return true;
}

MrnTerrain *mrn_settings_parse(const char *text, size_t length, GError **error)
{
    g_autoptr(GKeyFile) file = g_key_file_new();
    if (!g_utf8_validate_len(text, length, NULL) ||
        !g_key_file_load_from_data(file, text, length, G_KEY_FILE_NONE, NULL)) {
        mrn_refuse_damaged(error, "settings");
        return NULL;
    }
    Group group = {file, "terrain"};
    g_autoptr(MrnTerrain) terrain = take_terrain(&group);
    int n_materials = (int)take(&group, "materials", 1, MRN_MAX_MATERIALS);
    int n_layers = (int)take(&group, "layers", 0, MRN_MAX_LAYERS);
    terrain->base_material = (int)take(&group, "base-material", 1, n_materials) - 1;
    terrain->active_layer = (int)take(&group, "active-layer", 0, n_layers) - 1;
    int paint_layer = has(&group, "paint-layer") ? (int)take(&group, "paint-layer", 0, n_layers) - 1 : -1;
    uint32_t last_id = has(&group, "last-id") ? (uint32_t)take(&group, "last-id", 0, G_MAXINT32) : 0;

    while (terrain->n_materials > 0)
        mrn_material_clear(&terrain->materials[--terrain->n_materials]);
    terrain->last_id = 0;
    for (int index = 0; index < n_materials; index++) {
        enter(&group, "material", index);
        take_material(&group, terrain);
    }
    for (int index = 0; index < n_layers; index++) {
        enter(&group, "layer", index);
        take_layer(&group, terrain);
    }
    if (paint_layer >= 0 && terrain->layers[paint_layer].kind != MRN_LAYER_PAINT)
        group.wrong = "paint-layer";
    terrain->paint_layer = paint_layer >= 0 ? terrain->layers[paint_layer].id : 0;
    terrain->last_id = last_id;
    for (int i = 0; i < group.n_ids; i++)
        terrain->last_id = MAX(terrain->last_id, group.ids[i]);
    return check_all_read(&group, error) ? g_steal_pointer(&terrain) : NULL;
}

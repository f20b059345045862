#include "ops/live/recipe.h"

#include "base/kernel.h"
#include "base/number.h"
#include "ops/heightmap.h"
#include "ops/layers/named-layer.h"
#include "terrain/layers/cache.h"
#include "terrain/layers/layers.h"

static bool is_given(const MrnOperation *operation, const MrnParameter *parameter, MrnParameterType type)
{
    return parameter->type == type && mrn_operation_has(operation, parameter->name);
}

/* For a number or a range. What would pass the parameter's limits stops at them. */
static void rescale(MrnOperation *operation, const MrnParameter *parameter, double factor, double offset)
{
    const MrnValue *value = mrn_operation_get(operation, parameter->name);
    if (!is_given(operation, parameter, MRN_TYPE_NUMBER) && !is_given(operation, parameter, MRN_TYPE_RANGE))
        return;
    double numbers[2] = {0};
    for (int i = 0; i < value->count; i++)
        numbers[i] = CLAMP(value->numbers[i] * factor + offset, parameter->min, parameter->max);
    g_autofree char *text = value->count == 1 ? g_strdup(mrn_number_text(numbers[0]).text)
                                              : mrn_numbers_dup_pair(numbers[0], ':', numbers[1]);
    mrn_operation_set(operation, parameter->name, text, NULL);
}

static void move_points(MrnOperation *operation, const MrnParameter *parameter, MrnMove move)
{
    const MrnValue *value = mrn_operation_get(operation, parameter->name);
    g_autoptr(GString) text = g_string_new(NULL);
    for (int at = 0; at < value->count; at += 4) {
        double x = value->numbers[at], y = value->numbers[at + 1];
        mrn_move_point(move, &x, &y);
        g_autofree char *point = mrn_numbers_dup_pair(CLAMP(x, -MRN_MAX_METRES, MRN_MAX_METRES) + 0.0, ',',
                                                      CLAMP(y, -MRN_MAX_METRES, MRN_MAX_METRES) + 0.0);
        g_string_append_printf(text, "%s%s", at ? ";" : "", point);
        if (parameter->type == MRN_TYPE_PATH && value->numbers[at + 2] != 1.0)
            g_string_append_printf(text, ",%s", mrn_number_text(value->numbers[at + 2]).text);
    }
    mrn_operation_set(operation, parameter->name, text->str, NULL);
}

/* Degrees clockwise from east. */
static double turn(double degrees, MrnMove move)
{
    degrees = move.transposed ? 90.0 - degrees : degrees;
    degrees = move.scale_x < 0.0 ? 180.0 - degrees : degrees;
    return remainder(move.scale_y < 0.0 ? -degrees : degrees, 360.0) + 0.0;
}

static void follow_move(MrnOperation *operation, MrnMove move)
{
    const MrnParameter *parameter = NULL;
    for (int index = 0; (parameter = mrn_operation_get_parameter(operation, index)); index++) {
        const char *name = parameter->name;
        if (!mrn_operation_has(operation, name))
            continue;
        if (parameter->type == MRN_TYPE_PATH || parameter->type == MRN_TYPE_POINT)
            move_points(operation, parameter, move);
        else if (parameter->slider.scale == MRN_SCALE_EXTENT)
            rescale(operation, parameter, mrn_move_get_stretch(move), 0.0);
        else if (parameter->role == MRN_ROLE_TURNS)
            mrn_operation_set_number(operation, name, turn(mrn_operation_get_number(operation, name), move),
                                     NULL);
        else if (parameter->role == MRN_ROLE_BEARS)
            mrn_operation_set_number(
                operation, name,
                fmod(turn(mrn_operation_get_number(operation, name) - 90.0, move) + 450.0, 360.0), NULL);
        else if (parameter->role == MRN_ROLE_FLIPS && mrn_move_mirrors(move))
            mrn_operation_set(operation, name, mrn_operation_get_int(operation, name) ? "false" : "true",
                              NULL);
    }
}

/* A project must not be able to name a file for us to read. */
static bool hand_over_files(const MrnRecipe *recipe, MrnOperation *operation)
{
    const MrnParameter *parameter = NULL;
    for (int index = 0, count = 0; (parameter = mrn_operation_get_parameter(operation, index)); index++) {
        if (parameter->type != MRN_TYPE_FILE)
            continue;
        const MrnHeightmap *kept = &recipe->heightmaps[count++];
        if (mrn_operation_has(operation, parameter->name) && !kept->heights)
            return false;
        *mrn_operation_get_heightmap(operation, parameter) = mrn_heightmap_copy(kept);
    }
    return true;
}

MrnOperation *mrn_recipe_dup_operation(const MrnLayer *layer, GError **error)
{
    g_autoptr(MrnOperation) operation = mrn_operation_parse(layer->recipe.line, NULL);
    if (!operation || !mrn_operation_type_can_stay(mrn_operation_get_type(operation)) ||
        !mrn_operation_check_complete(operation, NULL) || mrn_operation_has(operation, "layer") ||
        !hand_over_files(&layer->recipe, operation)) {
        mrn_fail(error, MRN_ERROR_DAMAGED,
                 _("its operation is damaged, or needs a newer version of Moraine"));
        return NULL;
    }
    if (!mrn_move_equal(layer->recipe.move, MRN_NO_MOVE))
        follow_move(operation, layer->recipe.move);
    return g_steal_pointer(&operation);
}

/* The operation carries its files, and has its materials by their numbers. */
static void set_operation(MrnLayer *layer, const MrnOperation *operation)
{
    MrnRecipe *recipe = &layer->recipe;
    g_autofree char *line = mrn_operation_dup_line(operation);
    if (g_strcmp0(line, recipe->line) == 0 && mrn_move_equal(recipe->move, MRN_NO_MOVE))
        return;
    g_clear_pointer(&recipe->line, g_ref_string_release);
    recipe->line = g_ref_string_new(line);
    recipe->move = MRN_NO_MOVE;
    recipe->reads_materials = false;
    for (int index = 0; index < MRN_MAX_HEIGHTMAPS; index++)
        mrn_heightmap_clear(&recipe->heightmaps[index]);
    const MrnParameter *parameter = NULL;
    for (int index = 0, count = 0; (parameter = mrn_operation_get_parameter(operation, index)); index++) {
        recipe->reads_materials |= is_given(operation, parameter, MRN_TYPE_MATERIAL);
        if (parameter->type == MRN_TYPE_FILE)
            recipe->heightmaps[count++] =
                mrn_heightmap_copy(mrn_operation_get_heightmap(operation, parameter));
    }
    mrn_cache_outdate(layer, mrn_grid_bounds(layer->mask));
}

/* `earlier` is the operation that the layer had, or NULL. */
static bool take_file(MrnOperation *operation, const MrnParameter *file, const MrnOperation *earlier,
                      GError **error)
{
    bool is_kept = earlier && mrn_operation_find_parameter(earlier, file->name) == file &&
                   g_strcmp0(mrn_operation_get_text(earlier, file->name),
                             mrn_operation_get_text(operation, file->name)) == 0;
    MrnHeightmap map = {0};
    if (!mrn_heightmap_load(&map, is_kept ? earlier : operation, file->name, error))
        return false;
    mrn_heightmap_clear(mrn_operation_get_heightmap(operation, file));
    *mrn_operation_get_heightmap(operation, file) = map;
    return true;
}

/* Makes the operation independent of files, of the materials' names and of the terrain's edges. */
static bool make_lasting(MrnOperation *operation, const MrnOperation *earlier, const MrnTerrain *terrain,
                         GError **error)
{
    if (mrn_operation_has(operation, "paint"))
        return mrn_fail(error, MRN_ERROR_INVALID, _("a live layer holds no paint"));
    mrn_operation_set(operation, "layer", NULL, NULL);
    const MrnParameter *parameter = NULL;
    for (int index = 0, material = 0; (parameter = mrn_operation_get_parameter(operation, index)); index++) {
        bool is_position = parameter->type == MRN_TYPE_POINT || parameter->type == MRN_TYPE_PATH;
        if (is_position && !mrn_operation_has(operation, parameter->name) && earlier &&
            mrn_operation_find_parameter(earlier, parameter->name) == parameter)
            mrn_operation_set(operation, parameter->name, mrn_operation_get_text(earlier, parameter->name),
                              NULL);
        if (is_given(operation, parameter, MRN_TYPE_FILE) && !take_file(operation, parameter, earlier, error))
            return false;
        if (is_given(operation, parameter, MRN_TYPE_MATERIAL) &&
            !(mrn_operation_get_material(operation, parameter->name, terrain, &material, error) &&
              mrn_operation_set_number(operation, parameter->name, material + 1, error)))
            return false;
    }
    const MrnOperationType *type = mrn_operation_get_type(operation);
    return !type->anchor || type->anchor(operation, terrain, error);
}

static bool uses_selection(const MrnOperation *operation)
{
    return operation && mrn_operation_get_number_or(operation, "selection", 0.0) != 0.0;
}

bool mrn_recipe_check_changeable(const MrnLayer *layer, GError **error)
{
    if (layer->kind != MRN_LAYER_LIVE)
        return mrn_fail(error, MRN_ERROR_INVALID, _("the layer “%s” is not a live layer"), layer->name);
    if (layer->locked)
        return mrn_fail(error, MRN_ERROR_INVALID, _("the layer “%s” is locked"), layer->name);
    return !layer->frozen || mrn_fail(error, MRN_ERROR_INVALID, _("the layer “%s” is frozen"), layer->name);
}

bool mrn_recipe_keep(const MrnOperation *operation, MrnTerrain *terrain, GError **error)
{
    const char *name = mrn_operation_get_text(operation, "layer");
    int index = mrn_layers_find(terrain, name);
    MrnLayer *layer = index >= 0 ? &terrain->layers[index] : NULL;
    if (layer ? !mrn_recipe_check_changeable(layer, error) : !mrn_named_layer_check_room(terrain, error))
        return false;
    g_autoptr(MrnOperation) earlier = layer ? mrn_recipe_dup_operation(layer, NULL) : NULL;
    g_autoptr(MrnOperation) lasting = mrn_operation_copy(operation);
    if (!make_lasting(lasting, earlier, terrain, error))
        return false;
    layer = layer ? layer : mrn_layers_add(terrain, name, MRN_LAYER_LIVE);
    if (uses_selection(lasting) != uses_selection(earlier))
        mrn_grid_replace(&layer->recipe.selection,
                         uses_selection(lasting)
                             ? mrn_grid_copy(terrain->planes[MRN_PLANE_SELECTION])
                             : mrn_grid_new(terrain->width, terrain->height, MRN_CELL_BYTE));
    set_operation(layer, lasting);
    return true;
}

void mrn_recipe_pin_all(MrnTerrain *terrain)
{
    for (int index = 0; index < terrain->n_layers; index++) {
        MrnLayer *layer = &terrain->layers[index];
        g_autoptr(MrnOperation) operation =
            layer->kind == MRN_LAYER_LIVE ? mrn_recipe_dup_operation(layer, NULL) : NULL;
        if (operation && mrn_operation_get_type(operation)->pin) {
            mrn_operation_get_type(operation)->pin(operation, terrain);
            set_operation(layer, operation);
        }
    }
}

void mrn_recipe_stretch(MrnLayer *layer, double factor, double offset)
{
    g_autoptr(MrnOperation) operation = mrn_recipe_dup_operation(layer, NULL);
    if (!operation)
        return;
    const MrnParameter *parameter = NULL;
    for (int index = 0; (parameter = mrn_operation_get_parameter(operation, index)); index++)
        if (parameter->slider.scale == MRN_SCALE_RELIEF || parameter->slider.scale == MRN_SCALE_HEIGHT)
            rescale(operation, parameter, factor, parameter->slider.scale == MRN_SCALE_HEIGHT ? offset : 0.0);
    set_operation(layer, operation);
}

/* False if it has gone. */
static bool follow_material(MrnOperation *operation, const char *name, const MrnTerrain *before,
                            const MrnTerrain *after)
{
    int was = -1;
    mrn_operation_get_material(operation, name, before, &was, NULL);
    for (int now = 0; was >= 0 && now < after->n_materials; now++)
        if (after->materials[now].id == before->materials[was].id)
            return mrn_operation_set_number(operation, name, now + 1, NULL);
    return false;
}

bool mrn_recipe_follow_materials(const MrnTerrain *before, MrnTerrain *after, GError **error)
{
    for (int each = 0; each < after->n_layers; each++) {
        MrnLayer *layer = &after->layers[each];
        g_autoptr(MrnOperation) operation =
            layer->recipe.reads_materials ? mrn_recipe_dup_operation(layer, NULL) : NULL;
        if (!operation)
            continue;
        const MrnParameter *parameter = NULL;
        for (int index = 0; (parameter = mrn_operation_get_parameter(operation, index)); index++)
            if (is_given(operation, parameter, MRN_TYPE_MATERIAL) &&
                !follow_material(operation, parameter->name, before, after))
                return mrn_fail(error, MRN_ERROR_INVALID, _("the layer “%s” needs this material"),
                                layer->name);
        set_operation(layer, operation);
    }
    return true;
}

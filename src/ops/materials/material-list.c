/* Adding, changing, reordering and removing materials. */
#include "ops/operation.h"

#include "ops/live/recipe.h"
#include "ops/materials/texture.h"

#include <string.h>

static bool set_looks(const MrnOperation *operation, MrnTerrain *terrain, int index, GError **error)
{
    MrnMaterial *material = &terrain->materials[index];
    if (mrn_operation_has(operation, "name"))
        g_strlcpy(material->name, mrn_operation_get_text(operation, "name"), sizeof material->name);
    if (mrn_operation_has(operation, "pattern")) {
        material->pattern = mrn_operation_get_int(operation, "pattern");
        g_clear_pointer(&material->texture, g_bytes_unref);
    }
    material->tint = (uint32_t)mrn_operation_get_number_or(operation, "tint", material->tint);
    material->tile_size = mrn_operation_get_number_or(operation, "tile-size", material->tile_size);
    if (mrn_operation_get_int(operation, "base"))
        terrain->base_material = index;
    if (!mrn_operation_has(operation, "texture"))
        return true;
    g_clear_pointer(&material->texture, g_bytes_unref);
    material->texture = mrn_texture_load(mrn_operation_get_text(operation, "texture"), error);
    return material->texture;
}

static bool add(const MrnOperation *operation, MrnTerrain *terrain, MrnProgress *progress, GError **error)
{
    if (terrain->n_materials == MRN_MAX_MATERIALS)
        return mrn_fail(error, MRN_ERROR_LIMIT, _("a terrain is limited to %d materials"), MRN_MAX_MATERIALS);
    int index = terrain->n_materials;
    g_autofree char *name = g_strdup_printf("Material %d", index + 1);
    mrn_terrain_add_material(terrain, name, index % MRN_N_PATTERNS);
    return set_looks(operation, terrain, index, error);
}

static bool set(const MrnOperation *operation, MrnTerrain *terrain, MrnProgress *progress, GError **error)
{
    int index = 0;
    return mrn_operation_get_material(operation, "material", terrain, &index, error) &&
           set_looks(operation, terrain, index, error);
}

static int index_after_move(int index, int from, int to)
{
    if (index == from)
        return to;
    return index - (index > from && index <= to) + (index < from && index >= to);
}

static void move_material(MrnTerrain *terrain, int from, int to)
{
    MrnMaterial old[MRN_MAX_MATERIALS];
    memcpy(old, terrain->materials, sizeof old);
    for (int index = 0; index < terrain->n_materials; index++)
        terrain->materials[index_after_move(index, from, to)] = old[index];
    terrain->base_material = index_after_move(terrain->base_material, from, to);
    for (int index = 0; index < terrain->n_layers; index++) {
        MrnLayer *layer = &terrain->layers[index], earlier = *layer;
        layer->spline.material = index_after_move(layer->spline.material - 1, from, to) + 1;
        for (int each = 0; each < terrain->n_materials; each++)
            layer->painted[index_after_move(each, from, to)] = earlier.painted[each];
    }
}

static bool move(const MrnOperation *operation, MrnTerrain *terrain, MrnProgress *progress, GError **error)
{
    int from = 0, to = mrn_operation_get_int(operation, "to");
    if (!mrn_operation_get_material(operation, "material", terrain, &from, error))
        return false;
    if (to > terrain->n_materials)
        return mrn_fail(error, MRN_ERROR_INVALID, _("to=%d is past the last place, %d"), to,
                        terrain->n_materials);
    g_autoptr(MrnTerrain) before = mrn_terrain_copy(terrain);
    move_material(terrain, from, to - 1);
    return mrn_recipe_follow_materials(before, terrain, error);
}

static bool take_out(const MrnOperation *operation, MrnTerrain *terrain, MrnProgress *progress,
                     GError **error)
{
    int index = 0, last = terrain->n_materials - 1;
    if (!mrn_operation_get_material(operation, "material", terrain, &index, error))
        return false;
    if (last == 0)
        return mrn_fail(error, MRN_ERROR_INVALID, _("the last material cannot be removed"));
    g_autoptr(MrnTerrain) before = mrn_terrain_copy(terrain);
    move_material(terrain, index, last);
    mrn_material_clear(&terrain->materials[--terrain->n_materials]);
    if (terrain->base_material == last)
        terrain->base_material = 0;
    for (int layer = 0; layer < terrain->n_layers; layer++) {
        mrn_grid_replace(&terrain->layers[layer].painted[last], NULL);
        if (terrain->layers[layer].spline.material == last + 1)
            terrain->layers[layer].spline.material = 0;
    }
    return mrn_recipe_follow_materials(before, terrain, error);
}

static const MrnChoice patterns[MRN_N_PATTERNS + 1] = {
    {"grass", N_("Grass")}, {"soil", N_("Soil")},     {"rock", N_("Rock")}, {"snow", N_("Snow")},
    {"sand", N_("Sand")},   {"gravel", N_("Gravel")}, {"moss", N_("Moss")}, {"asphalt", N_("Asphalt")},
};

/* clang-format off */
#define MATERIAL_PARAMETER \
    {.name = "material", \
     .label = N_("Material"), \
     .help = N_("The material to change"), \
     .type = MRN_TYPE_MATERIAL}
/* clang-format on */

static const MrnParameter set_parameters[] = {
    MATERIAL_PARAMETER,
    {.name = "name",
     .label = N_("Name"),
     .help = N_("What it is called"),
     .type = MRN_TYPE_TEXT,
     .optional = true},
    {.name = "pattern",
     .label = N_("Pattern"),
     .help = N_("A built-in texture"),
     .type = MRN_TYPE_CHOICE,
     .optional = true,
     .choices = patterns},
    {.name = "texture",
     .label = N_("Own texture"),
     .help = N_("A tileable picture, which is copied into the project"),
     .type = MRN_TYPE_FILE,
     .optional = true},
    {.name = "tint",
     .label = N_("Tint"),
     .help = N_("Multiplies the texture’s colours"),
     .type = MRN_TYPE_COLOR,
     .optional = true},
    {.name = "tile-size",
     .label = N_("Tile size"),
     .help = N_("The ground that one repeat of the texture covers"),
     .type = MRN_TYPE_NUMBER,
     .unit = MRN_UNIT_METRES,
     .min = 1e-3,
     .max = 1e6,
     .optional = true,
     .slider = {.min = 0.5, .max = 1000, .start = 16, .logarithmic = true}},
    {.name = "base",
     .label = N_("Base material"),
     .help = N_("Shows wherever no rule or paint does"),
     .type = MRN_TYPE_BOOLEAN,
     .fallback = "false"},
    {0},
};

static const MrnParameter move_parameters[] = {
    MATERIAL_PARAMETER,
    {.name = "to",
     .label = N_("Place"),
     .help = N_("The new place, counted from 1"),
     .type = MRN_TYPE_INTEGER,
     .min = 1,
     .max = MRN_MAX_MATERIALS},
    {0},
};

static const MrnParameter remove_parameters[] = {
    MATERIAL_PARAMETER,
    {0},
};

const MrnOperationType mrn_operation_material_add = {
    .name = "material-add",
    .label = N_("Add Material"),
    .summary = N_("Adds a material, up to 16."),
    .group = MRN_GROUP_MATERIAL,
    .parameters = set_parameters + 1,
    .apply = add,
};

const MrnOperationType mrn_operation_material_set = {
    .name = "material-set",
    .label = N_("Change Material"),
    .summary = N_("Changes a material’s name or look."),
    .group = MRN_GROUP_MATERIAL,
    .parameters = set_parameters,
    .apply = set,
};

const MrnOperationType mrn_operation_material_move = {
    .name = "material-move",
    .label = N_("Move Material"),
    .summary = N_("Reorders the materials. The rules of later ones cover those of earlier ones."),
    .group = MRN_GROUP_MATERIAL,
    .parameters = move_parameters,
    .apply = move,
};

const MrnOperationType mrn_operation_material_remove = {
    .name = "material-remove",
    .label = N_("Remove Material"),
    .summary = N_("Removes a material and its paint."),
    .group = MRN_GROUP_MATERIAL,
    .parameters = remove_parameters,
    .apply = take_out,
};

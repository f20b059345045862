/* An operation's values. */
#include "ops/operation.h"

#include "base/number.h"

#include <string.h>

struct MrnOperation {
    const MrnOperationType *type;
    GPtrArray *parameters;
    MrnRect area; /* empty for all */
    MrnHeightmap heightmaps[MRN_MAX_HEIGHTMAPS];
    MrnValue values[];
};

static const MrnParameter layer_parameter = {
    .name = "layer",
    .label = N_("Live layer"),
    .help = N_("Keeps it as a live layer of this name, or changes the layer that has it"),
    .type = MRN_TYPE_TEXT,
    .optional = true,
};

bool mrn_operation_type_can_stay(const MrnOperationType *type)
{
    return (type->flags & MRN_OPERATION_STAYS) || type->group == MRN_GROUP_GENERATE ||
           type->group == MRN_GROUP_ERODE || type->group == MRN_GROUP_FILTER;
}

static bool has_own(const MrnOperationType *type, const char *name)
{
    for (const MrnParameter *own = type->parameters; own && own->name; own++)
        if (g_str_equal(own->name, name))
            return true;
    return false;
}

static bool takes_shared(const MrnOperationType *type, const char *name)
{
    if (has_own(type, name))
        return false;
    if (g_str_equal(name, "paint"))
        return (type->brush->changes & ~MRN_CHANGE_TRACES) == MRN_CHANGE_HEIGHTS;
    if (g_str_equal(name, "spacing") || g_str_equal(name, "jitter") || g_str_equal(name, "build-up"))
        return type->brush->gesture == MRN_GESTURE_DRAG;
    return true;
}

static void add_shared(GPtrArray *list, const MrnOperationType *type, const MrnParameter *shared)
{
    for (; shared->name; shared++)
        if (takes_shared(type, shared->name))
            g_ptr_array_add(list, (void *)shared);
}

GPtrArray *mrn_operation_type_list_parameters(const MrnOperationType *type)
{
    GPtrArray *list = g_ptr_array_new();
    if (type->brush)
        add_shared(list, type, mrn_stroke_parameters);
    for (const MrnParameter *own = type->parameters; own && own->name; own++)
        g_ptr_array_add(list, (void *)own);
    if (type->brush || (type->flags & MRN_OPERATION_MASKED))
        add_shared(list, type, mrn_mask_parameters);
    if (mrn_operation_type_can_stay(type))
        g_ptr_array_add(list, (void *)&layer_parameter);
    return list;
}

const MrnOperationType *mrn_operation_type_find(const char *name, GError **error)
{
    for (const MrnOperationType *const *type = mrn_operation_types(); *type; type++)
        if (g_ascii_strcasecmp((*type)->name, name) == 0)
            return *type;
    g_autofree char *shown = g_utf8_make_valid(name, (gssize)strnlen(name, MRN_NAME_SIZE));
    mrn_fail(error, MRN_ERROR_USAGE, _("unknown operation “%s”; “moraine-cli operations” lists them"), shown);
    return NULL;
}

static MrnOperation *allocate(const MrnOperationType *type, GPtrArray *parameters)
{
    MrnOperation *operation = g_malloc0(sizeof *operation + parameters->len * sizeof(MrnValue));
    operation->type = type;
    operation->parameters = parameters;
    return operation;
}

static void reset(MrnOperation *operation, int index)
{
    const MrnParameter *parameter = operation->parameters->pdata[index];
    g_autoptr(GError) error = NULL;
    mrn_value_clear(&operation->values[index]);
    if (parameter->fallback)
        mrn_value_parse(&operation->values[index], parameter, parameter->fallback, &error);
    g_assert_no_error(error);
}

MrnOperation *mrn_operation_new(const MrnOperationType *type)
{
    MrnOperation *operation = allocate(type, mrn_operation_type_list_parameters(type));
    for (guint index = 0; index < operation->parameters->len; index++)
        reset(operation, (int)index);
    return operation;
}

MrnOperation *mrn_operation_new_named(const char *name)
{
    const MrnOperationType *type = mrn_operation_type_find(name, NULL);
    g_assert(type);
    return mrn_operation_new(type);
}

MrnOperation *mrn_operation_copy(const MrnOperation *operation)
{
    MrnOperation *copy = allocate(operation->type, g_ptr_array_ref(operation->parameters));
    for (guint index = 0; index < operation->parameters->len; index++)
        copy->values[index] = mrn_value_copy(&operation->values[index]);
    copy->area = operation->area;
    for (int index = 0; index < MRN_MAX_HEIGHTMAPS; index++)
        copy->heightmaps[index] = mrn_heightmap_copy(&operation->heightmaps[index]);
    return copy;
}

void mrn_operation_free(MrnOperation *operation)
{
    if (!operation)
        return;
    for (guint index = 0; index < operation->parameters->len; index++)
        mrn_value_clear(&operation->values[index]);
    for (int index = 0; index < MRN_MAX_HEIGHTMAPS; index++)
        mrn_heightmap_clear(&operation->heightmaps[index]);
    g_ptr_array_unref(operation->parameters);
    g_free(operation);
}

const MrnOperationType *mrn_operation_get_type(const MrnOperation *operation)
{
    return operation->type;
}

const MrnParameter *mrn_operation_get_parameter(const MrnOperation *operation, int index)
{
    return (guint)index < operation->parameters->len ? operation->parameters->pdata[index] : NULL;
}

static int find_index(const MrnOperation *operation, const char *name)
{
    const MrnParameter *parameter = NULL;
    for (int index = 0; (parameter = mrn_operation_get_parameter(operation, index)); index++)
        if (g_ascii_strcasecmp(parameter->name, name) == 0)
            return index;
    return -1;
}

const MrnParameter *mrn_operation_find_parameter(const MrnOperation *operation, const char *name)
{
    return mrn_operation_get_parameter(operation, find_index(operation, name));
}

const MrnParameter *mrn_operation_find_role(const MrnOperation *operation, MrnParameterRole role)
{
    const MrnParameter *parameter = NULL;
    for (int index = 0; (parameter = mrn_operation_get_parameter(operation, index)); index++)
        if (parameter->role == role)
            break;
    return parameter;
}

bool mrn_operation_set(MrnOperation *operation, const char *name, const char *text, GError **error)
{
    int index = find_index(operation, name);
    if (index < 0) {
        g_autofree char *shown = g_utf8_make_valid(name, (gssize)strnlen(name, MRN_NAME_SIZE));
        return mrn_fail(error, MRN_ERROR_USAGE, _("unknown parameter “%s”"), shown);
    }
    const MrnParameter *parameter = operation->parameters->pdata[index];
    if (parameter->type == MRN_TYPE_FILE && g_strcmp0(text, operation->values[index].text) != 0)
        mrn_heightmap_clear(mrn_operation_get_heightmap(operation, parameter));
    if (text)
        return mrn_value_parse(&operation->values[index], parameter, text, error);
    reset(operation, index);
    return true;
}

bool mrn_operation_set_number(MrnOperation *operation, const char *name, double number, GError **error)
{
    return mrn_operation_set(operation, name, mrn_number_text(number).text, error);
}

bool mrn_operation_has(const MrnOperation *operation, const char *name)
{
    int index = find_index(operation, name);
    return index >= 0 && operation->values[index].text;
}

const MrnValue *mrn_operation_get(const MrnOperation *operation, const char *name)
{
    int index = find_index(operation, name);
    g_assert(index >= 0);
    return &operation->values[index];
}

double mrn_operation_get_number(const MrnOperation *operation, const char *name)
{
    const MrnValue *value = mrn_operation_get(operation, name);
    g_assert(value->count > 0);
    return value->numbers[0];
}

double mrn_operation_get_number_or(const MrnOperation *operation, const char *name, double otherwise)
{
    return mrn_operation_has(operation, name) ? mrn_operation_get_number(operation, name) : otherwise;
}

int mrn_operation_get_int(const MrnOperation *operation, const char *name)
{
    return (int)(int64_t)mrn_operation_get_number(operation, name);
}

const char *mrn_operation_get_text(const MrnOperation *operation, const char *name)
{
    return mrn_operation_get(operation, name)->text;
}

bool mrn_operation_get_material(const MrnOperation *operation, const char *name, const MrnTerrain *terrain,
                                int *index, GError **error)
{
    const char *text = mrn_operation_get_text(operation, name);
    guint64 number = 0;
    if (g_ascii_string_to_unsigned(text, 10, 1, terrain->n_materials, &number, NULL)) {
        *index = (int)number - 1;
        return true;
    }
    /* An exact name wins over one in another letter case. */
    int found = -1;
    for (int each = terrain->n_materials - 1; each >= 0; each--) {
        const char *own = terrain->materials[each].name;
        if (g_str_equal(own, text) || (found < 0 && g_ascii_strcasecmp(own, text) == 0))
            found = each;
    }
    if (found < 0)
        return mrn_fail(error, MRN_ERROR_INVALID, _("there is no material “%s”; they run from 1 to %d"), text,
                        terrain->n_materials);
    *index = found;
    return true;
}

MrnRect mrn_operation_get_area(const MrnOperation *operation, const MrnTerrain *terrain)
{
    return mrn_rect_is_empty(operation->area) ? mrn_terrain_bounds(terrain) : operation->area;
}

void mrn_operation_set_area(MrnOperation *operation, MrnRect area)
{
    operation->area = area;
}

MrnHeightmap *mrn_operation_get_heightmap(const MrnOperation *operation, const MrnParameter *file)
{
    int count = 0;
    for (guint index = 0; operation->parameters->pdata[index] != file; index++)
        count += ((const MrnParameter *)operation->parameters->pdata[index])->type == MRN_TYPE_FILE;
    g_assert(count < MRN_MAX_HEIGHTMAPS);
    return (MrnHeightmap *)&operation->heightmaps[count];
}

bool mrn_operation_check_complete(const MrnOperation *operation, GError **error)
{
    const MrnParameter *parameter = NULL;
    for (int index = 0; (parameter = mrn_operation_get_parameter(operation, index)); index++)
        if (!parameter->optional && !operation->values[index].text)
            return mrn_fail(error, MRN_ERROR_USAGE, _("the parameter “%s” is missing"), parameter->name);
    return true;
}

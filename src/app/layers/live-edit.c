#include "app/layers/live-edit.h"

#include "app/controls/parameter-controls.h"
#include "app/controls/slider-field.h"
#include "base/number.h"
#include "ops/layers/named-layer.h"
#include "ops/live/recipe.h"
#include "terrain/layers/layers.h"

/* The radius that a stamp starts with, and the most that a placed heightmap does, in the terrain's shorter
 * sides: its handles must lie on the ground. */
#define STAMP_RADIUS 0.15
#define LARGEST_RADIUS 0.3

char *mrn_live_edit_dup_name(MrnToolbox *toolbox, const MrnOperation *operation)
{
    const MrnTerrain *terrain = mrn_session_get_terrain(toolbox->session);
    const char *label = _(mrn_operation_get_type(operation)->label);
    return mrn_layers_find(terrain, label) < 0 ? g_strdup(label) : mrn_named_layer_dup_unused(terrain, label);
}

static bool makes_ground(const MrnOperation *operation)
{
    return mrn_operation_get_type(operation)->group == MRN_GROUP_GENERATE;
}

bool mrn_live_edit_covers(const MrnLayer *layer, int x, int y)
{
    g_autoptr(MrnOperation) operation = mrn_live_edit_dup_operation(layer);
    return operation && !layer->frozen && layer->recipe.blend != MRN_BLEND_ADD && makes_ground(operation) &&
           mrn_grid_get_float(layer->cache.result[MRN_FORM_HEIGHTS], x, y) !=
               mrn_grid_get_float(layer->cache.input[MRN_FORM_HEIGHTS], x, y);
}

void mrn_live_edit_commit(MrnToolbox *toolbox, const MrnOperation *operation, MrnTerrain *result)
{
    const MrnTerrain *terrain = mrn_session_get_terrain(toolbox->session);
    g_autofree char *name = makes_ground(operation) ? mrn_named_layer_dup_unused(terrain, _("Layer")) : NULL;
    mrn_session_commit(toolbox->session, operation, result);
    if (name)
        mrn_session_run_named(toolbox->session, "layer-add", "name", name, NULL);
    mrn_toolbox_mark_layer(toolbox, mrn_operation_get_text(operation, "layer"));
}

MrnOperation *mrn_live_edit_dup_operation(const MrnLayer *layer)
{
    MrnOperation *operation = layer->kind == MRN_LAYER_LIVE ? mrn_recipe_dup_operation(layer, NULL) : NULL;
    if (operation)
        mrn_operation_set(operation, "layer", layer->name, NULL);
    return operation;
}

const MrnParameter *mrn_live_edit_get_position(const MrnOperation *operation)
{
    for (int index = 0;; index++) {
        const MrnParameter *parameter = mrn_operation_get_parameter(operation, index);
        if (parameter->type == MRN_TYPE_POINT || parameter->type == MRN_TYPE_PATH)
            return parameter;
    }
}

/* Reading a file may take long. */
typedef struct {
    MrnToolbox *toolbox;
    MrnOperation *operation;
    MrnTerrain *terrain;
} Adding;

static void free_adding(void *data)
{
    Adding *adding = data;
    g_object_unref(adding->toolbox);
    mrn_operation_free(adding->operation);
    mrn_terrain_free(adding->terrain);
    g_free(adding);
}

static void set_rounded(MrnOperation *operation, const char *name, double number)
{
    mrn_operation_set_number(operation, name, mrn_round_for_showing(number), NULL);
}

static double get_shorter_side(const MrnTerrain *terrain)
{
    return MIN(mrn_terrain_extent_x(terrain), mrn_terrain_extent_y(terrain));
}

/* A real place may be far larger than the terrain, and lie far above it. */
static bool fit_file(void *data, MrnProgress *progress, GError **error)
{
    const Adding *adding = data;
    MrnOperation *operation = adding->operation;
    if (!mrn_operation_get_type(operation)->anchor(operation, adding->terrain, error))
        return false;
    const double *at = mrn_operation_get(operation, "at")->numbers;
    double radius = mrn_operation_get_number(operation, "radius");
    double factor = MIN(LARGEST_RADIUS * get_shorter_side(adding->terrain) / radius, 1.0);
    set_rounded(operation, "base", mrn_terrain_height_at(adding->terrain, at[0], at[1]));
    if (factor < 1.0) {
        set_rounded(operation, "radius", factor * radius);
        set_rounded(operation, "amount", factor * mrn_operation_get_number(operation, "amount"));
    }
    return true;
}

static void add_named(MrnToolbox *toolbox, MrnOperation *operation, const char *stem)
{
    const MrnTerrain *terrain = mrn_session_get_terrain(toolbox->session);
    g_autofree char *name =
        stem ? mrn_named_layer_dup_unused(terrain, stem) : mrn_live_edit_dup_name(toolbox, operation);
    mrn_operation_set(operation, "layer", name, NULL);
    mrn_live_edit_commit(toolbox, operation, NULL);
}

static void add_file(void *data, const GError *error)
{
    const Adding *adding = data;
    g_autofree char *stem = g_filename_display_basename(mrn_operation_get_text(adding->operation, "file"));
    stem[strcspn(stem + 1, ".\n\r\t") + 1] = '\0';
    if (!error)
        add_named(adding->toolbox, adding->operation, stem);
    else if (!g_error_matches(error, MRN_ERROR, MRN_ERROR_CANCELLED))
        mrn_session_say(adding->toolbox->session, "%s", error->message);
}

void mrn_live_edit_add(MrnToolbox *toolbox, const MrnOperationType *type, const char *file)
{
    static const MrnJobType job = {.work = fit_file, .done = add_file, .free = free_adding};
    const MrnTerrain *terrain = mrn_session_get_terrain(toolbox->session);
    g_autoptr(MrnOperation) operation = mrn_operation_new(type);
    mrn_operation_fill_for_terrain(operation, terrain, false);
    if (file) {
        mrn_operation_set(operation, "file", file, NULL);
        Adding adding = {g_object_ref(toolbox), g_steal_pointer(&operation), mrn_terrain_copy(terrain)};
        mrn_session_start_job(toolbox->session, &job, _("Opening"), g_memdup2(&adding, sizeof adding));
        return;
    }
    if (type->brush) {
        g_autofree char *middle =
            mrn_numbers_dup_pair(mrn_terrain_extent_x(terrain) / 2, ',', mrn_terrain_extent_y(terrain) / 2);
        mrn_operation_set(operation, "path", middle, NULL);
        set_rounded(operation, "radius", STAMP_RADIUS * get_shorter_side(terrain));
        set_rounded(operation, "amount", 0.7 * STAMP_RADIUS * get_shorter_side(terrain));
        mrn_operation_set(operation, "hardness", "0.8", NULL);
    }
    add_named(toolbox, operation, NULL);
}

#include "app/tools/toolbox.h"

#include "app/controls/parameter-controls.h"
#include "app/controls/slider-field.h"
#include "base/number.h"
#include "terrain/layers/coat.h"
#include "terrain/layers/layers.h"

#include <math.h>

G_DEFINE_FINAL_TYPE(MrnToolbox, mrn_toolbox, G_TYPE_OBJECT)

void mrn_toolbox_changed(MrnToolbox *self)
{
    g_signal_emit_by_name(self, "changed");
}

/* Where the material that was at `index` is now, or -1 if it has been removed. */
static int find_moved_material(const MrnToolbox *self, int index, const MrnTerrain *terrain)
{
    if (index >= self->n_materials)
        return index < terrain->n_materials ? index : -1;
    /* From its old place on, in case two have one name. */
    for (int step = 0; step < terrain->n_materials; step++)
        if (g_str_equal(terrain->materials[(index + step) % terrain->n_materials].name,
                        self->material_names[index]))
            return (index + step) % terrain->n_materials;
    bool renamed = terrain->n_materials >= self->n_materials;
    return renamed ? index : -1;
}

/* Tools hold materials by their numbers, which change when materials are moved or removed. */
static void follow_material(const MrnToolbox *self, MrnOperation *operation, const char *name,
                            const MrnTerrain *terrain)
{
    if (!mrn_operation_has(operation, name))
        return;
    guint64 number = 0;
    int index = -1;
    if (g_ascii_string_to_unsigned(mrn_operation_get_text(operation, name), 10, 1, MRN_MAX_MATERIALS, &number,
                                   NULL))
        index = find_moved_material(self, (int)number - 1, terrain);
    else
        mrn_operation_get_material(operation, name, terrain, &index, NULL);
    mrn_operation_set(operation, name, index < 0 ? NULL : mrn_number_text(index + 1).text, NULL);
}

static void take_spline_settings(MrnToolbox *self, const MrnLayer *layer)
{
    MrnOperation *operation = self->operations[mrn_tool_find(mrn_layer_kind_name(layer->kind))];
    self->point = MIN(self->point, layer->spline.n_points - 1);
    mrn_operation_set_number(operation, "width", layer->spline.points[self->point].width, NULL);
    mrn_operation_set_number(operation, "falloff", layer->spline.falloff, NULL);
    mrn_operation_set_number(operation, "depth", layer->spline.depth, NULL);
    mrn_operation_set(operation, "follow", mrn_layer_follows(layer) ? "true" : "false", NULL);
    mrn_operation_set(operation, "material", NULL, NULL);
    if (layer->spline.material > 0)
        mrn_operation_set_number(operation, "material", layer->spline.material, NULL);
}

static void forget_route(MrnToolbox *self)
{
    g_clear_pointer(&self->route.key, g_free);
    g_clear_pointer(&self->route.name, g_free);
}

/* After any other step, or an undo, a route can no longer be replaced. */
static void follow_route(MrnToolbox *self)
{
    uint64_t revision = mrn_session_get_save_point(self->session).revision;
    if (!self->route.is_awaited && revision != self->route.revision)
        forget_route(self);
    self->route.is_awaited = false;
    self->route.revision = revision;
}

static void follow_terrain(MrnToolbox *self)
{
    if (mrn_session_is_editing(self->session))
        return;
    const MrnTerrain *terrain = mrn_session_get_terrain(self->session);
    /* Settings in metres start afresh when the terrain's scale is no longer anything like theirs. */
    double extent = mrn_terrain_longer_extent(terrain),
           relief = MAX(terrain->range_max - terrain->range_min, 1e-3);
    bool rescale = !(fabs(log(extent / self->extent)) < 0.5 && fabs(log(relief / self->relief)) < 0.5);
    if (rescale) {
        self->extent = extent;
        self->relief = relief;
    }
    for (int tool = 0; tool < MRN_N_TOOLS; tool++) {
        const MrnParameter *parameter = NULL;
        for (int index = 0; (parameter = mrn_operation_get_parameter(self->operations[tool], index)); index++)
            if (parameter->type == MRN_TYPE_MATERIAL)
                follow_material(self, self->operations[tool], parameter->name, terrain);
        mrn_operation_fill_for_terrain(self->operations[tool], terrain, rescale);
    }
    for (self->n_materials = 0; self->n_materials < terrain->n_materials; self->n_materials++)
        g_strlcpy(self->material_names[self->n_materials], terrain->materials[self->n_materials].name,
                  MRN_NAME_SIZE);

    follow_route(self);
    if (self->marked && mrn_layers_find(terrain, self->marked) < 0)
        g_clear_pointer(&self->marked, g_free);
    const MrnLayer *spline = mrn_toolbox_get_spline(self);
    if (spline)
        take_spline_settings(self, spline);
    else
        g_clear_pointer(&self->spline, g_free);
    mrn_toolbox_changed(self);
}

static void start_afresh(MrnToolbox *self)
{
    g_clear_pointer(&self->marked, g_free);
    forget_route(self);
    g_clear_pointer(&self->spline, g_free);
    for (int tool = 0; tool < MRN_N_TOOLS; tool++) {
        const MrnParameter *source = mrn_operation_find_role(self->operations[tool], MRN_ROLE_SOURCE);
        if (source)
            mrn_operation_set(self->operations[tool], source->name, NULL, NULL);
    }
    self->extent = 0.0;
    self->n_materials = 0;
}

MrnToolbox *mrn_toolbox_new(MrnSession *session)
{
    MrnToolbox *self = g_object_new(MRN_TYPE_TOOLBOX, NULL);
    self->session = g_object_ref(session);
    g_signal_connect_object(session, "opened", G_CALLBACK(start_afresh), self, G_CONNECT_SWAPPED);
    g_signal_connect_object(session, "settled", G_CALLBACK(follow_terrain), self, G_CONNECT_SWAPPED);
    follow_terrain(self);
    mrn_toolbox_set_material(self, 1);
    return self;
}

static void mrn_toolbox_init(MrnToolbox *self)
{
    self->flatten_to_ground = true;
    for (int tool = 0; tool < MRN_N_TOOLS; tool++) {
        g_autofree char *line = g_strjoin(" ", mrn_tools[tool].operation, mrn_tools[tool].settings, NULL);
        self->operations[tool] = mrn_operation_parse(line, NULL);
        mrn_operation_set(self->operations[tool], "build-up", "true", NULL);
        mrn_operation_set(self->operations[tool], "feather", "0.3", NULL);
    }
}

static void mrn_toolbox_finalize(GObject *object)
{
    MrnToolbox *self = MRN_TOOLBOX(object);
    for (int tool = 0; tool < MRN_N_TOOLS; tool++)
        mrn_operation_free(self->operations[tool]);
    forget_route(self);
    g_free(self->spline);
    g_free(self->marked);
    g_object_unref(self->session);
    G_OBJECT_CLASS(mrn_toolbox_parent_class)->finalize(object);
}

static void mrn_toolbox_class_init(MrnToolboxClass *class)
{
    G_OBJECT_CLASS(class)->finalize = mrn_toolbox_finalize;
    g_signal_new("changed", MRN_TYPE_TOOLBOX, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
}

bool mrn_toolbox_holds_brush(const MrnToolbox *self)
{
    return mrn_operation_get_type(mrn_toolbox_get_operation(self))->brush;
}

bool mrn_toolbox_holds_router(const MrnToolbox *self)
{
    return !mrn_operation_find_parameter(mrn_toolbox_get_operation(self), "path");
}

void mrn_toolbox_share_settings(const MrnToolbox *self, MrnOperation *other)
{
    const MrnOperation *held = mrn_toolbox_get_operation(self);
    const MrnParameter *parameter = NULL;
    for (int index = 0; (parameter = mrn_operation_get_parameter(held, index)); index++)
        if (parameter->role == MRN_ROLE_SHARED && mrn_operation_has(held, parameter->name))
            mrn_operation_set(other, parameter->name, mrn_operation_get_text(held, parameter->name), NULL);
}

void mrn_toolbox_choose(MrnToolbox *self, int tool)
{
    self->picking_material = false;
    if (tool != self->tool) {
        for (int other = 0; other < MRN_N_TOOLS; other++)
            mrn_toolbox_share_settings(self, self->operations[other]);
        if (self->spline && mrn_tools[tool].duty == MRN_DUTY_MASKS) {
            g_free(self->marked);
            self->marked = g_strdup(self->spline);
        }
        /* The Road tool takes over the route that was just found. */
        if (!mrn_toolbox_holds_router(self) || tool != mrn_tool_find(mrn_layer_kind_name(MRN_LAYER_ROAD)))
            g_clear_pointer(&self->spline, g_free);
        forget_route(self);
        self->tool = tool;
    }
    mrn_toolbox_changed(self);
}

int mrn_toolbox_get_material(const MrnToolbox *self)
{
    int index = 0;
    mrn_operation_get_material(self->operations[mrn_tool_find_duty(MRN_DUTY_PAINTS)], "material",
                               mrn_session_get_terrain(self->session), &index, NULL);
    return index;
}

void mrn_toolbox_set_material(MrnToolbox *self, int material)
{
    mrn_operation_set_number(self->operations[mrn_tool_find_duty(MRN_DUTY_PAINTS)], "material", material + 1,
                             NULL);
    mrn_toolbox_changed(self);
}

const MrnLayer *mrn_toolbox_get_layer(const MrnToolbox *self)
{
    const MrnTerrain *terrain = mrn_session_get_terrain(self->session);
    const MrnLayer *spline = mrn_toolbox_get_spline(self), *coat = mrn_coat_get_layer(terrain);
    int index = self->marked ? mrn_layers_find(terrain, self->marked) : -1;
    if (spline || (index < 0 && coat))
        return spline ? spline : coat;
    index = index < 0 ? terrain->active_layer : index;
    return index < 0 ? NULL : &terrain->layers[index];
}

void mrn_toolbox_mark_layer(MrnToolbox *self, const char *name)
{
    char *copy = g_strdup(name);
    g_free(self->marked);
    self->marked = copy;
    mrn_toolbox_choose_spline(self, NULL, 0);
}

const MrnLayer *mrn_toolbox_get_spline(const MrnToolbox *self)
{
    const MrnTerrain *terrain = mrn_session_get_terrain(self->session);
    int index = self->spline ? mrn_layers_find(terrain, self->spline) : -1;
    return index >= 0 && terrain->layers[index].spline.n_points > 0 ? &terrain->layers[index] : NULL;
}

void mrn_toolbox_choose_spline(MrnToolbox *self, const char *name, int point)
{
    char *copy = g_strdup(name);
    g_free(self->spline);
    self->spline = copy;
    self->point = point;
    forget_route(self);
    const MrnLayer *layer = mrn_toolbox_get_spline(self);
    if (layer && !mrn_session_is_editing(self->session)) {
        self->tool = mrn_tool_find(mrn_layer_kind_name(layer->kind));
        take_spline_settings(self, layer);
    }
    mrn_toolbox_changed(self);
}

void mrn_toolbox_adopt(MrnToolbox *self, const MrnOperation *operation)
{
    mrn_toolbox_choose(self, mrn_tool_find(mrn_operation_get_type(operation)->name));
    const MrnParameter *parameter = NULL;
    for (int index = 0; (parameter = mrn_operation_get_parameter(operation, index)); index++)
        mrn_operation_set(mrn_toolbox_get_operation(self), parameter->name,
                          mrn_operation_get_text(operation, parameter->name), NULL);
    mrn_operation_fill_for_terrain(mrn_toolbox_get_operation(self), mrn_session_get_terrain(self->session),
                                   false);
    follow_terrain(self);
}

void mrn_toolbox_scale_radius(MrnToolbox *self, double factor)
{
    if (!mrn_toolbox_holds_brush(self))
        return;
    MrnOperation *operation = mrn_toolbox_get_operation(self);
    const MrnTerrain *terrain = mrn_session_get_terrain(self->session);
    double radius = mrn_operation_get_number(operation, "radius") * factor;
    radius = CLAMP(radius, MIN(terrain->spacing_x, terrain->spacing_y), mrn_terrain_longer_extent(terrain));
    mrn_operation_set_number(operation, "radius", mrn_round_for_showing(radius), NULL);
    mrn_toolbox_changed(self);
}

void mrn_toolbox_turn(MrnToolbox *self, double degrees)
{
    if (!mrn_toolbox_holds_brush(self))
        return;
    MrnOperation *operation = mrn_toolbox_get_operation(self);
    mrn_operation_set_number(operation, "angle",
                             remainder(mrn_operation_get_number(operation, "angle") + degrees, 360.0), NULL);
    mrn_toolbox_changed(self);
}

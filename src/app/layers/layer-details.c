#include "app/layers/layer-details.h"

#include "app/controls/parameter-controls.h"
#include "app/layers/live-edit.h"
#include "terrain/layers/layers.h"

struct _MrnLayerDetails {
    GtkBox parent;
    MrnToolbox *toolbox;
    char shown[MRN_NAME_SIZE]; /* the layer's name; empty for the ground */
    MrnOperation *settings;    /* a layer-set with its values */
    MrnOperation *operation;   /* of the last live layer or network on show, or NULL */

    GtkEditable *name;
    GtkWidget *live_box;
    GtkLabel *masks_title;
    MrnParameterControls *setting_controls, *controls, *masks;
};

G_DEFINE_FINAL_TYPE(MrnLayerDetails, mrn_layer_details, GTK_TYPE_BOX)

/* Takes the operation. */
static void show_operation(MrnLayerDetails *self, MrnOperation *operation, MrnLayerKind kind,
                           const MrnTerrain *terrain)
{
    G_GNUC_UNUSED g_autoptr(MrnOperation) earlier = self->operation;
    const MrnOperationType *type = mrn_operation_get_type(operation);
    self->operation = operation;
    mrn_operation_fill_for_terrain(operation, terrain, false);
    const char *names = kind == MRN_LAYER_ROAD               ? "width! falloff! material follow"
                        : kind == MRN_LAYER_RIVER            ? "width! falloff! depth! material follow"
                        : type->brush                        ? mrn_tools[mrn_tool_find(type->name)].controls
                        : type->flags & MRN_OPERATION_PLACED ? "radius! amount! base! angle fade flip file"
                                                             : "*";
    mrn_parameter_controls_bind(self->controls, operation, terrain, names);
    mrn_parameter_controls_bind(self->masks, operation, terrain, "masks");
    MrnMask mask = {0};
    mrn_operation_get_mask(operation, terrain, &mask, NULL);
    gtk_label_set_label(self->masks_title, mrn_mask_is_open(&mask) ? _("Masks") : _("Masks (on)"));
    gtk_widget_set_visible(gtk_widget_get_ancestor(GTK_WIDGET(self->masks_title), GTK_TYPE_EXPANDER),
                           type->brush || (type->flags & MRN_OPERATION_MASKED));
}

/* The spline-set that leaves a network as it is. */
static MrnOperation *new_network_change(const MrnLayer *layer)
{
    MrnOperation *operation = mrn_operation_new_named("spline-set");
    mrn_operation_set(operation, "name", layer->name, NULL);
    mrn_operation_set_number(operation, "width", layer->spline.network.width, NULL);
    mrn_operation_set_number(operation, "falloff", layer->spline.falloff, NULL);
    mrn_operation_set_number(operation, "depth", layer->spline.depth, NULL);
    mrn_operation_set(operation, "follow", mrn_layer_follows(layer) ? "true" : "false", NULL);
    if (layer->spline.material > 0)
        mrn_operation_set_number(operation, "material", layer->spline.material, NULL);
    return operation;
}

static void refresh(MrnLayerDetails *self)
{
    const MrnTerrain *terrain = mrn_session_get_terrain(self->toolbox->session);
    const MrnLayer *layer = mrn_toolbox_get_layer(self->toolbox);
    bool is_same = g_str_equal(layer ? layer->name : "", self->shown);
    /* The controls are ahead of the terrain. */
    if (is_same && mrn_session_is_editing(self->toolbox->session))
        return;
    g_strlcpy(self->shown, layer ? layer->name : "", sizeof self->shown);
    if (!is_same || !gtk_widget_get_focus_child(GTK_WIDGET(self->name)))
        gtk_editable_set_text(self->name, self->shown);
    gtk_widget_set_visible(GTK_WIDGET(self), layer != NULL);
    if (!layer)
        return;
    mrn_operation_set_number(self->settings, "opacity", layer->opacity, NULL);
    mrn_operation_set(self->settings, "blend", mrn_blend_name(layer->recipe.blend), NULL);
    mrn_operation_set(self->settings, "frozen", layer->frozen ? "true" : "false", NULL);
    mrn_parameter_controls_bind(self->setting_controls, self->settings, terrain,
                                layer->kind == MRN_LAYER_LIVE ? "opacity! blend frozen" : "opacity!");
    MrnOperation *operation =
        mrn_layer_is_network(layer) ? new_network_change(layer) : mrn_live_edit_dup_operation(layer);
    gtk_widget_set_visible(self->live_box, operation != NULL);
    gtk_widget_set_sensitive(self->live_box, !layer->locked && !layer->frozen);
    if (operation)
        show_operation(self, operation, layer->kind, terrain);
}

static void rename_layer(MrnLayerDetails *self)
{
    g_autofree char *name = g_strstrip(g_strdup(gtk_editable_get_text(self->name)));
    if (!*self->shown || !*name || g_str_equal(name, self->shown))
        return;
    MrnToolbox *toolbox = self->toolbox;
    mrn_session_run_named(toolbox->session, "layer-set", "name", self->shown, "rename", name, NULL);
    /* That is refused, and the marks must not go over to the other layer. */
    if (mrn_layers_find(mrn_session_get_terrain(toolbox->session), name) >= 0)
        return;
    char **names[] = {&toolbox->spline, &toolbox->marked};
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
        if (g_strcmp0(*names[i], self->shown) == 0) {
            g_free(*names[i]);
            *names[i] = g_strdup(name);
        }
    }
    g_strlcpy(self->shown, name, sizeof self->shown);
}

/* One drag of a slider is one step. */
static void adjust(MrnLayerDetails *self, const MrnOperation *operation, const char *parameter)
{
    g_autofree char *key = g_strdup_printf("%s of %s", parameter, self->shown);
    MrnParameterType type = mrn_operation_find_parameter(operation, parameter)->type;
    bool is_click =
        type == MRN_TYPE_BOOLEAN || type == MRN_TYPE_SEED || type == MRN_TYPE_FILE || type == MRN_TYPE_CHOICE;
    mrn_session_adjust(self->toolbox->session, operation, is_click ? NULL : key);
}

static void take_setting(MrnLayerDetails *self, const char *parameter)
{
    g_autoptr(MrnOperation) operation = mrn_operation_new_named("layer-set");
    mrn_operation_set(operation, "name", self->shown, NULL);
    mrn_operation_set(operation, parameter, mrn_operation_get_text(self->settings, parameter), NULL);
    adjust(self, operation, parameter);
}

static void take_parameter(MrnLayerDetails *self, const char *parameter)
{
    g_autoptr(MrnOperation) operation = mrn_operation_copy(self->operation);
    bool is_live = mrn_operation_type_can_stay(mrn_operation_get_type(operation));
    mrn_operation_set(operation, is_live ? "layer" : "name", self->shown, NULL);
    if (!is_live && !mrn_operation_has(operation, "material"))
        mrn_operation_set(operation, "material", "0", NULL);
    adjust(self, operation, parameter);
}

void mrn_layer_details_connect(MrnLayerDetails *self, MrnToolbox *toolbox)
{
    self->toolbox = toolbox;
    g_signal_connect_object(toolbox, "changed", G_CALLBACK(refresh), self, G_CONNECT_SWAPPED);
}

static void mrn_layer_details_init(MrnLayerDetails *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    self->settings = mrn_operation_new_named("layer-set");
}

static void mrn_layer_details_finalize(GObject *object)
{
    MrnLayerDetails *self = MRN_LAYER_DETAILS(object);
    mrn_operation_free(self->settings);
    mrn_operation_free(self->operation);
    G_OBJECT_CLASS(mrn_layer_details_parent_class)->finalize(object);
}

static void mrn_layer_details_class_init(MrnLayerDetailsClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->finalize = mrn_layer_details_finalize;
    g_type_ensure(MRN_TYPE_PARAMETER_CONTROLS);
    gtk_widget_class_set_template_from_resource(widget_class, "/org/moraine/Moraine/ui/layer-details.ui");
    gtk_widget_class_bind_template_child(widget_class, MrnLayerDetails, name);
    gtk_widget_class_bind_template_child(widget_class, MrnLayerDetails, live_box);
    gtk_widget_class_bind_template_child(widget_class, MrnLayerDetails, masks_title);
    gtk_widget_class_bind_template_child(widget_class, MrnLayerDetails, setting_controls);
    gtk_widget_class_bind_template_child(widget_class, MrnLayerDetails, controls);
    gtk_widget_class_bind_template_child(widget_class, MrnLayerDetails, masks);
    gtk_widget_class_bind_template_callback(widget_class, rename_layer);
    gtk_widget_class_bind_template_callback(widget_class, take_setting);
    gtk_widget_class_bind_template_callback(widget_class, take_parameter);
}

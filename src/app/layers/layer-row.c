#include "app/layers/layer-row.h"

#include "app/layers/layer-thumbnail.h"
#include "app/layers/live-edit.h"
#include "terrain/layers/cache.h"

struct _MrnLayerRow {
    GtkListBoxRow parent;
    MrnSession *session;
    bool visible, locked;
    MrnLayerThumbnail *thumbnail, *mask;
    GtkLabel *name, *about;
    GtkImage *state;
    GtkWidget *eye, *lock;
};

G_DEFINE_FINAL_TYPE(MrnLayerRow, mrn_layer_row, GTK_TYPE_LIST_BOX_ROW)

static void toggle(MrnLayerRow *self, GtkWidget *button)
{
    bool is_eye = button == self->eye, was_on = is_eye ? self->visible : self->locked;
    mrn_session_run_named(self->session, "layer-set", "name", gtk_label_get_label(self->name),
                          is_eye ? "visible" : "locked", was_on ? "false" : "true", NULL);
}

static void show_switch(GtkWidget *button, const char *icon, const char *label, bool usual)
{
    gtk_button_set_icon_name(GTK_BUTTON(button), icon);
    gtk_widget_set_tooltip_text(button, label);
    gtk_accessible_update_property(GTK_ACCESSIBLE(button), GTK_ACCESSIBLE_PROPERTY_LABEL, label, -1);
    gtk_widget_set_opacity(button, usual ? 0.55 : 1.0);
}

static char *dup_about(const MrnLayer *layer)
{
    static const char *const kinds[MRN_N_LAYER_KINDS] = {N_("Sculpt Layer"), N_("Road"), N_("River"),
                                                         N_("Paint Layer"), N_("Live layer")};
    g_autoptr(MrnOperation) operation = mrn_live_edit_dup_operation(layer);
    const char *label = operation ? _(mrn_operation_get_type(operation)->label) : layer->name;
    GString *about = g_string_new(g_str_has_prefix(layer->name, label) ? _(kinds[layer->kind]) : label);
    if (layer->solo)
        g_string_assign(about, _("Solo"));
    if (layer->opacity < 1.0f)
        g_string_append_printf(about, " · %.0f %%", 100.0 * layer->opacity);
    return g_string_free(about, FALSE);
}

typedef struct {
    const char *icon, *label;
} RowState;

static RowState find_state(MrnLayerRow *self, const MrnTerrain *terrain, int index)
{
    const MrnLayer *layer = index == MRN_GROUND_LAYER ? NULL : &terrain->layers[index];
    int stale = mrn_layers_find_stale(terrain);
    if (layer && layer->id == mrn_session_get_failed_layer(self->session))
        return (RowState){"dialog-warning-symbolic", _("It cannot be worked out")};
    if (layer && layer->frozen)
        return (RowState){"weather-snow-symbolic", _("Frozen")};
    if (layer && mrn_session_is_evaluating(self->session) && index >= stale &&
        (index == stale || (layer->kind == MRN_LAYER_LIVE && mrn_layer_is_shown(layer))))
        return (RowState){"view-refresh-symbolic", _("Working out…")};
    if (layer && layer->id == terrain->paint_layer)
        return (RowState){"moraine-paint-symbolic", _("Paint goes here")};
    if (index == terrain->active_layer && terrain->n_layers > 0)
        return (RowState){"document-edit-symbolic", _("Sculpting goes here")};
    return (RowState){0};
}

void mrn_layer_row_show(MrnLayerRow *self, int index)
{
    const MrnTerrain *terrain = mrn_session_get_terrain(self->session);
    const MrnLayer *layer = index == MRN_GROUND_LAYER ? NULL : &terrain->layers[index];
    bool is_masked = layer && mrn_grid_has_tiles(layer->mask, mrn_terrain_bounds(terrain));
    self->visible = !layer || layer->visible;
    self->locked = layer && layer->locked;
    mrn_layer_thumbnail_show(self->thumbnail, terrain, index);
    gtk_widget_set_visible(GTK_WIDGET(self->mask), is_masked);
    if (is_masked)
        mrn_layer_thumbnail_show_mask(self->mask, terrain, index);

    RowState state = find_state(self, terrain, index);
    g_autofree char *about = layer ? dup_about(layer) : NULL;
    gtk_label_set_label(self->name, layer ? layer->name : _("Ground"));
    gtk_label_set_label(self->about, about ? about : "");
    gtk_widget_set_visible(GTK_WIDGET(self->about), about != NULL);
    gtk_image_set_from_icon_name(self->state, state.icon);
    gtk_widget_set_tooltip_text(GTK_WIDGET(self->state), state.label);
    gtk_accessible_update_property(GTK_ACCESSIBLE(self), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                   gtk_label_get_label(self->name), GTK_ACCESSIBLE_PROPERTY_DESCRIPTION,
                                   state.label ? state.label : "", -1);
    gtk_widget_set_opacity(GTK_WIDGET(self->name), self->visible ? 1.0 : 0.5);
    gtk_widget_set_opacity(GTK_WIDGET(self->thumbnail), self->visible ? 1.0 : 0.4);
    gtk_widget_set_visible(self->eye, layer != NULL);
    gtk_widget_set_visible(self->lock, layer != NULL);
    show_switch(self->eye, self->visible ? "view-reveal-symbolic" : "view-conceal-symbolic",
                self->visible ? _("Hide") : _("Show"), self->visible);
    show_switch(self->lock, self->locked ? "changes-prevent-symbolic" : "changes-allow-symbolic",
                self->locked ? _("Unlock") : _("Lock"), !self->locked);
}

MrnLayerRow *mrn_layer_row_new(MrnSession *session)
{
    MrnLayerRow *self = g_object_new(MRN_TYPE_LAYER_ROW, NULL);
    self->session = session;
    return self;
}

static void mrn_layer_row_init(MrnLayerRow *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}

static void mrn_layer_row_class_init(MrnLayerRowClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    g_type_ensure(MRN_TYPE_LAYER_THUMBNAIL);
    gtk_widget_class_set_template_from_resource(widget_class, "/org/moraine/Moraine/ui/layer-row.ui");
    gtk_widget_class_bind_template_child(widget_class, MrnLayerRow, thumbnail);
    gtk_widget_class_bind_template_child(widget_class, MrnLayerRow, mask);
    gtk_widget_class_bind_template_child(widget_class, MrnLayerRow, about);
    gtk_widget_class_bind_template_child(widget_class, MrnLayerRow, state);
    gtk_widget_class_bind_template_child(widget_class, MrnLayerRow, name);
    gtk_widget_class_bind_template_child(widget_class, MrnLayerRow, eye);
    gtk_widget_class_bind_template_child(widget_class, MrnLayerRow, lock);
    gtk_widget_class_bind_template_callback(widget_class, toggle);
}

#include "app/layers/layer-row.h"

#include "app/tools/tool.h"

struct _MrnLayerRow {
    GtkListBoxRow parent;
    MrnSession *session;
    bool visible, locked;
    GtkImage *icon;
    GtkLabel *name;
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

void mrn_layer_row_show(MrnLayerRow *self, const MrnLayer *layer)
{
    g_autofree char *icon =
        mrn_tool_dup_icon_name(!layer                            ? "ground"
                               : layer->kind == MRN_LAYER_SCULPT ? "layer"
                                                                 : mrn_layer_kind_name(layer->kind));
    self->visible = !layer || layer->visible;
    self->locked = layer && layer->locked;
    gtk_image_set_from_icon_name(self->icon, icon);
    gtk_label_set_label(self->name, layer ? layer->name : _("Ground"));
    gtk_accessible_update_property(GTK_ACCESSIBLE(self), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                   gtk_label_get_label(self->name), -1);
    gtk_widget_set_opacity(GTK_WIDGET(self->name), self->visible ? 1.0 : 0.5);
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
    gtk_widget_class_set_template_from_resource(widget_class, "/org/moraine/Moraine/ui/layer-row.ui");
    gtk_widget_class_bind_template_child(widget_class, MrnLayerRow, icon);
    gtk_widget_class_bind_template_child(widget_class, MrnLayerRow, name);
    gtk_widget_class_bind_template_child(widget_class, MrnLayerRow, eye);
    gtk_widget_class_bind_template_child(widget_class, MrnLayerRow, lock);
    gtk_widget_class_bind_template_callback(widget_class, toggle);
}

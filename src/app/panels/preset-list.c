#include "app/panels/preset-list.h"

#include "app/tools/presets.h"

struct _MrnPresetList {
    GtkBox parent;
    MrnToolbox *toolbox;
    GtkListBox *list;
    GtkEditable *entry;
};

G_DEFINE_FINAL_TYPE(MrnPresetList, mrn_preset_list, GTK_TYPE_BOX)

static void refresh(MrnPresetList *self);

static void store(MrnPresetList *self, const char *name, const MrnOperation *operation)
{
    g_autoptr(GError) error = NULL;
    if (!mrn_presets_store(name, operation, &error))
        mrn_session_say(self->toolbox->session, "%s", error->message);
    refresh(self);
}

static void save(MrnPresetList *self)
{
    const MrnOperation *operation = mrn_toolbox_get_operation(self->toolbox);
    g_autofree char *name = g_strstrip(g_strdup(gtk_editable_get_text(self->entry)));
    store(self, *name ? name : _(mrn_operation_get_type(operation)->label), operation);
    gtk_editable_set_text(self->entry, "");
}

static void remove_preset(MrnPresetList *self, GtkWidget *button)
{
    store(self, gtk_label_get_label(GTK_LABEL(gtk_widget_get_prev_sibling(button))), NULL);
}

static void use(MrnPresetList *self, GtkListBoxRow *row)
{
    GtkWidget *label = gtk_widget_get_first_child(gtk_list_box_row_get_child(row));
    g_autoptr(GError) error = NULL;
    g_autoptr(MrnOperation) operation = mrn_presets_load(gtk_label_get_label(GTK_LABEL(label)), &error);
    gtk_popover_popdown(GTK_POPOVER(gtk_widget_get_ancestor(GTK_WIDGET(self), GTK_TYPE_POPOVER)));
    if (operation)
        mrn_toolbox_adopt(self->toolbox, operation);
    else
        mrn_session_say(self->toolbox->session, "%s", error->message);
}

static void refresh(MrnPresetList *self)
{
    for (GtkListBoxRow *row = NULL; (row = gtk_list_box_get_row_at_index(self->list, 0));)
        gtk_list_box_remove(self->list, GTK_WIDGET(row));
    g_auto(GStrv) names = mrn_presets_dup_names();
    for (char **name = names; *name; name++) {
        g_autofree char *valid = g_utf8_make_valid(*name, -1);
        GtkWidget *box = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 6);
        GtkWidget *button = g_object_new(GTK_TYPE_BUTTON, "icon-name", "user-trash-symbolic", "has-frame",
                                         FALSE, "tooltip-text", _("Remove"), NULL);
        gtk_accessible_update_property(GTK_ACCESSIBLE(button), GTK_ACCESSIBLE_PROPERTY_LABEL, _("Remove"),
                                       -1);
        g_signal_connect_swapped(button, "clicked", G_CALLBACK(remove_preset), self);
        gtk_box_append(GTK_BOX(box), g_object_new(GTK_TYPE_LABEL, "label", valid, "xalign", 0.0, "hexpand",
                                                  TRUE, "ellipsize", PANGO_ELLIPSIZE_END, NULL));
        gtk_box_append(GTK_BOX(box), button);
        gtk_list_box_append(self->list, box);
    }
}

void mrn_preset_list_connect(MrnPresetList *self, MrnToolbox *toolbox)
{
    self->toolbox = toolbox;
}

static void mrn_preset_list_init(MrnPresetList *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    g_signal_connect(self, "map", G_CALLBACK(refresh), NULL);
}

static void mrn_preset_list_class_init(MrnPresetListClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    gtk_widget_class_set_template_from_resource(widget_class, "/org/moraine/Moraine/ui/preset-list.ui");
    gtk_widget_class_bind_template_child(widget_class, MrnPresetList, list);
    gtk_widget_class_bind_template_child(widget_class, MrnPresetList, entry);
    gtk_widget_class_bind_template_callback(widget_class, save);
    gtk_widget_class_bind_template_callback(widget_class, use);
}

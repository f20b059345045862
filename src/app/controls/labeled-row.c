#include "app/controls/labeled-row.h"

#define GROUP_KEY "mrn-label-sizes"
#define PROPERTY_LABEL 1

struct _MrnLabeledRow {
    GtkBox parent_instance;
    GtkWidget *label;
};

G_DEFINE_FINAL_TYPE(MrnLabeledRow, mrn_labeled_row, GTK_TYPE_BOX)

/* By now the row has its controls and its parent. */
static void mrn_labeled_row_root(GtkWidget *widget)
{
    MrnLabeledRow *self = MRN_LABELED_ROW(widget);
    GTK_WIDGET_CLASS(mrn_labeled_row_parent_class)->root(widget);
    GtkWidget *form = gtk_widget_get_parent(widget);
    while (gtk_widget_has_css_class(form, "subform"))
        form = gtk_widget_get_parent(form);
    GObject *parent = G_OBJECT(form);
    if (!g_object_get_data(parent, GROUP_KEY))
        g_object_set_data_full(parent, GROUP_KEY, gtk_size_group_new(GTK_SIZE_GROUP_HORIZONTAL),
                               g_object_unref);
    gtk_size_group_add_widget(g_object_get_data(parent, GROUP_KEY), self->label);

    gtk_label_set_mnemonic_widget(GTK_LABEL(self->label), gtk_widget_get_next_sibling(self->label));
    for (GtkWidget *child = gtk_widget_get_next_sibling(self->label); child;
         child = gtk_widget_get_next_sibling(child))
        gtk_widget_set_hexpand(child, !GTK_IS_LABEL(child));
}

static void mrn_labeled_row_set_property(GObject *object, guint id, const GValue *value, GParamSpec *spec)
{
    gtk_label_set_text_with_mnemonic(GTK_LABEL(MRN_LABELED_ROW(object)->label), g_value_get_string(value));
}

static void mrn_labeled_row_class_init(MrnLabeledRowClass *class)
{
    G_OBJECT_CLASS(class)->set_property = mrn_labeled_row_set_property;
    GTK_WIDGET_CLASS(class)->root = mrn_labeled_row_root;
    g_object_class_install_property(
        G_OBJECT_CLASS(class), PROPERTY_LABEL,
        g_param_spec_string("label", NULL, NULL, "", G_PARAM_WRITABLE | G_PARAM_STATIC_STRINGS));
}

static void mrn_labeled_row_init(MrnLabeledRow *self)
{
    self->label = g_object_new(GTK_TYPE_LABEL, "xalign", 0.0f, "margin-end", 6, NULL);
    gtk_box_set_spacing(GTK_BOX(self), 6);
    gtk_box_append(GTK_BOX(self), self->label);
}

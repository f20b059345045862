#include "app/layers/layer-panel.h"

#include "app/controls/slider-field.h"
#include "app/layers/layer-row.h"
#include "base/number.h"
#include "ops/layers/named-layer.h"

struct _MrnLayerPanel {
    GtkBox parent;
    MrnToolbox *toolbox;
    char shown[MRN_NAME_SIZE]; /* the layer that the controls below the list are for; empty for the ground */
    int index;

    GtkListBox *list;
    GtkWidget *details, *remove_button, *up_button, *down_button, *merge_button;
    GtkEditable *name;
    MrnSliderField *opacity;
};

G_DEFINE_FINAL_TYPE(MrnLayerPanel, mrn_layer_panel, GTK_TYPE_BOX)

/* The list's own selection would follow the keyboard's focus, away from the layer that the buttons act on. */
static void mark_row(GtkWidget *row, bool chosen)
{
    if (chosen)
        gtk_widget_set_state_flags(row, GTK_STATE_FLAG_SELECTED, FALSE);
    else
        gtk_widget_unset_state_flags(row, GTK_STATE_FLAG_SELECTED);
    gtk_accessible_update_state(GTK_ACCESSIBLE(row), GTK_ACCESSIBLE_STATE_SELECTED, chosen, -1);
}

static void refresh_rows(MrnLayerPanel *self, const MrnTerrain *terrain)
{
    for (GtkListBoxRow *extra = NULL;
         (extra = gtk_list_box_get_row_at_index(self->list, terrain->n_layers + 1));)
        gtk_list_box_remove(self->list, GTK_WIDGET(extra));
    for (int row = 0; row <= terrain->n_layers; row++) {
        if (!gtk_list_box_get_row_at_index(self->list, row))
            gtk_list_box_append(self->list, GTK_WIDGET(mrn_layer_row_new(self->toolbox->session)));
        mrn_layer_row_show(MRN_LAYER_ROW(gtk_list_box_get_row_at_index(self->list, row)),
                           row < terrain->n_layers ? &terrain->layers[terrain->n_layers - 1 - row] : NULL);
        mark_row(GTK_WIDGET(gtk_list_box_get_row_at_index(self->list, row)),
                 terrain->n_layers - 1 - row == self->index);
    }
}

static void refresh(MrnLayerPanel *self)
{
    const MrnTerrain *terrain = mrn_session_get_terrain(self->toolbox->session);
    const MrnLayer *spline = mrn_toolbox_get_spline(self->toolbox);
    self->index = spline ? (int)(spline - terrain->layers) : terrain->active_layer;
    const MrnLayer *layer = self->index >= 0 ? &terrain->layers[self->index] : NULL;
    refresh_rows(self, terrain);
    bool typing =
        gtk_widget_get_focus_child(GTK_WIDGET(self->name)) && layer && g_str_equal(layer->name, self->shown);
    g_strlcpy(self->shown, layer ? layer->name : "", sizeof self->shown);
    if (!typing)
        gtk_editable_set_text(self->name, self->shown);
    mrn_slider_field_set_value(self->opacity, layer ? layer->opacity : 1.0);
    gtk_widget_set_visible(self->details, layer != NULL);
    gtk_widget_set_sensitive(self->remove_button, layer != NULL);
    gtk_widget_set_sensitive(self->merge_button, layer != NULL);
    gtk_widget_set_sensitive(self->up_button, layer && self->index < terrain->n_layers - 1);
    gtk_widget_set_sensitive(self->down_button, self->index > 0);
}

static void choose(MrnLayerPanel *self, GtkListBoxRow *row)
{
    const MrnTerrain *terrain = mrn_session_get_terrain(self->toolbox->session);
    int index = terrain->n_layers - 1 - gtk_list_box_row_get_index(row);
    if (index >= 0 && terrain->layers[index].kind != MRN_LAYER_SCULPT) {
        mrn_toolbox_choose_spline(self->toolbox, terrain->layers[index].name,
                                  terrain->layers[index].spline.n_points - 1);
        return;
    }
    if (index != terrain->active_layer) {
        g_autoptr(MrnOperation) operation = mrn_operation_new_named("layer-select");
        mrn_operation_set(operation, "name", index >= 0 ? terrain->layers[index].name : NULL, NULL);
        mrn_session_adjust(self->toolbox->session, operation, "chosen layer");
    }
    mrn_toolbox_choose_spline(self->toolbox, NULL, 0);
}

static void add(MrnLayerPanel *self)
{
    g_autofree char *name =
        mrn_named_layer_dup_unused(mrn_session_get_terrain(self->toolbox->session), _("Layer"));
    mrn_toolbox_choose_spline(self->toolbox, NULL, 0);
    mrn_session_run_named(self->toolbox->session, "layer-add", "name", name, NULL);
}

static void take_out(MrnLayerPanel *self, GtkWidget *button)
{
    mrn_session_run_named(self->toolbox->session,
                          button == self->merge_button ? "layer-merge" : "layer-remove", "name", self->shown,
                          NULL);
}

static void move(MrnLayerPanel *self, GtkWidget *button)
{
    mrn_session_run_named(self->toolbox->session, "layer-move", "name", self->shown, "to",
                          mrn_number_text(self->index + (button == self->up_button ? 2 : 0)).text, NULL);
}

static void rename_layer(MrnLayerPanel *self)
{
    g_autofree char *name = g_strstrip(g_strdup(gtk_editable_get_text(self->name)));
    if (!*self->shown || !*name || g_str_equal(name, self->shown))
        return;
    bool is_spline = self->toolbox->spline;
    mrn_session_run_named(self->toolbox->session, "layer-set", "name", self->shown, "rename", name, NULL);
    if (is_spline && !self->toolbox->spline)
        mrn_toolbox_choose_spline(self->toolbox, name, self->toolbox->point);
}

static void fade(MrnLayerPanel *self)
{
    g_autoptr(MrnOperation) operation = mrn_operation_new_named("layer-set");
    mrn_operation_set(operation, "name", self->shown, NULL);
    mrn_operation_set_number(operation, "opacity", mrn_slider_field_get_value(self->opacity), NULL);
    g_autofree char *key = g_strconcat("opacity of ", self->shown, NULL);
    mrn_session_adjust(self->toolbox->session, operation, key);
}

void mrn_layer_panel_connect(MrnLayerPanel *self, MrnToolbox *toolbox)
{
    self->toolbox = toolbox;
    g_signal_connect_object(toolbox, "changed", G_CALLBACK(refresh), self, G_CONNECT_SWAPPED);
}

static void mrn_layer_panel_init(MrnLayerPanel *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    mrn_slider_field_configure(self->opacity, _("Opacity"), (MrnSliderRange){0, 1, 0, 1, MRN_UNIT_FRACTION});
}

static void mrn_layer_panel_class_init(MrnLayerPanelClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    g_type_ensure(MRN_TYPE_SLIDER_FIELD);
    gtk_widget_class_set_template_from_resource(widget_class, "/org/moraine/Moraine/ui/layer-panel.ui");
    gtk_widget_class_bind_template_child(widget_class, MrnLayerPanel, list);
    gtk_widget_class_bind_template_child(widget_class, MrnLayerPanel, details);
    gtk_widget_class_bind_template_child(widget_class, MrnLayerPanel, remove_button);
    gtk_widget_class_bind_template_child(widget_class, MrnLayerPanel, up_button);
    gtk_widget_class_bind_template_child(widget_class, MrnLayerPanel, down_button);
    gtk_widget_class_bind_template_child(widget_class, MrnLayerPanel, merge_button);
    gtk_widget_class_bind_template_child(widget_class, MrnLayerPanel, name);
    gtk_widget_class_bind_template_child(widget_class, MrnLayerPanel, opacity);
    gtk_widget_class_bind_template_callback(widget_class, choose);
    gtk_widget_class_bind_template_callback(widget_class, add);
    gtk_widget_class_bind_template_callback(widget_class, take_out);
    gtk_widget_class_bind_template_callback(widget_class, move);
    gtk_widget_class_bind_template_callback(widget_class, rename_layer);
    gtk_widget_class_bind_template_callback(widget_class, fade);
}

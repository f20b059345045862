#include "app/layers/layer-panel.h"

#include "app/layers/layer-actions.h"
#include "app/layers/layer-details.h"
#include "app/layers/layer-row.h"
#include "base/number.h"

#include <math.h>

#define DRAG_PIXELS 8.0
/* More than so many rows scroll, and leave room for the details. Half a row shows that there are more. */
#define MOST_ROWS 6.5

struct _MrnLayerPanel {
    GtkBox parent;
    MrnToolbox *toolbox;
    GActionGroup *actions;
    int marked_row;
    int dragged, target; /* rows: the one in hand and the one whose place it would take; else -1 */

    GtkScrolledWindow *scroller;
    GtkListBox *list;
    GtkMenuButton *add_button;
    GMenu *mask_menu;
    MrnLayerDetails *details;
};

G_DEFINE_FINAL_TYPE(MrnLayerPanel, mrn_layer_panel, GTK_TYPE_BOX)

static GtkWidget *get_row(MrnLayerPanel *self, int row)
{
    return GTK_WIDGET(gtk_list_box_get_row_at_index(self->list, row));
}

/* The top layer comes first, and the ground last. It works both ways. */
static int index_of_row(MrnLayerPanel *self, int row)
{
    return mrn_session_get_terrain(self->toolbox->session)->n_layers - 1 - row;
}

/* The list's own selection would follow the keyboard's focus, away from the layer that the buttons act on. */
static void mark_row(GtkWidget *row, bool marked)
{
    if (marked)
        gtk_widget_set_state_flags(row, GTK_STATE_FLAG_SELECTED, FALSE);
    else
        gtk_widget_unset_state_flags(row, GTK_STATE_FLAG_SELECTED);
    gtk_accessible_update_state(GTK_ACCESSIBLE(row), GTK_ACCESSIBLE_STATE_SELECTED, marked, -1);
}

static void fit_rows(MrnLayerPanel *self, int count, int marked)
{
    int height = 0;
    gtk_widget_measure(GTK_WIDGET(self->list), GTK_ORIENTATION_VERTICAL, -1, NULL, &height, NULL, NULL);
    double each = (double)height / count;
    gtk_scrolled_window_set_min_content_height(self->scroller, (int)ceil(each * MIN(count, MOST_ROWS)));
    if (marked != self->marked_row)
        gtk_adjustment_clamp_page(gtk_scrolled_window_get_vadjustment(self->scroller), marked * each,
                                  (marked + 1) * each);
    self->marked_row = marked;
}

static void refresh(MrnLayerPanel *self)
{
    const MrnTerrain *terrain = mrn_session_get_terrain(self->toolbox->session);
    const MrnLayer *layer = mrn_toolbox_get_layer(self->toolbox);
    int marked = index_of_row(self, layer ? (int)(layer - terrain->layers) : MRN_GROUND_LAYER);
    while (get_row(self, terrain->n_layers + 1))
        gtk_list_box_remove(self->list, get_row(self, terrain->n_layers + 1));
    for (int row = 0; row <= terrain->n_layers; row++) {
        if (!get_row(self, row))
            gtk_list_box_append(self->list, GTK_WIDGET(mrn_layer_row_new(self->toolbox->session)));
        mrn_layer_row_show(MRN_LAYER_ROW(get_row(self, row)), index_of_row(self, row));
        mark_row(get_row(self, row), row == marked);
    }
    fit_rows(self, terrain->n_layers + 1, marked);
}

static void choose(MrnLayerPanel *self, GtkListBoxRow *row)
{
    MrnToolbox *toolbox = self->toolbox;
    const MrnTerrain *terrain = mrn_session_get_terrain(toolbox->session);
    int index = index_of_row(self, gtk_list_box_row_get_index(row));
    const MrnLayer *layer = index >= 0 ? &terrain->layers[index] : NULL;
    if (layer && layer->spline.n_points > 0 && mrn_toolbox_get_duty(toolbox) != MRN_DUTY_MASKS) {
        mrn_toolbox_choose_spline(toolbox, layer->name, layer->spline.n_points - 1);
        return;
    }
    bool takes_edits = !layer || layer->kind == MRN_LAYER_SCULPT || layer->kind == MRN_LAYER_PAINT;
    bool is_chosen =
        terrain->paint_layer ? layer && layer->id == terrain->paint_layer : index == terrain->active_layer;
    if (takes_edits && !is_chosen) {
        g_autoptr(MrnOperation) operation = mrn_operation_new_named("layer-select");
        mrn_operation_set(operation, "name", layer ? layer->name : NULL, NULL);
        /* Choosing a paint layer leaves the choice of a sculpt layer standing, and so cannot replace it. */
        mrn_session_adjust(toolbox->session, operation,
                           layer && layer->kind == MRN_LAYER_PAINT ? "chosen paint layer" : "chosen layer");
    }
    mrn_toolbox_mark_layer(toolbox, takes_edits ? NULL : layer->name);
}

static void show_target(MrnLayerPanel *self, int target)
{
    if (get_row(self, self->target)) {
        gtk_widget_remove_css_class(get_row(self, self->target), "above");
        gtk_widget_remove_css_class(get_row(self, self->target), "below");
    }
    self->target = target;
    if (get_row(self, target) && target != self->dragged)
        gtk_widget_add_css_class(get_row(self, target), target < self->dragged ? "above" : "below");
}

/* The row of a layer at that height in the list, or of the nearest. */
static int find_row(MrnLayerPanel *self, double y)
{
    GtkListBoxRow *row = gtk_list_box_get_row_at_y(self->list, (int)MAX(y, 1.0));
    int last = index_of_row(self, 0);
    return row ? MIN(gtk_list_box_row_get_index(row), last) : last;
}

static void drag(MrnLayerPanel *self, double offset_x, double offset_y, GtkGestureDrag *gesture)
{
    double y = 0.0;
    gtk_gesture_drag_get_start_point(gesture, NULL, &y);
    if (self->dragged < 0) {
        GtkListBoxRow *row = gtk_list_box_get_row_at_y(self->list, (int)y);
        if (fabs(offset_y) < DRAG_PIXELS || !row || index_of_row(self, gtk_list_box_row_get_index(row)) < 0)
            return;
        self->dragged = gtk_list_box_row_get_index(row);
        gtk_gesture_set_state(GTK_GESTURE(gesture), GTK_EVENT_SEQUENCE_CLAIMED);
        gtk_widget_set_cursor_from_name(GTK_WIDGET(self->list), "grabbing");
    }
    show_target(self, find_row(self, y + offset_y));
    gtk_adjustment_clamp_page(gtk_scrolled_window_get_vadjustment(self->scroller), y + offset_y,
                              y + offset_y);
}

static void drop(MrnLayerPanel *self)
{
    const MrnTerrain *terrain = mrn_session_get_terrain(self->toolbox->session);
    int from = index_of_row(self, self->dragged), to = index_of_row(self, self->target);
    if (self->dragged >= 0 && from >= 0 && to >= 0 && from != to)
        mrn_session_run_named(self->toolbox->session, "layer-move", "name", terrain->layers[from].name, "to",
                              mrn_number_text(to + 1).text, NULL);
    show_target(self, -1);
    self->dragged = -1;
    gtk_widget_set_cursor(GTK_WIDGET(self->list), NULL);
}

void mrn_layer_panel_connect(MrnLayerPanel *self, MrnToolbox *toolbox)
{
    self->toolbox = toolbox;
    mrn_layer_actions_connect(self->actions, toolbox);
    mrn_layer_details_connect(self->details, toolbox);
    g_signal_connect_object(toolbox, "changed", G_CALLBACK(refresh), self, G_CONNECT_SWAPPED);
}

static void mrn_layer_panel_init(MrnLayerPanel *self)
{
    self->actions = mrn_layer_actions_attach(GTK_WIDGET(self));
    gtk_widget_init_template(GTK_WIDGET(self));
    self->dragged = self->target = -1;
    g_autoptr(GMenuModel) adding = mrn_layer_actions_create_add_menu();
    g_autoptr(GMenuModel) masking = mrn_layer_actions_create_mask_menu();
    gtk_menu_button_set_menu_model(self->add_button, adding);
    g_menu_append_section(self->mask_menu, NULL, masking);
}

static void mrn_layer_panel_class_init(MrnLayerPanelClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    g_type_ensure(MRN_TYPE_LAYER_DETAILS);
    gtk_widget_class_set_template_from_resource(widget_class, "/org/moraine/Moraine/ui/layer-panel.ui");
    gtk_widget_class_bind_template_child(widget_class, MrnLayerPanel, scroller);
    gtk_widget_class_bind_template_child(widget_class, MrnLayerPanel, list);
    gtk_widget_class_bind_template_child(widget_class, MrnLayerPanel, add_button);
    gtk_widget_class_bind_template_child(widget_class, MrnLayerPanel, mask_menu);
    gtk_widget_class_bind_template_child(widget_class, MrnLayerPanel, details);
    gtk_widget_class_bind_template_callback(widget_class, choose);
    gtk_widget_class_bind_template_callback(widget_class, drag);
    gtk_widget_class_bind_template_callback(widget_class, drop);
}

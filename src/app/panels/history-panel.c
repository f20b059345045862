#include "app/panels/history-panel.h"

struct _MrnHistoryPanel {
    GtkBox parent;
    MrnSession *session;
    bool refreshing;
    GtkWidget *view;
    GtkStringList *steps;
    GtkSingleSelection *selection;
};

G_DEFINE_FINAL_TYPE(MrnHistoryPanel, mrn_history_panel, GTK_TYPE_BOX)

static const char *label_at(const MrnDocument *document, int position)
{
    return position == 0 ? _("Start") : mrn_document_get_label(document, position);
}

static void refresh(MrnHistoryPanel *self)
{
    if (!gtk_widget_get_mapped(GTK_WIDGET(self)))
        return;
    const MrnDocument *document = mrn_session_get_document(self->session);
    int oldest = mrn_document_get_oldest(document), count = mrn_document_get_n_steps(document) + 1 - oldest,
        same = 0;
    while (same < count &&
           g_strcmp0(gtk_string_list_get_string(self->steps, same), label_at(document, oldest + same)) == 0)
        same++;
    g_autofree const char **added = g_new0(const char *, count - same + 1);
    for (int row = same; row < count; row++)
        added[row - same] = label_at(document, oldest + row);

    guint chosen = mrn_document_get_position(document) - oldest;
    self->refreshing = true;
    gtk_string_list_splice(self->steps, same, g_list_model_get_n_items(G_LIST_MODEL(self->steps)) - same,
                           added);
    gtk_single_selection_set_selected(self->selection, chosen);
    gtk_widget_activate_action(self->view, "list.scroll-to-item", "u", chosen);
    self->refreshing = false;
}

static void jump(MrnHistoryPanel *self)
{
    guint row = gtk_single_selection_get_selected(self->selection);
    if (!self->refreshing && self->session && row != GTK_INVALID_LIST_POSITION)
        mrn_session_jump(self->session,
                         mrn_document_get_oldest(mrn_session_get_document(self->session)) + (int)row);
}

void mrn_history_panel_connect(MrnHistoryPanel *self, MrnToolbox *toolbox)
{
    self->session = toolbox->session;
    g_signal_connect_object(self->session, "settled", G_CALLBACK(refresh), self, G_CONNECT_SWAPPED);
    g_signal_connect_after(self, "map", G_CALLBACK(refresh), NULL);
}

static void mrn_history_panel_init(MrnHistoryPanel *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}

static void mrn_history_panel_class_init(MrnHistoryPanelClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    gtk_widget_class_set_template_from_resource(widget_class, "/org/moraine/Moraine/ui/history-panel.ui");
    gtk_widget_class_bind_template_child(widget_class, MrnHistoryPanel, view);
    gtk_widget_class_bind_template_child(widget_class, MrnHistoryPanel, steps);
    gtk_widget_class_bind_template_child(widget_class, MrnHistoryPanel, selection);
    gtk_widget_class_bind_template_callback(widget_class, jump);
}

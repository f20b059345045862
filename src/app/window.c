#include "app/window.h"

#include "app/flows/open-flow.h"
#include "app/flows/save-flow.h"
#include "app/layers/layer-panel.h"
#include "app/panels/history-panel.h"
#include "app/panels/material-panel.h"
#include "app/panels/status-bar.h"
#include "app/panels/terrain-panel.h"
#include "app/panels/tool-panel.h"
#include "app/settings.h"
#include "app/terrain/terrain-menu.h"
#include "app/tools/tool-input.h"
#include "app/view/view-menu.h"
#include "app/window-actions.h"
#include "terrain/layers/coat.h"

#define MESSAGE_SECONDS 5

struct _MrnWindow {
    GtkApplicationWindow parent;
    GSettings *settings;
    MrnSession *session;
    MrnToolbox *toolbox;
    MrnToolInput *input;
    MrnFlowContext flows;
    MrnOperationPanel *operation_panel; /* it outlives its visits to the side, and so remembers its values */
    guint message_timer;

    MrnViewport *viewport;
    GtkLabel *title, *subtitle, *message, *warning;
    GtkBox *menus, *task;
    GtkWidget *message_box, *side;
    GtkStack *side_stack;
    GMenu *recent_menu;
    MrnToolPanel *tool_panel;
    MrnMaterialPanel *material_panel;
    MrnTerrainPanel *terrain_panel;
    MrnLayerPanel *layer_panel;
    MrnHistoryPanel *history_panel;
    MrnStatusBar *status_bar;
};

G_DEFINE_FINAL_TYPE(MrnWindow, mrn_window, GTK_TYPE_APPLICATION_WINDOW)

/* The operation panel takes the place of the panels on the right, and the tools rest meanwhile. */
static void show_operation_panel(MrnWindow *self)
{
    if (gtk_widget_get_parent(GTK_WIDGET(self->operation_panel)))
        return;
    gtk_box_append(self->task, GTK_WIDGET(self->operation_panel));
    gtk_widget_set_visible(GTK_WIDGET(self->tool_panel), TRUE);
    gtk_stack_set_visible_child_name(self->side_stack, "task");
    gtk_widget_set_sensitive(GTK_WIDGET(self->tool_panel), FALSE);
}

static void hide_operation_panel(MrnWindow *self)
{
    if (!gtk_widget_get_parent(GTK_WIDGET(self->operation_panel)))
        return;
    gtk_widget_grab_focus(GTK_WIDGET(self->viewport));
    gtk_box_remove(self->task, GTK_WIDGET(self->operation_panel));
    gtk_stack_set_visible_child_name(self->side_stack, "panels");
    gtk_widget_set_sensitive(GTK_WIDGET(self->tool_panel), TRUE);
}

static void show_change(MrnWindow *self, const MrnChange *change)
{
    mrn_viewport_set_ground(self->viewport, mrn_session_get_ground(self->session), *change);
}

static void show_opened(MrnWindow *self)
{
    const MrnTerrain *terrain = mrn_session_get_shown(self->session);
    hide_operation_panel(self);
    if (terrain->view)
        mrn_viewport_restore_view(self->viewport, terrain->view);
    else
        mrn_viewport_frame(self->viewport);
}

static char *dup_view(void *viewport)
{
    return mrn_viewport_dup_view(viewport);
}

static void show_state(MrnWindow *self)
{
    const MrnTerrain *terrain = mrn_session_get_terrain(self->session);
    g_autofree char *name = mrn_session_dup_title(self->session);
    g_autofree char *title = g_strconcat(mrn_session_is_modified(self->session) ? "• " : "", name, NULL);
    const char *layer =
        terrain->active_layer >= 0 ? terrain->layers[terrain->active_layer].name : _("Ground");
    const MrnLayer *coat = mrn_coat_get_layer(terrain);
    g_autofree char *subtitle =
        coat ? g_strdup_printf(_("Sculpting on: %s · Painting on: %s"), layer, coat->name)
             : g_strdup_printf(_("Sculpting on: %s"), layer);
    gtk_window_set_title(GTK_WINDOW(self), title);
    gtk_label_set_label(self->title, title);
    gtk_label_set_label(self->subtitle, subtitle);
    gtk_widget_set_visible(GTK_WIDGET(self->subtitle), terrain->n_layers > 0);
}

static void show_saved(MrnWindow *self)
{
    mrn_viewport_set_saved(self->viewport, mrn_session_get_saved(self->session));
}

static gboolean hide_message(void *data)
{
    MrnWindow *self = data;
    g_clear_handle_id(&self->message_timer, g_source_remove);
    gtk_widget_set_visible(self->message_box, FALSE);
    return G_SOURCE_REMOVE;
}

static void show_message(MrnWindow *self, const char *text)
{
    hide_message(self);
    gtk_label_set_label(self->message, text);
    gtk_widget_set_visible(self->message_box, TRUE);
    self->message_timer =
        g_timeout_add_seconds(MESSAGE_SECONDS + (guint)strlen(text) / 25, hide_message, self);
}

static void show_warning(MrnWindow *self)
{
    g_autofree char *text = mrn_session_dup_warning(self->session);
    gtk_label_set_label(self->warning, text ? text : "");
    gtk_widget_set_visible(GTK_WIDGET(self->warning), text != NULL);
}

static void list_recent(MrnWindow *self)
{
    g_menu_remove_all(self->recent_menu);
    g_auto(GStrv) uris = g_settings_get_strv(self->settings, "recent-files");
    for (char **uri = uris; *uri; uri++) {
        g_autofree char *path = g_filename_from_uri(*uri, NULL, NULL);
        if (!path)
            continue;
        g_autofree char *name = g_filename_display_basename(path);
        g_autoptr(GString) label = g_string_new(name);
        g_string_replace(label, "_", "__", 0);
        g_autoptr(GMenuItem) item = g_menu_item_new(label->str, NULL);
        g_menu_item_set_action_and_target(item, "win.open-uri", "s", *uri);
        g_menu_append_item(self->recent_menu, item);
    }
    if (!*uris)
        g_menu_append(self->recent_menu, _("No Recent Files"), "win.none");
}

static gboolean take_drop(MrnWindow *self, const GValue *value)
{
    const GSList *files = g_value_get_boxed(value);
    if (files)
        mrn_open_flow_open_file(&self->flows, files->data);
    return files != NULL;
}

static gboolean mrn_window_close_request(GtkWindow *window)
{
    MrnWindow *self = MRN_WINDOW(window);
    int width = 0, height = 0;
    gtk_window_get_default_size(window, &width, &height);
    g_settings_set(self->settings, "window-size", "(ii)", width, height);
    g_settings_set_boolean(self->settings, "window-maximized", gtk_window_is_maximized(window));
    mrn_save_flow_close(&self->flows);
    return GDK_EVENT_STOP;
}

static void restore_size(MrnWindow *self)
{
    int width = 0, height = 0;
    g_settings_get(self->settings, "window-size", "(ii)", &width, &height);
    g_autoptr(GdkMonitor) monitor =
        g_list_model_get_item(gdk_display_get_monitors(gtk_widget_get_display(GTK_WIDGET(self))), 0);
    GdkRectangle screen = {0, 0, width, height};
    if (monitor)
        gdk_monitor_get_geometry(monitor, &screen);
    gtk_window_set_default_size(GTK_WINDOW(self), MIN(width, screen.width), MIN(height, screen.height));
    /* Only the desktop knows how much of a small screen its panels leave. */
    bool fills_screen = monitor && (width >= screen.width || height >= screen.height);
    /* Not before it is mapped: GTK resets "maximized" after init(), and Weston 10 disconnects a GTK window
     * that starts maximized. */
    if (fills_screen || g_settings_get_boolean(self->settings, "window-maximized"))
        g_signal_connect_after(self, "map", G_CALLBACK(gtk_window_maximize), NULL);
}

static void connect_parts(MrnWindow *self)
{
    g_signal_connect_object(self->session, "changed", G_CALLBACK(show_change), self, G_CONNECT_SWAPPED);
    g_signal_connect_object(self->session, "opened", G_CALLBACK(show_opened), self, G_CONNECT_SWAPPED);
    g_signal_connect_object(self->session, "saved-changed", G_CALLBACK(show_saved), self, G_CONNECT_SWAPPED);
    g_signal_connect_object(self->session, "settled", G_CALLBACK(show_state), self, G_CONNECT_SWAPPED);
    g_signal_connect_object(self->session, "message", G_CALLBACK(show_message), self, G_CONNECT_SWAPPED);
    g_signal_connect_object(self->session, "warning-changed", G_CALLBACK(show_warning), self,
                            G_CONNECT_SWAPPED);
    g_signal_connect_object(self->settings, "changed::recent-files", G_CALLBACK(list_recent), self,
                            G_CONNECT_SWAPPED);
    mrn_session_set_view_source(self->session, dup_view, self->viewport);
    mrn_tool_panel_connect(self->tool_panel, self->toolbox);
    mrn_material_panel_connect(self->material_panel, self->toolbox);
    mrn_terrain_panel_connect(self->terrain_panel, self->toolbox);
    mrn_layer_panel_connect(self->layer_panel, self->toolbox);
    mrn_history_panel_connect(self->history_panel, self->toolbox);
    mrn_status_bar_connect(self->status_bar, self->toolbox);
    self->input = mrn_tool_input_new(self->toolbox, self->viewport, GTK_WIDGET(self));
    g_signal_connect_object(self->input, "hovered", G_CALLBACK(mrn_status_bar_show_ground), self->status_bar,
                            G_CONNECT_SWAPPED);
    self->operation_panel = g_object_ref_sink(g_object_new(MRN_TYPE_OPERATION_PANEL, "vexpand", TRUE, NULL));
    mrn_operation_panel_connect(self->operation_panel, self->toolbox);
    g_signal_connect_object(self->operation_panel, "opening", G_CALLBACK(show_operation_panel), self,
                            G_CONNECT_SWAPPED);
    g_signal_connect_object(self->operation_panel, "closed", G_CALLBACK(hide_operation_panel), self,
                            G_CONNECT_SWAPPED);
}

static MrnSession *open_window(const MrnFlowContext *context)
{
    MrnWindow *other = mrn_window_new(gtk_window_get_application(GTK_WINDOW(context->window)));
    gtk_window_present(GTK_WINDOW(other));
    return other->session;
}

static void mrn_window_init(MrnWindow *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    self->settings = mrn_settings_new();
    self->session = mrn_session_new();
    self->toolbox = mrn_toolbox_new(self->session);
    self->flows =
        (MrnFlowContext){.window = GTK_WIDGET(self), .session = self->session, .open_window = open_window};
    connect_parts(self);
    mrn_window_add_actions(&self->flows, self->toolbox, self->viewport);
    gtk_box_append(self->menus, mrn_terrain_menu_attach(GTK_APPLICATION_WINDOW(self), self->operation_panel));
    gtk_box_append(self->menus, mrn_view_menu_create_button(self->viewport));

    g_autoptr(GPropertyAction) panels = g_property_action_new("panels", self->tool_panel, "visible");
    g_action_map_add_action(G_ACTION_MAP(self), G_ACTION(panels));
    g_object_bind_property(self->tool_panel, "visible", self->side, "visible", G_BINDING_DEFAULT);

    GtkDropTarget *drop = gtk_drop_target_new(GDK_TYPE_FILE_LIST, GDK_ACTION_COPY);
    g_signal_connect_swapped(drop, "drop", G_CALLBACK(take_drop), self);
    gtk_widget_add_controller(GTK_WIDGET(self), GTK_EVENT_CONTROLLER(drop));

    restore_size(self);
    list_recent(self);
    show_state(self);
    mrn_toolbox_changed(self->toolbox);
    gtk_window_set_focus(GTK_WINDOW(self), GTK_WIDGET(self->viewport));
}

static void mrn_window_dispose(GObject *object)
{
    MrnWindow *self = MRN_WINDOW(object);
    g_clear_object(&self->input);
    g_clear_handle_id(&self->message_timer, g_source_remove);
    mrn_session_close(self->session);
    G_OBJECT_CLASS(mrn_window_parent_class)->dispose(object);
}

static void mrn_window_finalize(GObject *object)
{
    MrnWindow *self = MRN_WINDOW(object);
    g_object_unref(self->operation_panel);
    g_object_unref(self->toolbox);
    g_object_unref(self->session);
    g_object_unref(self->settings);
    G_OBJECT_CLASS(mrn_window_parent_class)->finalize(object);
}

static void mrn_window_class_init(MrnWindowClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->dispose = mrn_window_dispose;
    G_OBJECT_CLASS(class)->finalize = mrn_window_finalize;
    GTK_WINDOW_CLASS(class)->close_request = mrn_window_close_request;
    g_type_ensure(MRN_TYPE_VIEWPORT);
    g_type_ensure(MRN_TYPE_TOOL_PANEL);
    g_type_ensure(MRN_TYPE_MATERIAL_PANEL);
    g_type_ensure(MRN_TYPE_TERRAIN_PANEL);
    g_type_ensure(MRN_TYPE_LAYER_PANEL);
    g_type_ensure(MRN_TYPE_HISTORY_PANEL);
    g_type_ensure(MRN_TYPE_STATUS_BAR);
    gtk_widget_class_set_template_from_resource(widget_class, "/org/moraine/Moraine/ui/window.ui");
    gtk_widget_class_bind_template_child(widget_class, MrnWindow, viewport);
    gtk_widget_class_bind_template_child(widget_class, MrnWindow, title);
    gtk_widget_class_bind_template_child(widget_class, MrnWindow, subtitle);
    gtk_widget_class_bind_template_child(widget_class, MrnWindow, message);
    gtk_widget_class_bind_template_child(widget_class, MrnWindow, warning);
    gtk_widget_class_bind_template_child(widget_class, MrnWindow, menus);
    gtk_widget_class_bind_template_child(widget_class, MrnWindow, task);
    gtk_widget_class_bind_template_child(widget_class, MrnWindow, message_box);
    gtk_widget_class_bind_template_child(widget_class, MrnWindow, side);
    gtk_widget_class_bind_template_child(widget_class, MrnWindow, side_stack);
    gtk_widget_class_bind_template_child(widget_class, MrnWindow, recent_menu);
    gtk_widget_class_bind_template_child(widget_class, MrnWindow, tool_panel);
    gtk_widget_class_bind_template_child(widget_class, MrnWindow, material_panel);
    gtk_widget_class_bind_template_child(widget_class, MrnWindow, terrain_panel);
    gtk_widget_class_bind_template_child(widget_class, MrnWindow, layer_panel);
    gtk_widget_class_bind_template_child(widget_class, MrnWindow, history_panel);
    gtk_widget_class_bind_template_child(widget_class, MrnWindow, status_bar);
}

MrnWindow *mrn_window_new(GtkApplication *application)
{
    MrnWindow *self = g_object_new(MRN_TYPE_WINDOW, "application", application, NULL);
    /* A group of its own keeps its modal dialogs from blocking the other windows. */
    g_autoptr(GtkWindowGroup) group = gtk_window_group_new();
    gtk_window_group_add_window(group, GTK_WINDOW(self));
    return self;
}

MrnSession *mrn_window_get_session(MrnWindow *self)
{
    return self->session;
}

MrnToolbox *mrn_window_get_toolbox(MrnWindow *self)
{
    return self->toolbox;
}

MrnViewport *mrn_window_get_viewport(MrnWindow *self)
{
    return self->viewport;
}

MrnFlowContext *mrn_window_get_flows(MrnWindow *self)
{
    return &self->flows;
}

#include "app/window-actions.h"

#include "app/flows/export-flow.h"
#include "app/flows/open-flow.h"
#include "app/flows/save-flow.h"
#include "app/terrain/new-dialog.h"

#define RADIUS_STEP 1.15
#define TURN_DEGREES 15.0

static void new_terrain(GSimpleAction *action, GVariant *parameter, void *flows)
{
    mrn_new_dialog_present(flows);
}

static void open_chosen(GSimpleAction *action, GVariant *parameter, void *flows)
{
    mrn_open_flow_choose(flows);
}

static void open_folder(GSimpleAction *action, GVariant *parameter, void *flows)
{
    mrn_open_flow_choose_folder(flows);
}

static void open_part(GSimpleAction *action, GVariant *parameter, void *flows)
{
    mrn_open_flow_choose_part(flows);
}

static void open_uri(GSimpleAction *action, GVariant *uri, void *flows)
{
    g_autoptr(GFile) file = g_file_new_for_uri(g_variant_get_string(uri, NULL));
    mrn_open_flow_open_file(flows, file);
}

static void save(GSimpleAction *action, GVariant *parameter, void *flows)
{
    mrn_save_flow_save(flows, g_str_equal(g_action_get_name(G_ACTION(action)), "save-as"));
}

static void save_script(GSimpleAction *action, GVariant *parameter, void *flows)
{
    mrn_save_flow_save_script(flows);
}

static void export(GSimpleAction *action, GVariant *parameter, void *flows)
{
    mrn_export_flow_start(flows);
}

static void export_again(GSimpleAction *action, GVariant *parameter, void *flows)
{
    mrn_export_flow_repeat(flows);
}

static void undo(GSimpleAction *action, GVariant *parameter, void *session)
{
    mrn_session_undo(session);
}

static void redo(GSimpleAction *action, GVariant *parameter, void *session)
{
    mrn_session_redo(session);
}

static void run(GSimpleAction *action, GVariant *line, void *session)
{
    g_autoptr(MrnOperation) operation = mrn_operation_parse(g_variant_get_string(line, NULL), NULL);
    if (operation && mrn_operation_get_type(operation)->history_steps == 0)
        mrn_session_run(session, operation);
}

static void choose_tool(GSimpleAction *action, GVariant *name, void *toolbox)
{
    mrn_toolbox_choose(toolbox, mrn_tool_find(g_variant_get_string(name, NULL)));
}

static void step_radius(GSimpleAction *action, GVariant *direction, void *toolbox)
{
    mrn_toolbox_scale_radius(toolbox, g_variant_get_int32(direction) > 0 ? RADIUS_STEP : 1.0 / RADIUS_STEP);
}

static void turn(GSimpleAction *action, GVariant *direction, void *toolbox)
{
    mrn_toolbox_turn(toolbox, TURN_DEGREES * g_variant_get_int32(direction));
}

static void frame(GSimpleAction *action, GVariant *parameter, void *viewport)
{
    mrn_viewport_frame(viewport);
}

static GSimpleAction *find(GtkWidget *window, const char *name)
{
    return G_SIMPLE_ACTION(g_action_map_lookup_action(G_ACTION_MAP(window), name));
}

static void update_history(MrnSession *session, GtkWidget *window)
{
    g_simple_action_set_enabled(find(window, "undo"), mrn_session_can_undo(session));
    g_simple_action_set_enabled(find(window, "redo"), mrn_session_can_redo(session));
}

static void update_tool(MrnToolbox *toolbox, GtkWidget *window)
{
    g_simple_action_set_state(find(window, "tool"), g_variant_new_string(mrn_tools[toolbox->tool].operation));
}

static void add_key(GtkShortcutController *keys, const char *trigger, const char *action, GVariant *target)
{
    GtkShortcut *shortcut =
        gtk_shortcut_new(gtk_shortcut_trigger_parse_string(trigger), gtk_named_action_new(action));
    gtk_shortcut_set_arguments(shortcut, target);
    gtk_shortcut_controller_add_shortcut(keys, shortcut);
}

/* Plain keys cannot be accelerators, which would take them from the entries. */
static void add_plain_keys(GtkWidget *window)
{
    GtkShortcutController *keys = GTK_SHORTCUT_CONTROLLER(gtk_shortcut_controller_new());
    for (int tool = 0; tool < MRN_N_TOOLS; tool++)
        add_key(keys, mrn_tools[tool].key, "win.tool", g_variant_new_string(mrn_tools[tool].operation));
    add_key(keys, "bracketleft", "win.radius", g_variant_new_int32(-1));
    add_key(keys, "bracketright", "win.radius", g_variant_new_int32(1));
    add_key(keys, "comma", "win.turn", g_variant_new_int32(-1));
    add_key(keys, "period", "win.turn", g_variant_new_int32(1));
    add_key(keys, "f", "win.frame", NULL);
    gtk_widget_add_controller(window, GTK_EVENT_CONTROLLER(keys));
}

void mrn_window_add_actions(MrnFlowContext *flows, MrnToolbox *toolbox, MrnViewport *viewport)
{
    static const GActionEntry on_files[] = {
        {"new", new_terrain},
        {"open", open_chosen},
        {"open-uri", open_uri, "s"},
        {"save", save},
        {"save-as", save},
        {"save-script", save_script},
        {"export", export},
        {"export-again", export_again},
        {"open-folder", open_folder},
        {"open-part", open_part},
    };
    static const GActionEntry on_session[] = {{"undo", undo}, {"redo", redo}, {"run", run, "s"}};
    static const GActionEntry on_toolbox[] = {
        {"tool", choose_tool, "s", "''"}, {"radius", step_radius, "i"}, {"turn", turn, "i"}};
    static const GActionEntry on_viewport[] = {{"frame", frame}};
    GtkWidget *window = flows->window;
    MrnSession *session = flows->session;
    g_action_map_add_action_entries(G_ACTION_MAP(window), on_files, G_N_ELEMENTS(on_files), flows);
    g_action_map_add_action_entries(G_ACTION_MAP(window), on_session, G_N_ELEMENTS(on_session), session);
    g_action_map_add_action_entries(G_ACTION_MAP(window), on_toolbox, G_N_ELEMENTS(on_toolbox), toolbox);
    g_action_map_add_action_entries(G_ACTION_MAP(window), on_viewport, G_N_ELEMENTS(on_viewport), viewport);
    add_plain_keys(window);
    g_signal_connect_object(session, "jobs-changed", G_CALLBACK(update_history), window, 0);
    g_signal_connect_object(toolbox, "changed", G_CALLBACK(update_tool), window, 0);
    update_history(session, window);
    update_tool(toolbox, window);
}

void mrn_window_set_accelerators(GtkApplication *application)
{
    static const char *const accelerators[][4] = {
        {"win.new", "<Control>n"},
        {"win.open", "<Control>o"},
        {"win.save", "<Control>s"},
        {"win.save-as", "<Control><Shift>s"},
        {"win.export", "<Control>e"},
        {"win.export-again", "<Control><Shift>e"},
        {"win.undo", "<Control>z"},
        {"win.redo", "<Control><Shift>z", "<Control>y"},
        {"win.panels", "F9"},
        {"window.close", "<Control>w"},
        {"app.new-window", "<Control><Shift>n"},
        {"app.preferences", "<Control>comma"},
        {"app.quit", "<Control>q"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(accelerators); i++)
        gtk_application_set_accels_for_action(application, accelerators[i][0], accelerators[i] + 1);
}

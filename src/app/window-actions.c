#include "app/window-actions.h"

#include "app/flows/export-flow.h"
#include "app/flows/open-flow.h"
#include "app/flows/save-flow.h"
#include "app/terrain/new-dialog.h"

#define RADIUS_STEP 1.15
#define TURN_DEGREES 15.0

static void new_terrain(GSimpleAction *action, GVariant *parameter, void *window)
{
    mrn_new_dialog_present(window);
}

static void open_chosen(GSimpleAction *action, GVariant *parameter, void *window)
{
    mrn_open_flow_choose(window);
}

static void open_uri(GSimpleAction *action, GVariant *uri, void *window)
{
    g_autoptr(GFile) file = g_file_new_for_uri(g_variant_get_string(uri, NULL));
    mrn_open_flow_open_file(window, file);
}

static void save(GSimpleAction *action, GVariant *parameter, void *window)
{
    mrn_save_flow_save(window, g_str_equal(g_action_get_name(G_ACTION(action)), "save-as"));
}

static void save_script(GSimpleAction *action, GVariant *parameter, void *window)
{
    mrn_save_flow_save_script(window);
}

static void export(GSimpleAction *action, GVariant *parameter, void *window)
{
    mrn_export_flow_start(window);
}

static void export_again(GSimpleAction *action, GVariant *parameter, void *window)
{
    mrn_export_flow_repeat(window);
}

static void undo(GSimpleAction *action, GVariant *parameter, void *window)
{
    mrn_session_undo(mrn_window_get_session(window));
}

static void redo(GSimpleAction *action, GVariant *parameter, void *window)
{
    MrnSession *session = mrn_window_get_session(window);
    mrn_session_end_stroke(session);
    mrn_session_jump(session, mrn_document_get_position(mrn_session_get_document(session)) + 1);
}

static void run(GSimpleAction *action, GVariant *line, void *window)
{
    g_autoptr(MrnOperation) operation = mrn_operation_parse(g_variant_get_string(line, NULL), NULL);
    if (operation && mrn_operation_get_type(operation)->history_steps == 0)
        mrn_session_run(mrn_window_get_session(window), operation);
}

static void choose_tool(GSimpleAction *action, GVariant *name, void *window)
{
    mrn_toolbox_choose(mrn_window_get_toolbox(window), mrn_tool_find(g_variant_get_string(name, NULL)));
}

static void step_radius(GSimpleAction *action, GVariant *direction, void *window)
{
    mrn_toolbox_scale_radius(mrn_window_get_toolbox(window),
                             g_variant_get_int32(direction) > 0 ? RADIUS_STEP : 1.0 / RADIUS_STEP);
}

static void turn(GSimpleAction *action, GVariant *direction, void *window)
{
    mrn_toolbox_turn(mrn_window_get_toolbox(window), TURN_DEGREES * g_variant_get_int32(direction));
}

static void frame(GSimpleAction *action, GVariant *parameter, void *window)
{
    mrn_viewport_frame(mrn_window_get_viewport(window));
}

static GSimpleAction *find(MrnWindow *window, const char *name)
{
    return G_SIMPLE_ACTION(g_action_map_lookup_action(G_ACTION_MAP(window), name));
}

static void update_history(MrnWindow *window)
{
    MrnSession *session = mrn_window_get_session(window);
    const MrnDocument *document = mrn_session_get_document(session);
    int position = mrn_document_get_position(document);
    g_simple_action_set_enabled(find(window, "undo"), position > mrn_document_get_oldest(document) ||
                                                          mrn_session_is_stroking(session) ||
                                                          mrn_session_is_editing(session));
    g_simple_action_set_enabled(find(window, "redo"), position < mrn_document_get_n_steps(document));
}

static void update_tool(MrnWindow *window)
{
    g_simple_action_set_state(
        find(window, "tool"),
        g_variant_new_string(mrn_tools[mrn_window_get_toolbox(window)->tool].operation));
}

static void add_key(GtkShortcutController *keys, const char *trigger, const char *action, GVariant *target)
{
    GtkShortcut *shortcut =
        gtk_shortcut_new(gtk_shortcut_trigger_parse_string(trigger), gtk_named_action_new(action));
    gtk_shortcut_set_arguments(shortcut, target);
    gtk_shortcut_controller_add_shortcut(keys, shortcut);
}

/* Plain keys cannot be accelerators, which would take them from the entries. */
static void add_plain_keys(MrnWindow *window)
{
    GtkShortcutController *keys = GTK_SHORTCUT_CONTROLLER(gtk_shortcut_controller_new());
    for (int tool = 0; tool < MRN_N_TOOLS; tool++)
        add_key(keys, mrn_tools[tool].key, "win.tool", g_variant_new_string(mrn_tools[tool].operation));
    add_key(keys, "bracketleft", "win.radius", g_variant_new_int32(-1));
    add_key(keys, "bracketright", "win.radius", g_variant_new_int32(1));
    add_key(keys, "comma", "win.turn", g_variant_new_int32(-1));
    add_key(keys, "period", "win.turn", g_variant_new_int32(1));
    add_key(keys, "f", "win.frame", NULL);
    gtk_widget_add_controller(GTK_WIDGET(window), GTK_EVENT_CONTROLLER(keys));
}

void mrn_window_add_actions(MrnWindow *window)
{
    static const GActionEntry actions[] = {
        {"new", new_terrain},
        {"open", open_chosen},
        {"open-uri", open_uri, "s"},
        {"save", save},
        {"save-as", save},
        {"save-script", save_script},
        {"export", export},
        {"export-again", export_again},
        {"undo", undo},
        {"redo", redo},
        {"run", run, "s"},
        {"tool", choose_tool, "s", "'raise'"},
        {"radius", step_radius, "i"},
        {"turn", turn, "i"},
        {"frame", frame},
    };
    g_action_map_add_action_entries(G_ACTION_MAP(window), actions, G_N_ELEMENTS(actions), window);
    add_plain_keys(window);
    for (const char *const *signal = (const char *const[]){"changed", "settled", "jobs-changed", NULL};
         *signal; signal++)
        g_signal_connect_object(mrn_window_get_session(window), *signal, G_CALLBACK(update_history), window,
                                G_CONNECT_SWAPPED);
    g_signal_connect_object(mrn_window_get_toolbox(window), "changed", G_CALLBACK(update_tool), window,
                            G_CONNECT_SWAPPED);
    update_history(window);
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

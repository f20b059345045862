/* Seeded, aimless use of the pointer, the keys and the menus. A GLib critical or a GL error ends the test,
 * and the script of whatever was done must give the same bits. */
#include "app/editor.h"

#define N_EVENTS 200
#define REPLAY_EVERY 50
/* Beyond this, the next Resize would only make the run slow. */
#define MOST_SAMPLES 300000

static const char *pick(GRand *random, const char *const *words, size_t count)
{
    return words[g_rand_int_range(random, 0, (int)count)];
}

static void list_controls(GtkWidget *widget, GPtrArray *controls)
{
    if (!gtk_widget_get_mapped(widget) || !gtk_widget_is_sensitive(widget) || GTK_IS_WINDOW_CONTROLS(widget))
        return;
    bool is_control =
        gtk_widget_get_focusable(widget) ||
        gtk_accessible_get_accessible_role(GTK_ACCESSIBLE(widget)) == GTK_ACCESSIBLE_ROLE_MENU_ITEM;
    if (is_control && gtk_widget_get_width(widget) > 0)
        g_ptr_array_add(controls, widget);
    for (GtkWidget *child = gtk_widget_get_first_child(widget); child;
         child = gtk_widget_get_next_sibling(child))
        list_controls(child, controls);
}

static GtkWidget *find_open_popover(GtkWidget *widget)
{
    GtkWidget *found = NULL;
    for (GtkWidget *child = gtk_widget_get_first_child(widget); child && !found;
         child = gtk_widget_get_next_sibling(child))
        found = gtk_widget_get_mapped(child) ? find_open_popover(child) : NULL;
    return !found && GTK_IS_POPOVER(widget) ? widget : found;
}

static void use_a_control(GRand *random, GtkWidget *window)
{
    g_autoptr(GPtrArray) controls = g_ptr_array_new();
    GtkWidget *popover = find_open_popover(window);
    list_controls(popover ? popover : window, controls);
    if (controls->len == 0)
        return;
    GtkWidget *control = controls->pdata[g_rand_int_range(random, 0, (int)controls->len)];
    double y = GTK_IS_EXPANDER(control) ? 10.0 : gtk_widget_get_height(control) / 2.0;
    desk_point_at(control, g_rand_double_range(random, 0.1, 0.9) * gtk_widget_get_width(control), y);
    desk_send("click 1");
}

static void act(GRand *random, GtkWidget *window)
{
    static const char *const keys[] = {
        "ctrl+z",      "ctrl+shift+z", "Escape", "Return", "Delete", "Tab", "space",
        "bracketleft", "bracketright", "comma",  "f",      "Left",   "Up",  "w",
        "ctrl+s",      "ctrl+e",       "ctrl+n", "F10",    "minus"};
    static const char *const buttons[] = {"mousedown 1",  "mousedown 1",  "mouseup 1", "click 1",
                                          "mousedown 3",  "mousedown 2",  "click 4",   "click 5",
                                          "keydown ctrl", "keydown shift"};
    switch (g_rand_int_range(random, 0, 8)) {
    case 0:
        desk_send("key %s", pick(random, keys, G_N_ELEMENTS(keys)));
        break;
    case 1:
        desk_send("key %s", mrn_tools[g_rand_int_range(random, 0, MRN_N_TOOLS)].key);
        break;
    case 2:
    case 3:
        desk_send("mousemove %d %d %s mousemove_relative -- %d %d", g_rand_int_range(random, 300, 650),
                  g_rand_int_range(random, 200, 450), pick(random, buttons, G_N_ELEMENTS(buttons)),
                  g_rand_int_range(random, -60, 60), g_rand_int_range(random, -60, 60));
        break;
    default:
        desk_send("mouseup 1 mouseup 2 mouseup 3 keyup ctrl keyup shift");
        use_a_control(random, window);
    }
}

static void close_other_editors(const Editor *editor)
{
    g_autoptr(GList) windows =
        g_list_copy(gtk_application_get_windows(GTK_APPLICATION(g_application_get_default())));
    for (const GList *each = windows; each; each = each->next)
        if (each->data != editor->window && MRN_IS_WINDOW(each->data))
            desk_close_editor(each->data);
}

/* What the open document started from. */
static void note_start(MrnSession *session, MrnTerrain *start)
{
    g_autoptr(MrnTerrain) opened = mrn_terrain_copy(mrn_session_get_terrain(session));
    mrn_terrain_swap(start, opened);
}

static void follow_start(const Editor *editor, MrnTerrain *start)
{
    note_start(editor->session, start);
    g_signal_connect(editor->session, "opened", G_CALLBACK(note_start), start);
}

/* Gives the number of steps. */
static int assert_script_replays(const Editor *editor, const MrnTerrain *start)
{
    g_autofree char *script = mrn_session_dup_script(editor->session);
    g_autoptr(MrnTerrain) replayed = trial_run(start, script);
    if (!mrn_terrain_equal(replayed, mrn_session_get_terrain(editor->session)))
        g_error("this script gives other bits than the window did:\n%s", script);
    return mrn_document_get_position(mrn_session_get_document(editor->session));
}

static void test_nothing_breaks(Editor *editor, const void *unused)
{
    const char *seed = g_getenv("MORAINE_TEST_SEED");
    g_autoptr(GRand) random = g_rand_new_with_seed(seed ? (guint32)g_ascii_strtoull(seed, NULL, 10) : 1);
    g_autoptr(MrnTerrain) start = mrn_terrain_copy(editor->before);
    follow_start(editor, start);
    int n_replayed = 0;
    for (int event = 0; event < N_EVENTS; event++) {
        const MrnTerrain *terrain = mrn_session_get_terrain(editor->session);
        if (event % REPLAY_EVERY == 0)
            n_replayed += assert_script_replays(editor, start);
        if (editor->window && terrain->width * terrain->height > MOST_SAMPLES)
            mrn_session_open(editor->session, mrn_terrain_copy(editor->before), NULL, false);
        close_other_editors(editor);
        if (!editor->window) {
            editor_open(editor);
            follow_start(editor, start);
        }

        /* These two lead out of the scratch folder: to any file, and to a web browser. */
        GtkWindow *dialog = desk_get_dialog();
        if (dialog && (GTK_IS_FILE_CHOOSER(dialog) || GTK_IS_ABOUT_DIALOG(dialog) || event % 12 == 0)) {
            gtk_window_close(dialog);
            desk_run_for(20);
            continue;
        }
        GtkWidget *window = dialog ? GTK_WIDGET(dialog) : GTK_WIDGET(editor->window);
        if (!gtk_window_is_active(GTK_WINDOW(window)) && !find_open_popover(window))
            desk_focus(window);
        if (dialog)
            use_a_control(random, window);
        else
            act(random, window);
    }
    desk_send("mouseup 1 mouseup 2 mouseup 3 keyup ctrl keyup shift");
    if (editor->window)
        desk_settle(editor->window);
    n_replayed += assert_script_replays(editor, start);
    g_assert_cmpint(n_replayed, >, 0);
    g_signal_handlers_disconnect_by_data(editor->session, start);
}

int main(int argc, char **argv)
{
    desk_init(&argc, &argv);
    editor_add_test("/random-input/nothing-breaks", test_nothing_breaks);
    return g_test_run();
}

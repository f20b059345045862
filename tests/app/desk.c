#include "app/desk.h"

#include "app/application.h"
#include "app/flows/open-flow.h"
#include "app/view/viewport-private.h"

#include <gdk/x11/gdkx.h>
#include <signal.h>
#include <sys/prctl.h>
#include <unistd.h>

static void end_with_parent(void *data)
{
    prctl(PR_SET_PDEATHSIG, SIGKILL);
}

static bool start_server(void)
{
    g_autofree char *driver = g_find_program_in_path("xdotool");
    g_auto(GStrv) command =
        g_strsplit("Xvfb -displayfd 1 -screen 0 1280x720x24 -noreset -nolock -nolisten unix", " ", -1);
    int output = -1;
    char display[16] = ":";
    if (!driver || !g_spawn_async_with_pipes(NULL, command, NULL,
                                             G_SPAWN_SEARCH_PATH | G_SPAWN_STDERR_TO_DEV_NULL |
                                                 G_SPAWN_DO_NOT_REAP_CHILD,
                                             end_with_parent, NULL, NULL, NULL, &output, NULL, NULL))
        return false;
    for (size_t at = 1; at + 1 < sizeof display && display[at - 1] != '\n'; at++)
        g_assert_cmpint(read(output, display + at, 1), ==, 1);
    close(output);
    return g_setenv("DISPLAY", g_strchomp(display), TRUE);
}

void desk_init(int *argc, char ***argv)
{
    scratch_init(argc, argv);
    g_autofree char *scratch = g_get_current_dir();
    for (const char *const *name = (const char *const[]){"HOME", "XDG_STATE_HOME", "XDG_CONFIG_HOME",
                                                         "XDG_DATA_HOME", "XDG_CACHE_HOME", NULL};
         *name; name++)
        g_setenv(*name, scratch, TRUE);
    g_setenv("GSETTINGS_BACKEND", "memory", TRUE);
    g_setenv("DBUS_SESSION_BUS_ADDRESS", "disabled:", TRUE);
    g_setenv("GIO_USE_VFS", "local", TRUE);
    g_setenv("GTK_A11Y", "test", TRUE);
    g_setenv("GDK_BACKEND", "x11", TRUE);
    if (!start_server()) {
        g_print("1..0 # SKIP Xvfb or xdotool is missing\n");
        exit(0);
    }
    /* GTK warns of a missing session bus and the like. */
    g_log_set_always_fatal(G_LOG_LEVEL_CRITICAL);
    g_assert_true(g_application_register(G_APPLICATION(mrn_application_new()), NULL, NULL));
    g_object_set(gtk_settings_get_default(), "gtk-enable-animations", FALSE, NULL);
    /* As with a GPU, which most users have. mrn_display_prepare() undoes this. */
    g_object_set_data(G_OBJECT(gdk_display_get_default()), "gsk-renderer", NULL);
}

static gboolean set_flag(void *flag)
{
    *(bool *)flag = true;
    return G_SOURCE_REMOVE;
}

void desk_run_for(guint milliseconds)
{
    bool done = false;
    g_timeout_add_full(G_PRIORITY_DEFAULT_IDLE, milliseconds, set_flag, &done, NULL);
    while (!done)
        g_main_context_iteration(NULL, TRUE);
}

void desk_send(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *events = g_strdup_vprintf(format, arguments),
                    *command = g_strconcat("xdotool ", events, NULL);
    va_end(arguments);
    int status = 1;
    g_assert_true(g_spawn_command_line_sync(command, NULL, NULL, &status, NULL) && status == 0);
    gdk_display_sync(gdk_display_get_default());
    /* Motion waits for the next frame. */
    desk_run_for(20);
    desk_run_for(20);
}

static unsigned long get_x_window(void *widget)
{
    return gdk_x11_surface_get_xid(gtk_native_get_surface(gtk_widget_get_native(widget)));
}

void desk_point_at(void *widget, double x, double y)
{
    GtkNative *native = gtk_widget_get_native(widget);
    double left = 0.0, top = 0.0;
    gtk_native_get_surface_transform(native, &left, &top);
    g_assert_true(gtk_widget_translate_coordinates(widget, GTK_WIDGET(native), x, y, &x, &y));
    desk_send("mousemove --window %lu %d %d", get_x_window(widget), (int)(left + x), (int)(top + y));
}

void desk_click(void *widget)
{
    g_assert_nonnull(widget);
    desk_await(gtk_widget_get_mapped(widget) && gtk_widget_get_width(widget) > 0);
    desk_run_for(50);
    desk_point_at(widget, gtk_widget_get_width(widget) / 2.0, gtk_widget_get_height(widget) / 2.0);
    desk_send("click 1");
}

void desk_focus(void *window)
{
    desk_await(gtk_widget_get_mapped(window) && gdk_surface_get_mapped(gtk_native_get_surface(window)));
    gdk_display_sync(gdk_display_get_default());
    desk_send("windowfocus %lu", get_x_window(window));
}

void *desk_find(void *widget, GType type)
{
    void *found = G_TYPE_CHECK_INSTANCE_TYPE(widget, type) ? widget : NULL;
    for (GtkWidget *child = gtk_widget_get_first_child(widget); child && !found;
         child = gtk_widget_get_next_sibling(child))
        found = desk_find(child, type);
    return found;
}

void *desk_find_labelled(void *widget, const char *text)
{
    if (!gtk_widget_get_mapped(widget))
        return NULL;
    const char *own = GTK_IS_LABEL(widget) ? gtk_label_get_text(widget) : gtk_widget_get_tooltip_text(widget);
    void *found = own && g_str_has_prefix(own, text) ? widget : NULL;
    for (GtkWidget *child = gtk_widget_get_first_child(widget); child && !found;
         child = gtk_widget_get_next_sibling(child))
        found = desk_find_labelled(child, text);
    return found;
}

void *desk_get_child(void *widget, const char *name)
{
    return gtk_widget_get_template_child(widget, G_OBJECT_TYPE(widget), name);
}

GtkWindow *desk_get_dialog(void)
{
    GListModel *windows = gtk_window_get_toplevels();
    for (guint index = g_list_model_get_n_items(windows); index > 0; index--) {
        g_autoptr(GtkWindow) window = g_list_model_get_item(windows, index - 1);
        if (!MRN_IS_WINDOW(window) && gtk_widget_get_visible(GTK_WIDGET(window)))
            return window;
    }
    return NULL;
}

void desk_settle(MrnWindow *window)
{
    MrnCanvas *canvas = mrn_viewport_get_canvas(mrn_window_get_viewport(window));
    desk_await(mrn_session_get_jobs(mrn_window_get_session(window))->len == 0 &&
               !mrn_session_is_editing(mrn_window_get_session(window)) &&
               !mrn_session_is_evaluating(mrn_window_get_session(window)) &&
               (mrn_canvas_get_status(canvas).at_rest || mrn_canvas_get_status(canvas).failure));
    g_assert_null(mrn_canvas_get_status(canvas).failure);
}

MrnWindow *desk_open_editor(const char *path)
{
    MrnWindow *window = mrn_window_new(GTK_APPLICATION(g_application_get_default()));
    g_autoptr(GFile) file = g_file_new_for_path(path);
    gtk_window_set_default_size(GTK_WINDOW(window), 960, 640);
    mrn_open_flow_start(mrn_window_get_flows(window), file);
    gtk_window_present(GTK_WINDOW(window));
    desk_focus(window);
    desk_settle(window);
    return window;
}

void desk_close_editor(MrnWindow *window)
{
    g_autoptr(MrnSession) session = g_object_ref(mrn_window_get_session(window));
    mrn_session_close(session);
    gtk_window_destroy(GTK_WINDOW(window));
    desk_await(mrn_session_get_jobs(session)->len == 0);
}

void desk_answer(const char *question, const char *button)
{
    desk_await(desk_get_dialog() && desk_find_labelled(desk_get_dialog(), question));
    GtkWindow *dialog = desk_get_dialog();
    if (button) {
        desk_click(desk_find_labelled(dialog, button));
    } else {
        desk_focus(dialog);
        desk_send("key Return");
    }
}

/* Every control of the window is reached by Tab, and has a name for screen readers. */
#include "app/editor.h"

#define MOST_STOPS 300

static bool is_control(GtkWidget *widget)
{
    return GTK_IS_BUTTON(widget) || GTK_IS_CHECK_BUTTON(widget) || GTK_IS_MENU_BUTTON(widget) ||
           GTK_IS_COLOR_BUTTON(widget) || GTK_IS_DROP_DOWN(widget) || GTK_IS_ENTRY(widget) ||
           GTK_IS_SCALE(widget) || GTK_IS_EXPANDER(widget) || GTK_IS_LIST_BOX_ROW(widget);
}

static bool has_name(GtkWidget *widget)
{
    return gtk_test_accessible_has_property(GTK_ACCESSIBLE(widget), GTK_ACCESSIBLE_PROPERTY_LABEL) ||
           gtk_test_accessible_has_relation(GTK_ACCESSIBLE(widget), GTK_ACCESSIBLE_RELATION_LABELLED_BY) ||
           (GTK_IS_MENU_BUTTON(widget) && gtk_menu_button_get_label(GTK_MENU_BUTTON(widget)));
}

static void expand_all(GtkWidget *widget)
{
    if (GTK_IS_EXPANDER(widget))
        gtk_expander_set_expanded(GTK_EXPANDER(widget), TRUE);
    for (GtkWidget *child = gtk_widget_get_first_child(widget); child;
         child = gtk_widget_get_next_sibling(child))
        expand_all(child);
}

static void check_controls(GtkWidget *widget, GHashTable *reached)
{
    if (!gtk_widget_get_mapped(widget) || !gtk_widget_is_sensitive(widget) || GTK_IS_WINDOW_CONTROLS(widget))
        return;
    if (is_control(widget) && !(g_hash_table_contains(reached, widget) && has_name(widget))) {
        g_test_message("%s in %s: %s", G_OBJECT_TYPE_NAME(widget),
                       G_OBJECT_TYPE_NAME(gtk_widget_get_parent(widget)),
                       has_name(widget) ? "Tab misses it" : "it has no name");
        g_test_fail();
    }
    if (is_control(widget) && !GTK_IS_EXPANDER(widget) && !GTK_IS_LIST_BOX_ROW(widget))
        return;
    for (GtkWidget *child = gtk_widget_get_first_child(widget); child;
         child = gtk_widget_get_next_sibling(child))
        check_controls(child, reached);
}

static void check_window(Editor *editor)
{
    GtkWindow *window = GTK_WINDOW(editor->window);
    g_autoptr(GHashTable) reached = g_hash_table_new(NULL, NULL);
    int position = editor_get_position(editor);
    expand_all(GTK_WIDGET(window));
    desk_run_for(200);
    GtkWidget *start = GTK_WIDGET(mrn_window_get_viewport(editor->window));
    gtk_widget_grab_focus(start);
    for (int stop = 0; stop == 0 || gtk_window_get_focus(window) != start; stop++) {
        g_assert_cmpint(stop, <, MOST_STOPS);
        g_signal_emit_by_name(window, "move-focus", GTK_DIR_TAB_FORWARD);
        for (GtkWidget *widget = gtk_window_get_focus(window); widget; widget = gtk_widget_get_parent(widget))
            g_hash_table_add(reached, widget);
    }
    check_controls(GTK_WIDGET(window), reached);
    g_assert_cmpint(editor_get_position(editor), ==, position);
}

static void test_every_control(Editor *editor, const void *unused)
{
    MrnToolbox *toolbox = mrn_window_get_toolbox(editor->window);
    mrn_toolbox_choose(toolbox, mrn_tool_find("stamp"));
    editor_click(editor, "Materials");
    check_window(editor);

    mrn_session_run_named(editor->session, "road", "name", "Lane", "path", "9,9;90,90", "width", "4",
                          "falloff", "4", NULL);
    editor_get_terrain(editor);
    mrn_toolbox_choose_spline(toolbox, "Lane", 0);
    editor_click(editor, "Layers");
    check_window(editor);

    editor_add_layer(editor, "Thermal Erosion");
    check_window(editor);

    mrn_toolbox_choose(toolbox, mrn_tool_find("select"));
    editor_click(editor, "History");
    check_window(editor);
}

int main(int argc, char **argv)
{
    desk_init(&argc, &argv);
    editor_add_test("/keyboard/every-control", test_every_control);
    return g_test_run();
}

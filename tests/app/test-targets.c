/* A terrain for a game: from New to the steps after its export. */
#include "app/editor.h"
#include "app/flows/export-flow.h"
#include "app/terrain/new-dialog.h"

static void choose(GtkDropDown *drop_down, const char *label)
{
    GtkStringList *labels = GTK_STRING_LIST(gtk_drop_down_get_model(drop_down));
    guint row = 0;
    while (!g_str_equal(gtk_string_list_get_string(labels, row), label))
        row++;
    gtk_drop_down_set_selected(drop_down, row);
}

static void test_new_has_the_size(Editor *editor, const void *unused)
{
    MrnNewDialog *dialog = mrn_new_dialog_present(mrn_window_get_flows(editor->window));
    choose(desk_get_child(dialog, "target"), "Cities: Skylines");
    g_assert_cmpstr(gtk_label_get_text(desk_get_child(dialog, "status")), ==, "17280 × 17280 m");
    g_assert_cmpuint(gtk_drop_down_get_selected(desk_get_child(dialog, "target")), >, 0);
    gtk_window_destroy(GTK_WINDOW(dialog));
}

static void export_again(Editor *editor, const char *options, bool asks)
{
    g_autofree char *path = g_canonicalize_filename("game", NULL);
    g_autofree char *uri = g_filename_to_uri(path, NULL, NULL);
    g_autofree char *description = g_strconcat(uri, " ", options, NULL);
    mrn_session_set_last_export(editor->session, description);
    mrn_export_flow_repeat(mrn_window_get_flows(editor->window));
    if (asks)
        desk_answer("Export Here?", NULL);
    desk_settle(editor->window);
}

static void test_steps_follow_an_export(Editor *editor, const void *unused)
{
    export_again(editor, "preset=roblox output-range=0:56", true);
    desk_await(desk_get_dialog());
    g_assert_cmpstr(gtk_window_get_title(desk_get_dialog()), ==, "Importing into Roblox");
    g_assert_nonnull(desk_find_labelled(desk_get_dialog(), "X 460   Y 200   Z 460"));
    gtk_window_destroy(desk_get_dialog());

    export_again(editor, "preset=roblox output-range=0:56", false);
    g_assert_null(desk_get_dialog());
    export_again(editor, "preset=roblox output-range=0:112", true);
    desk_await(desk_get_dialog());
    g_assert_nonnull(desk_find_labelled(desk_get_dialog(), "X 460   Y 400   Z 460"));
}

int main(int argc, char **argv)
{
    desk_init(&argc, &argv);
    editor_add_test("/targets/new-has-the-size", test_new_has_the_size);
    editor_add_test("/targets/steps-follow-an-export", test_steps_follow_an_export);
    return g_test_run();
}

/* Opening files in the real window, through the import dialog. */
#include "app/editor.h"
#include "app/flows/open-flow.h"
#include "app/import/import-dialog.h"
#include "support/samples.h"

#include <png.h>

static void open_file(const Editor *editor, const char *path)
{
    g_autoptr(GFile) file = g_file_new_for_path(path);
    mrn_open_flow_open_file(mrn_window_get_flows(editor->window), file);
}

static GtkWindow *await_dialog(void)
{
    desk_await(MRN_IS_IMPORT_DIALOG(desk_get_dialog()));
    desk_focus(desk_get_dialog());
    return desk_get_dialog();
}

static void test_a_file_that_says_everything_just_opens(Editor *editor, const void *unused)
{
    open_file(editor, samples_save_text("a.asc", "ncols 2\nnrows 2\ncellsize 5\n1 2\n3 4\n"));
    desk_await(editor_get_terrain(editor)->spacing_x == 5);
    g_assert_null(desk_get_dialog());
}

static void test_guesses_are_asked_about(Editor *editor, const void *unused)
{
    open_file(editor, samples_save("a.pgm", samples_pgm(64, 40, 255, false)));
    await_dialog();
    desk_send("key Escape");
    desk_await(!desk_get_dialog());
    g_assert_true(mrn_terrain_equal(editor_get_terrain(editor), editor->before));

    open_file(editor, "a.pgm");
    GtkWindow *dialog = await_dialog();
    desk_click(desk_get_child(dialog, "unstep"));
    gtk_widget_grab_focus(desk_get_child(dialog, "white"));
    desk_send("type 510");
    desk_click(desk_get_child(dialog, "accept"));
    desk_await(editor_get_position(editor) == 1);
    g_assert_true(editor_get_terrain(editor)->width == 64 && editor_get_terrain(editor)->range_max == 510);
    samples_assert_hill(editor_get_terrain(editor), 0, 510, 2.01);
}

static void test_pictures_go_onto_the_terrain(Editor *editor, const void *unused)
{
    samples_save("picture.png", samples_png(20, 10, PNG_COLOR_TYPE_RGB, 8, false, PNG_ALL_FILTERS));
    for (MrnImportUse use = MRN_IMPORT_AS_COLOR_MAP; use <= MRN_IMPORT_AS_WEIGHTS; use++) {
        open_file(editor, "picture.png");
        GtkWindow *dialog = await_dialog();
        gtk_drop_down_set_selected(desk_get_child(dialog, "use"), use);
        desk_click(desk_get_child(dialog, "accept"));
        desk_await(editor_get_position(editor) == (int)use);
    }
    const MrnTerrain *terrain = editor_get_terrain(editor);
    g_assert_true(mrn_grid_equal(terrain->heights, editor->before->heights) && terrain->color->width == 20);
    g_assert_cmpint(*(const uint8_t *)mrn_grid_get_cell(terrain->materials[2].painted, 64, 64), >, 60);
}

static void test_guesses_are_asked_about_unless_work_is_restored(Editor *editor, const void *unused)
{
    g_autofree char *path =
        g_canonicalize_filename(samples_save("b.pgm", samples_pgm(64, 40, 255, false)), NULL);
    g_autofree char *home = mrn_journal_dup_default_home();
    for (const char *const *button = (const char *const[]){"Discard", "Not Now", "Restore", NULL}; *button;
         button++) {
        if (!g_str_equal(*button, "Restore")) {
            g_autoptr(MrnJournal) journal = mrn_journal_new(home);
            mrn_journal_record(journal, editor->before, path, true);
            mrn_journal_flush(journal);
        }
        open_file(editor, path);
        if (g_str_equal(*button, "Restore")) {
            desk_answer("Restore Unsaved Work", NULL);
            desk_await(mrn_terrain_equal(editor_get_terrain(editor), editor->before));
        } else {
            desk_answer("Restore Unsaved Work", *button);
            GtkWindow *dialog = await_dialog();
            gtk_widget_grab_focus(desk_get_child(dialog, "white"));
            desk_send("type 510");
            desk_click(desk_get_child(dialog, "accept"));
            desk_await(editor_get_terrain(editor)->range_max == 510);
        }
        desk_settle(editor->window);
        g_assert_null(desk_get_dialog());
    }
}

int main(int argc, char **argv)
{
    desk_init(&argc, &argv);
    editor_add_test("/open-flow/a-file-that-says-everything-just-opens",
                    test_a_file_that_says_everything_just_opens);
    editor_add_test("/open-flow/guesses-are-asked-about", test_guesses_are_asked_about);
    editor_add_test("/open-flow/pictures-go-onto-the-terrain", test_pictures_go_onto_the_terrain);
    editor_add_test("/open-flow/guesses-are-asked-about-unless-work-is-restored",
                    test_guesses_are_asked_about_unless_work_is_restored);
    return g_test_run();
}

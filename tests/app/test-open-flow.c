/* Opening files in the real window, through the import dialog. */
#include "app/editor.h"
#include "app/flows/open-flow.h"
#include "app/import/import-dialog.h"
#include "app/import/import-preview.h"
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

/* Of 200 x 100 samples 50 m apart, each as high as its column. The east one has no data in its south half. */
static GFile *save_tile(const char *path, int west)
{
    g_autoptr(GString) text = g_string_new(NULL);
    g_string_printf(text, "ncols 200\nnrows 100\nxllcorner %d\nyllcorner 0\ncellsize 50\n", 50 * west);
    for (int i = 0; i < 200 * 100; i++)
        g_string_append_printf(text, "%d\n", west > 0 && i >= 200 * 50 ? -9999 : west + i % 200);
    return g_file_new_for_path(samples_save_text(path, text->str));
}

static void drag(void *widget, double x0, double y0, double x1, double y1)
{
    desk_point_at(widget, x0, y0);
    desk_send("mousedown 1");
    desk_point_at(widget, (x0 + x1) / 2, (y0 + y1) / 2);
    desk_point_at(widget, x1, y1);
    desk_send("mouseup 1");
}

static bool says(GtkWindow *dialog, const char *label, const char *words)
{
    return strstr(gtk_label_get_text(desk_get_child(dialog, label)), words);
}

/* The preview has a pixel for each sample, from 150 pixels down. */
static void test_a_part_of_several_files(Editor *editor, const void *unused)
{
    g_autoslist(GFile) files =
        g_slist_append(g_slist_append(NULL, save_tile("west.asc", 0)), save_tile("east.asc", 200));
    mrn_open_flow_open_files(mrn_window_get_flows(editor->window), files);
    GtkWindow *dialog = await_dialog();
    void *preview = desk_get_child(dialog, "preview");
    g_assert_true(says(dialog, "summary", "400 × 100 samples"));
    drag(preview, 10, 160, 50, 170);
    desk_await(says(dialog, "summary", "40 × 10 samples, 1.95 × 0.45 km"));
    desk_click(preview);
    desk_await(says(dialog, "summary", "400 × 100 samples"));

    drag(preview, 150, 230, 100, 170);
    drag(preview, 120, 200, 180, 200);
    drag(preview, 210, 200, 260, 200);
    desk_await(says(dialog, "summary", "100 × 60 samples"));
    desk_click(desk_get_child(dialog, "holes"));
    desk_await(says(dialog, "notes", "became holes"));
    desk_click(desk_get_child(dialog, "accept"));
    desk_await(editor_get_terrain(editor)->width == 100);
    const MrnTerrain *terrain = editor_get_terrain(editor);
    g_assert_true(terrain->height == 60 && mrn_grid_get_float(terrain->heights, 99, 0) == 259);
    g_assert_cmpint(*(const uint8_t *)mrn_grid_get_cell(terrain->planes[MRN_PLANE_HOLES], 99, 59), ==, 255);
}

static void test_a_map_past_the_limit(Editor *editor, const void *unused)
{
    g_mkdir_with_parents("far", 0777);
    g_object_unref(save_tile("far/a.asc", 0));
    g_object_unref(save_tile("far/b.asc", 70000));
    open_file(editor, "far");
    GtkWindow *dialog = await_dialog();
    g_assert_true(says(dialog, "summary", "70200 × 100 samples") &&
                  !gtk_widget_get_sensitive(desk_get_child(dialog, "accept")));
    void *entry = desk_get_child(desk_get_child(dialog, "part"), "entry");
    gtk_widget_grab_focus(entry);
    desk_send("type 0,9000,1000,9999");
    desk_send("key Return");
    desk_await(gtk_widget_has_css_class(entry, "error"));
    gtk_editable_set_text(entry, "500, 0, 1500, 2000");
    desk_send("key Return");
    desk_await(says(dialog, "summary", "20 × 40 samples"));
    desk_click(desk_get_child(desk_get_child(dialog, "part"), "zoom"));
    desk_await(gdk_texture_get_width(mrn_import_preview_get_texture(desk_get_child(dialog, "preview"))) ==
               20);
    drag(desk_get_child(dialog, "preview"), 100, 10, 300, 200);
    desk_await(says(dialog, "summary", "20 × 19 samples"));
    desk_click(desk_get_child(dialog, "accept"));
    desk_await(editor_get_terrain(editor)->width == 20);
    g_assert_true(editor_get_terrain(editor)->spacing_x == 50 &&
                  mrn_grid_get_float(editor_get_terrain(editor)->heights, 0, 0) == 10);
}

static void test_points_follow_the_spacing(Editor *editor, const void *unused)
{
    open_file(editor, samples_save_text("a.xyz", "0 0 1\n100 0 2\n0 60 3\n100 60 4\n37.31 21.77 9\n"));
    GtkWindow *dialog = await_dialog();
    gtk_widget_grab_focus(desk_get_child(dialog, "spacing_x"));
    desk_send("type 2");
    desk_click(desk_get_child(dialog, "accept"));
    desk_await(editor_get_terrain(editor)->width == 51 && editor_get_terrain(editor)->spacing_y == 2);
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
    editor_add_test("/open-flow/a-part-of-several-files", test_a_part_of_several_files);
    editor_add_test("/open-flow/a-map-past-the-limit", test_a_map_past_the_limit);
    editor_add_test("/open-flow/points-follow-the-spacing", test_points_follow_the_spacing);
    return g_test_run();
}

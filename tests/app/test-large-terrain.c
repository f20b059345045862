/* The window on a project that is larger than its memory, and what may happen to that file meanwhile. */
#include "app/editor.h"

#include "app/controls/slider-field.h"
#include "app/preferences.h"
#include "app/settings.h"
#include "app/terrain/new-dialog.h"
#include "app/view/viewport-private.h"
#include "base/noise.h"
#include "tiles/store.h"

#include <signal.h>
#include <sys/resource.h>

/* A slope with enough tiles to stay in its file until they are needed. */
#define WIDTH 9217
#define HEIGHT 1025
/* With flat ground to its south, it is so large that even the shadows of a far view need only the overview.
 */
#define EXTENDED_HEIGHT 7169
#define MEGABYTE ((uint64_t)1 << 20)
#define ALL_BYTES ((uint64_t)WIDTH * HEIGHT * sizeof(float))

static char *original;
static size_t original_size;

/* In place, as `cp` does. */
static void write_project(size_t size)
{
    FILE *file = fopen("hills.moraine", "wb");
    g_assert_nonnull(file);
    g_assert_cmpuint(fwrite(original, 1, size, file), ==, size);
    g_assert_cmpint(fclose(file), ==, 0);
}

static void set_up(Editor *editor, const void *height)
{
    g_autoptr(MrnTerrain) slope = ground_plane(WIDTH, HEIGHT, 200.0f, 0.0625f, 0.0f);
    g_autofree float *heights = ground_dup_heights(slope);
    /* The journal would hold a whole copy of a file that packs well. */
    for (uint32_t i = WIDTH; i < WIDTH * (HEIGHT - 1); i++)
        heights[i] += 0.25f * mrn_hash_to_unit(mrn_hash(i, 0, 1));
    g_autoptr(MrnTerrain) terrain = mrn_terrain_new(WIDTH, *(const int *)height);
    mrn_grid_write(terrain->heights, mrn_terrain_bounds(slope), heights);
    g_assert_true(mrn_project_save(terrain, "original.moraine", NULL, NULL));
    g_free(original);
    g_assert_true(g_file_get_contents("original.moraine", &original, &original_size, NULL));
    unlink("hills.moraine");
    write_project(original_size);
    editor->before = mrn_project_load("original.moraine", NULL, NULL);
}

static void tear_down(Editor *editor, const void *unused)
{
    editor_tear_down(editor, NULL);
    g_autoptr(GSettings) settings = mrn_settings_new();
    g_settings_reset(settings, "limit-memory");
    mrn_store_set_budget(MRN_AUTOMATIC_BUDGET);
}

static void raise_at(const Editor *editor, const char *path)
{
    mrn_session_run_named(editor->session, "raise", "path", path, "radius", "40", "amount", "9", NULL);
    editor_get_terrain(editor);
}

static MrnCanvas *get_canvas(const Editor *editor)
{
    return mrn_viewport_get_canvas(mrn_window_get_viewport(editor->window));
}

static void look_closely(const Editor *editor)
{
    MrnViewport *viewport = mrn_window_get_viewport(editor->window);
    MrnCamera *camera = &mrn_viewport_get_scene(viewport)->camera;
    camera->distance = 100.0;
    memcpy(camera->target, (double[]){8000.0, 500.0, 700.0}, sizeof camera->target);
    mrn_viewport_camera_moved(viewport);
}

static void save_over_changed_file(void)
{
    desk_send("key ctrl+s");
    desk_await(desk_get_dialog() && desk_find_labelled(desk_get_dialog(), "Replace “"));
    desk_focus(desk_get_dialog());
    desk_send("key alt+r");
}

static void assert_saved_with_one_hill(const Editor *editor)
{
    desk_await(!mrn_session_is_modified(editor->session));
    g_autoptr(MrnTerrain) expected = trial_run(editor->before, "raise path=300,300 radius=40 amount=9");
    g_autoptr(MrnTerrain) saved = mrn_project_load("hills.moraine", NULL, NULL);
    g_assert_true(mrn_grid_equal(saved->heights, expected->heights));
}

static void test_opening_reads_little(Editor *editor, const void *unused)
{
    uint64_t before = mrn_store_get_usage().read_from_files;
    editor_open(editor);
    g_assert_cmpuint(mrn_store_get_usage().read_from_files - before, <, ALL_BYTES / 4);
}

static void test_a_replaced_file_changes_nothing(Editor *editor, const void *unused)
{
    editor_open(editor);
    raise_at(editor, "300,300");
    g_assert_true(g_file_set_contents("hills.moraine", "something else", -1, NULL));
    look_closely(editor);
    desk_settle(editor->window);
    save_over_changed_file();
    assert_saved_with_one_hill(editor);
}

static void test_a_cut_file_loses_no_change(Editor *editor, const void *unused)
{
    editor_open(editor);
    raise_at(editor, "300,300");
    desk_settle(editor->window);
    write_project(100);
    raise_at(editor, "3000,900");
    g_assert_cmpint(editor_get_position(editor), ==, 1);
    desk_await(desk_find_labelled(editor->window, "Raise: "));

    look_closely(editor);
    g_autoptr(GError) error = NULL;
    g_assert_false(mrn_canvas_save(get_canvas(editor), "view.png", &error));
    assert_error_says(error, "hills.moraine: the project is cut off");
    desk_await(desk_find_labelled(editor->window, "Part of the ground cannot be read"));
    g_assert_nonnull(strstr(mrn_canvas_get_status(get_canvas(editor)).failure, "hills.moraine"));
    g_assert_false(mrn_canvas_save(get_canvas(editor), "view.png", &error));
    assert_error_says(error, "hills.moraine: the project is cut off");
    g_assert_false(g_file_test("view.png", G_FILE_TEST_EXISTS));

    save_over_changed_file();
    desk_answer("Could Not Save", "Close");
    g_assert_true(mrn_session_is_modified(editor->session));

    write_project(original_size);
    desk_focus(editor->window);
    editor_click(editor, "Try Again");
    desk_await(!mrn_canvas_get_status(get_canvas(editor)).failure);
    look_closely(editor);
    desk_settle(editor->window);
    g_assert_cmpint(editor_get_position(editor), ==, 1);
    g_assert_true(mrn_canvas_save(get_canvas(editor), "view.png", &error));
    save_over_changed_file();
    assert_saved_with_one_hill(editor);
}

static void test_the_preference_pages_undo_out(Editor *editor, const void *unused)
{
    editor_open(editor);
    mrn_preferences_present(GTK_WINDOW(editor->window));
    desk_await(desk_get_dialog());
    g_autoptr(GSettings) settings = mrn_settings_new();
    g_settings_set_int(settings, "memory-megabytes", MRN_LEAST_MEGABYTES);
    desk_click(desk_find_labelled(desk_get_dialog(), "Limit the memory"));
    desk_await(g_settings_get_boolean(settings, "limit-memory"));
    gtk_window_destroy(desk_get_dialog());

    for (int step = 0; step < 2; step++)
        mrn_session_run_named(editor->session, "invert", NULL);
    g_assert_cmpint(editor_get_position(editor), ==, 2);
    g_assert_cmpuint(mrn_store_get_usage().in_memory, <, ALL_BYTES);
    g_assert_cmpint(mrn_document_get_oldest(mrn_session_get_document(editor->session)), ==, 0);
    mrn_session_jump(editor->session, 1);
    g_assert_cmpfloat_with_epsilon(trial_at(editor_get_terrain(editor), 0, 0), 776.0f, 0.3f);
    mrn_session_jump(editor->session, 0);
    g_assert_true(mrn_grid_equal(editor_get_terrain(editor)->heights, editor->before->heights));
}

static void test_a_full_swap_disk_loses_nothing(Editor *editor, const void *unused)
{
    editor_open(editor);
    raise_at(editor, "300,300");
    desk_settle(editor->window);
    mrn_store_set_budget(MRN_LEAST_MEGABYTES * MEGABYTE);
    struct rlimit usual;
    getrlimit(RLIMIT_FSIZE, &usual);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){8 * MEGABYTE, usual.rlim_max});
    mrn_session_run_named(editor->session, "invert", NULL);
    g_assert_cmpint(editor_get_position(editor), ==, 1);
    desk_await(desk_find_labelled(editor->window, "Invert: not enough memory or disk"));
    desk_settle(editor->window);
    setrlimit(RLIMIT_FSIZE, &usual);
    desk_send("key ctrl+s");
    assert_saved_with_one_hill(editor);
}

static void test_new_says_what_is_too_large(Editor *editor, const void *unused)
{
    editor_open(editor);
    MrnNewDialog *dialog = mrn_new_dialog_present(mrn_window_get_flows(editor->window));
    GtkWidget *create = desk_get_child(dialog, "create"), *controls = desk_get_child(dialog, "controls");
    g_assert_true(gtk_widget_get_sensitive(create));
    desk_focus(dialog);
    for (GtkWidget *side = desk_find(controls, MRN_TYPE_SLIDER_FIELD); side;
         side = gtk_widget_get_next_sibling(side)) {
        gtk_widget_grab_focus(desk_find(side, GTK_TYPE_ENTRY));
        desk_send("key ctrl+a type 65537");
        desk_send("key Tab");
    }
    desk_await(!gtk_widget_get_sensitive(create));
    g_assert_nonnull(strstr(gtk_label_get_label(desk_get_child(dialog, "status")), "samples would fit"));
    desk_click(desk_find_labelled(dialog, "Flat"));
    desk_await(gtk_widget_get_sensitive(create));
    desk_click(create);
    desk_await(mrn_session_get_terrain(editor->session)->height == MRN_MAX_SIDE);
    desk_settle(editor->window);
}

int main(int argc, char **argv)
{
    desk_init(&argc, &argv);
    signal(SIGXFSZ, SIG_IGN);
    static const struct {
        const char *path;
        void (*run)(Editor *, const void *);
        int height;
    } tests[] = {
        {"/large-terrain/opening-reads-little", test_opening_reads_little, EXTENDED_HEIGHT},
        {"/large-terrain/a-replaced-file-changes-nothing", test_a_replaced_file_changes_nothing,
         EXTENDED_HEIGHT},
        {"/large-terrain/a-cut-file-loses-no-change", test_a_cut_file_loses_no_change, EXTENDED_HEIGHT},
        {"/large-terrain/the-preference-pages-undo-out", test_the_preference_pages_undo_out, HEIGHT},
        {"/large-terrain/a-full-swap-disk-loses-nothing", test_a_full_swap_disk_loses_nothing, HEIGHT},
        {"/large-terrain/new-says-what-is-too-large", test_new_says_what_is_too_large, HEIGHT},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(tests); i++)
        g_test_add(tests[i].path, Editor, &tests[i].height, set_up, tests[i].run, tear_down);
    int status = g_test_run();
    g_free(original);
    return status;
}

/* Saving, closing, recovery, and whatever may come in the middle of a stroke or a job. */
#include "app/application.h"
#include "app/editor.h"

#include "app/flows/open-flow.h"
#include "app/session-private.h"
#include "app/view/view-menu.h"
#include "app/view/viewport-private.h"

static void assert_on_disk(const char *path, const MrnTerrain *terrain)
{
    g_autoptr(MrnTerrain) saved = mrn_project_load(path, NULL, NULL);
    g_assert_true(mrn_terrain_equal(saved, terrain));
}

static void open_path(const Editor *editor, const char *path)
{
    g_autoptr(GFile) file = g_file_new_for_path(path);
    mrn_open_flow_open_file(mrn_window_get_flows(editor->window), file);
}

static void test_save(Editor *editor, const void *unused)
{
    editor_click_at(editor, 64, 64);
    g_assert_cmpstr(gtk_window_get_title(GTK_WINDOW(editor->window)), ==, "• hills.moraine");
    desk_send("key ctrl+s");
    desk_await(!mrn_session_is_modified(editor->session));
    assert_on_disk("hills.moraine", editor_get_terrain(editor));
    g_assert_cmpstr(gtk_window_get_title(GTK_WINDOW(editor->window)), ==, "hills.moraine");
}

static void test_closing_asks(Editor *editor, const void *unused)
{
    editor_click_at(editor, 64, 64);
    g_autoptr(MrnTerrain) edited = mrn_terrain_copy(editor_get_terrain(editor));
    desk_send("key ctrl+q");
    desk_answer("Save Changes", "Cancel");
    assert_on_disk("hills.moraine", editor->before);
    gtk_window_close(GTK_WINDOW(editor->window));
    desk_answer("Save Changes", NULL);
    desk_await(!editor->window);
    assert_on_disk("hills.moraine", edited);
    g_assert_cmpint(scratch_count_entries("moraine/recovery"), ==, 0);
}

static void test_a_changed_file_asks(Editor *editor, const void *unused)
{
    g_autoptr(MrnTerrain) theirs = mrn_terrain_new(9, 9);
    editor_click_at(editor, 64, 64);
    g_assert_true(mrn_project_save(theirs, "hills.moraine", NULL, NULL));
    desk_send("key ctrl+s");
    desk_answer("Replace “", "Cancel");
    assert_on_disk("hills.moraine", theirs);
    editor_click(editor, "Save the project");
    desk_answer("Replace “", NULL);
    desk_await(GTK_IS_FILE_CHOOSER(desk_get_dialog()));
    desk_focus(desk_get_dialog());
    desk_send("key ctrl+a type mine");
    desk_run_for(300);
    desk_send("key Return");
    desk_await(!mrn_session_is_modified(editor->session));
    assert_on_disk("hills.moraine", theirs);
    assert_on_disk("mine.moraine", editor_get_terrain(editor));
}

static void test_a_bad_file_costs_nothing(Editor *editor, const void *unused)
{
    editor_click_at(editor, 64, 64);
    g_assert_true(g_file_set_contents("cut.png", "\x89PNG\r\n\x1a\n", -1, NULL));
    open_path(editor, "cut.png");
    desk_answer("Could Not Open", "Close");
    g_assert_cmpint(editor_get_position(editor), ==, 1);
}

static void crash(Editor *editor)
{
    mrn_journal_flush(editor->session->journal);
    g_clear_pointer(&editor->session->journal, mrn_journal_free);
    desk_close_editor(editor->window);
}

static void test_recovery(Editor *editor, const void *unused)
{
    editor_click_at(editor, 64, 64);
    g_autoptr(MrnTerrain) edited = mrn_terrain_copy(editor_get_terrain(editor));
    crash(editor);
    editor_open(editor);
    desk_answer("Restore Unsaved Work on “hills", "Not Now");
    desk_close_editor(editor->window);
    editor_open(editor);
    desk_answer("Restore Unsaved Work on “hills", NULL);
    desk_await(mrn_session_is_modified(editor->session));
    g_assert_true(mrn_terrain_equal(editor_get_terrain(editor), edited));
    assert_on_disk("hills.moraine", editor->before);

    crash(editor);
    editor_open(editor);
    desk_answer("Restore Unsaved Work on “hills", "Discard");
    g_assert_cmpint(scratch_count_entries("moraine/recovery"), <=, 1);
    g_assert_false(mrn_session_is_modified(editor->session));
}

static void test_untitled_work_comes_back_in_its_own_window(Editor *editor, const void *unused)
{
    mrn_session_open(editor->session, mrn_terrain_new(40, 30), NULL, false);
    mrn_session_run_named(editor->session, "layer-add", NULL);
    editor_get_terrain(editor);
    crash(editor);
    editor_open(editor);
    desk_answer("Restore Unsaved Work on “Untitled", NULL);
    GtkApplication *application = GTK_APPLICATION(g_application_get_default());
    desk_await(g_list_length(gtk_application_get_windows(application)) == 2);
    GList *windows = gtk_application_get_windows(application);
    MrnWindow *other = windows->data == editor->window ? windows->next->data : windows->data;
    g_assert_cmpint(mrn_session_get_terrain(mrn_window_get_session(other))->n_layers, ==, 1);
    g_assert_true(mrn_terrain_equal(editor_get_terrain(editor), editor->before));
    desk_close_editor(other);
}

static void test_interrupted_stroke(Editor *editor, const void *unused)
{
    editor_point_at(editor, 40, 64);
    desk_send("mousedown 1");
    desk_send("key ctrl+z");
    editor_point_at(editor, 80, 64);
    desk_send("mouseup 1");
    g_assert_cmpint(editor_get_position(editor), ==, 0);
    g_assert_true(mrn_terrain_equal(mrn_session_get_shown(editor->session), editor->before));

    desk_send("mousedown 1");
    open_path(editor, "hills.moraine");
    desk_await(desk_get_dialog());
    desk_send("mouseup 1");
    desk_answer("Save Changes", "Discard");
    g_assert_true(mrn_terrain_equal(mrn_session_get_shown(editor->session), editor->before));

    editor_point_at(editor, 40, 64);
    desk_send("mousedown 1");
    gtk_window_close(GTK_WINDOW(editor->window));
    desk_send("mouseup 1");
    desk_answer("Save Changes", "Discard");
    desk_await(!editor->window);
}

static void start_long_job(const Editor *editor)
{
    mrn_session_run_named(editor->session, "smooth", "path", "9,9,1,600;9,9,1,600;9,9,1,600;9,9,1,600",
                          "radius", "200", NULL);
    g_assert_true(mrn_session_is_editing(editor->session));
}

static void test_interrupted_job(Editor *editor, const void *unused)
{
    editor_click_at(editor, 64, 64);
    start_long_job(editor);
    editor_click(editor, "Cancel");
    g_assert_cmpint(editor_get_position(editor), ==, 1);
    start_long_job(editor);
    desk_send("key ctrl+z");
    g_assert_cmpint(editor_get_position(editor), ==, 1);
    desk_send("key ctrl+z");

    start_long_job(editor);
    open_path(editor, "hills.moraine");
    desk_answer("Save Changes", "Discard");
    g_assert_cmpint(editor_get_position(editor), ==, 0);
    start_long_job(editor);
    gtk_window_close(GTK_WINDOW(editor->window));
    desk_answer("Save Changes", "Discard");
    desk_await(!editor->window && mrn_session_get_jobs(editor->session)->len == 0);
    g_assert_true(mrn_terrain_equal(editor_get_terrain(editor), editor->before));
}

static void test_a_stroke_and_a_save_wait_their_turn(Editor *editor, const void *unused)
{
    start_long_job(editor);
    editor_point_at(editor, 64, 64);
    desk_send("click 1 key ctrl+s");
    g_assert_true(mrn_terrain_equal(mrn_session_get_shown(editor->session), editor->before));
    assert_on_disk("hills.moraine", editor->before);
    editor_click(editor, "Cancel");
    desk_settle(editor->window);
    g_assert_cmpint(editor_get_position(editor), ==, 1);
    g_assert_cmpfloat(editor_get_rise(editor, 64, 64), >, 0.5f);
    g_assert_false(mrn_session_is_modified(editor->session));
    assert_on_disk("hills.moraine", editor_get_terrain(editor));
}

static void test_a_waiting_save_never_writes_another_document(Editor *editor, const void *unused)
{
    start_long_job(editor);
    g_action_group_activate_action(G_ACTION_GROUP(editor->window), "save", NULL);
    mrn_session_open(editor->session, mrn_terrain_new(9, 9), NULL, false);
    mrn_session_run_named(editor->session, "layer-add", NULL);
    desk_settle(editor->window);
    assert_on_disk("hills.moraine", editor->before);
}

static void test_closing_waits_for_a_save(Editor *editor, const void *unused)
{
    editor_click_at(editor, 64, 64);
    g_action_group_activate_action(G_ACTION_GROUP(editor->window), "save", NULL);
    gtk_window_close(GTK_WINDOW(editor->window));
    desk_await(!editor->window);
    assert_on_disk("hills.moraine", editor_get_terrain(editor));
}

static void test_reopening_gives_what_was_just_saved(Editor *editor, const void *unused)
{
    editor_click_at(editor, 64, 64);
    g_autoptr(MrnTerrain) edited = mrn_terrain_copy(editor_get_terrain(editor));
    open_path(editor, "hills.moraine");
    desk_answer("Save Changes", NULL);
    desk_await(editor_get_position(editor) == 0);
    g_assert_true(mrn_terrain_equal(editor_get_terrain(editor), edited));
}

static void test_a_failed_write_stops_the_closing(Editor *editor, const void *unused)
{
    mrn_session_open(editor->session, mrn_terrain_copy(editor->before), "gone/hills.moraine", true);
    g_action_group_activate_action(G_ACTION_GROUP(editor->window), "save", NULL);
    gtk_window_close(GTK_WINDOW(editor->window));
    desk_answer("Could Not Save", "Close");
    g_assert_nonnull(editor->window);
}

static void test_a_signal_keeps_the_work(Editor *editor, const void *unused)
{
    editor_point_at(editor, 64, 64);
    desk_send("mousedown 1");
    mrn_application_interrupt(g_application_get_default());
    desk_send("mouseup 1");
    desk_await(!editor->window);
    g_autoptr(MrnTerrain) edited = mrn_terrain_copy(editor_get_terrain(editor));
    g_assert_false(mrn_terrain_equal(edited, editor->before));
    editor_open(editor);
    desk_answer("Restore Unsaved Work on “hills", NULL);
    desk_await(mrn_terrain_equal(editor_get_terrain(editor), edited));
}

static void test_a_failing_journal_shows_while_it_fails(Editor *editor, const void *unused)
{
    mrn_journal_flush(editor->session->journal);
    g_assert_cmpint(rename("moraine/recovery", "moraine/away"), ==, 0);
    mrn_session_run_named(editor->session, "layer-add", NULL);
    desk_await(desk_find_labelled(editor->window, "Crash recovery is not working"));
    g_assert_cmpint(editor_get_position(editor), ==, 1);

    g_assert_cmpint(rename("moraine/away", "moraine/recovery"), ==, 0);
    mrn_session_run_named(editor->session, "layer-add", NULL);
    desk_await(!desk_find_labelled(editor->window, "Crash recovery"));
    crash(editor);
    editor_open(editor);
    desk_answer("Restore Unsaved Work on “hills", NULL);
    desk_await(editor_get_terrain(editor)->n_layers == 2);
}

static const MrnScene *get_scene(const Editor *editor)
{
    return mrn_viewport_get_scene(mrn_window_get_viewport(editor->window));
}

static void *find_view_control(const Editor *editor, const char *name)
{
    return desk_get_child(desk_find(editor->window, MRN_TYPE_VIEW_MENU), name);
}

static MrnCamera turn_camera(const Editor *editor)
{
    double heading = get_scene(editor)->camera.heading;
    desk_send("key Left");
    desk_await(get_scene(editor)->camera.heading != heading);
    return get_scene(editor)->camera;
}

static void test_the_view_is_kept(Editor *editor, const void *unused)
{
    gtk_check_button_set_active(find_view_control(editor, "water"), TRUE);
    gtk_adjustment_set_value(find_view_control(editor, "water_level"), 4.0);
    MrnCamera camera = turn_camera(editor);
    g_assert_false(mrn_session_is_modified(editor->session));
    desk_send("key ctrl+s");
    desk_settle(editor->window);
    desk_close_editor(editor->window);
    editor_open(editor);
    g_assert_true(mrn_camera_equal(&get_scene(editor)->camera, &camera));
    /* The menu knows what was restored, so a change to another of its controls keeps that. */
    gtk_adjustment_set_value(find_view_control(editor, "azimuth"), 100.0);
    g_assert_true(get_scene(editor)->settings.water && get_scene(editor)->settings.water_level == 4.0);

    camera = turn_camera(editor);
    editor_click_at(editor, 64, 64);
    desk_send("key ctrl+z");
    desk_send("key ctrl+y");
    crash(editor);
    editor_open(editor);
    desk_answer("Restore Unsaved Work on “hills", NULL);
    desk_await(mrn_session_is_modified(editor->session));
    g_assert_true(mrn_camera_equal(&get_scene(editor)->camera, &camera));
    g_assert_cmpfloat(get_scene(editor)->settings.sun_azimuth, ==, 100.0);
}

int main(int argc, char **argv)
{
    desk_init(&argc, &argv);
    editor_add_test("/keeping-work/save", test_save);
    editor_add_test("/keeping-work/closing-asks", test_closing_asks);
    editor_add_test("/keeping-work/a-changed-file-asks", test_a_changed_file_asks);
    editor_add_test("/keeping-work/a-bad-file-costs-nothing", test_a_bad_file_costs_nothing);
    editor_add_test("/keeping-work/recovery", test_recovery);
    editor_add_test("/keeping-work/untitled-work-comes-back-in-its-own-window",
                    test_untitled_work_comes_back_in_its_own_window);
    editor_add_test("/keeping-work/interrupted-stroke", test_interrupted_stroke);
    editor_add_test("/keeping-work/interrupted-job", test_interrupted_job);
    editor_add_test("/keeping-work/a-stroke-and-a-save-wait-their-turn",
                    test_a_stroke_and_a_save_wait_their_turn);
    editor_add_test("/keeping-work/a-waiting-save-never-writes-another-document",
                    test_a_waiting_save_never_writes_another_document);
    editor_add_test("/keeping-work/closing-waits-for-a-save", test_closing_waits_for_a_save);
    editor_add_test("/keeping-work/reopening-gives-what-was-just-saved",
                    test_reopening_gives_what_was_just_saved);
    editor_add_test("/keeping-work/a-failed-write-stops-the-closing", test_a_failed_write_stops_the_closing);
    editor_add_test("/keeping-work/a-signal-keeps-the-work", test_a_signal_keeps_the_work);
    editor_add_test("/keeping-work/a-failing-journal-shows-while-it-fails",
                    test_a_failing_journal_shows_while_it_fails);
    editor_add_test("/keeping-work/the-view-is-kept", test_the_view_is_kept);
    return g_test_run();
}

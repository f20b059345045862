/* The Layers tab and live layers, with pointer and keys. */
#include "app/editor.h"

#include "app/export/export-dialog.h"
#include "app/layers/layer-details.h"
#include "app/layers/layer-row.h"
#include "app/layers/live-edit.h"
#include "app/session-private.h"
#include "io/import/import.h"
#include "ops/live/alike.h"

static void assert_gives(const Editor *editor, const char *script)
{
    g_autoptr(MrnTerrain) wanted = trial_run(editor->before, script);
    g_assert_true(alike_show_the_same(editor_get_terrain(editor), wanted));
    g_assert_true(alike_show_the_same(mrn_session_get_shown(editor->session), wanted));
}

static void assert_script_replays(const Editor *editor)
{
    editor_get_terrain(editor);
    g_autofree char *script = mrn_session_dup_script(editor->session);
    assert_gives(editor, script);
}

static void run(const Editor *editor, const char *line)
{
    g_autoptr(MrnOperation) operation = mrn_operation_parse(line, NULL);
    mrn_session_run(editor->session, operation);
}

static GtkWidget *get_row(const Editor *editor, int row)
{
    GtkWidget *list = gtk_widget_get_parent(desk_find(editor->window, MRN_TYPE_LAYER_ROW));
    return GTK_WIDGET(gtk_list_box_get_row_at_index(GTK_LIST_BOX(list), row));
}

static void choose_from(const Editor *editor, const char *button, const char *item)
{
    editor_click(editor, button);
    desk_await(desk_find_labelled(desk_find_labelled(editor->window, button), item));
    desk_click(desk_find_labelled(desk_find_labelled(editor->window, button), item));
    editor_get_terrain(editor);
    desk_focus(editor->window);
}

static void test_a_stroke_under_erosion_is_eroded(Editor *editor, const void *unused)
{
    editor_add_layer(editor, "Water Erosion");
    g_autoptr(MrnTerrain) first = mrn_terrain_copy(editor_get_terrain(editor));
    editor_drag(editor, 30, 40, 100, 40);
    g_assert_cmpint(editor_get_position(editor), ==, 2);
    g_assert_cmpfloat(mrn_grid_get_float(editor_get_terrain(editor)->ground, 64, 40), >,
                      trial_at(editor->before, 64, 40) + 0.8f);
    assert_script_replays(editor);

    GtkWidget *slider = gtk_widget_get_parent(desk_find_labelled(editor->window, "Gullies"));
    desk_point_at(slider, 0.6 * gtk_widget_get_width(slider), 10);
    desk_send("mousedown 1");
    desk_point_at(slider, 0.9 * gtk_widget_get_width(slider), 10);
    desk_send("mouseup 1");
    g_assert_cmpint(editor_get_position(editor), ==, 3);
    g_autoptr(MrnOperation) erosion = mrn_live_edit_dup_operation(editor_get_terrain(editor)->layers);
    g_assert_cmpfloat_with_epsilon(mrn_operation_get_number(erosion, "gullies"), 0.9, 0.05);
    assert_script_replays(editor);
    desk_send("key ctrl+z ctrl+z");
    g_assert_true(mrn_terrain_equal(editor_get_terrain(editor), first));
}

static void test_buttons_and_dragging(Editor *editor, const void *unused)
{
    run(editor, "terrace step=1 layer=Beds");
    run(editor, "blur radius=3 layer=Soft");
    editor_get_terrain(editor);
    desk_run_for(100);
    desk_point_at(get_row(editor, 0), 70, 15);
    desk_send("mousedown 1");
    desk_point_at(get_row(editor, 1), 70, 5);
    desk_point_at(get_row(editor, 2), 70, 15);
    desk_send("mouseup 1");
    assert_gives(editor, "blur radius=3\nterrace step=1");
    editor_click(editor, "Soft");
    gtk_widget_grab_focus(desk_get_child(desk_find(editor->window, MRN_TYPE_LAYER_DETAILS), "name"));
    desk_send("key ctrl+a type Beds");
    desk_send("key Return");
    editor_get_terrain(editor);
    g_assert_cmpstr(mrn_toolbox_get_layer(mrn_window_get_toolbox(editor->window))->name, ==, "Soft");
    editor_click(editor, "Duplicate the layer");
    assert_gives(editor, "blur radius=3\nblur radius=3\nterrace step=1");
    choose_from(editor, "More for this layer", "Solo");
    assert_gives(editor, "blur radius=3");
    choose_from(editor, "More for this layer", "Solo");
    choose_from(editor, "More for this layer", "Move up");
    choose_from(editor, "More for this layer", "Frozen");
    g_assert_true(editor_get_terrain(editor)->layers[1].frozen);
    editor_click(editor, "Remove the layer");
    assert_gives(editor, "blur radius=3\nterrace step=1");
    editor_click(editor, "Soft 1");
    choose_from(editor, "More for this layer", "Merge Layer Down");
    g_assert_cmpint(editor_get_terrain(editor)->n_layers, ==, 1);
    assert_gives(editor, "blur radius=3\nterrace step=1");
}

static void test_masks_and_paint_layers(Editor *editor, const void *unused)
{
    desk_send("key k");
    editor_click_at(editor, 64, 64);
    g_assert_nonnull(desk_find_labelled(editor->window, "Click a layer"));
    editor_add_layer(editor, "Paint Layer");
    run(editor, "fill material=4");
    choose_from(editor, "The layer’s mask", "Hold All Back");
    g_assert_cmpint(mrn_weights_strongest_at(editor_get_terrain(editor), 64, 64), ==, 0);
    desk_send("key 1");
    choose_from(editor, "The layer’s mask", "Paint the Mask");
    desk_send("keydown ctrl");
    editor_drag(editor, 50, 64, 80, 64);
    desk_send("keyup ctrl");
    g_assert_cmpint(mrn_weights_strongest_at(editor_get_terrain(editor), 64, 64), ==, 3);
    g_assert_cmpint(mrn_weights_strongest_at(editor_get_terrain(editor), 64, 20), ==, 0);
    g_assert_nonnull(desk_find_labelled(editor->window, "Its mask"));
    assert_script_replays(editor);
}

static double get_value(const Editor *editor, const char *name, int index)
{
    g_autoptr(MrnOperation) operation = mrn_live_edit_dup_operation(editor_get_terrain(editor)->layers);
    return mrn_operation_get(operation, name)->numbers[index];
}

static void test_handles_move_turn_and_scale(Editor *editor, const void *unused)
{
    g_autoptr(MrnTerrain) place = ground_plane(401, 401, 900.0f, 0.001f, 0.0f);
    g_assert_true(mrn_project_save(place, "place.moraine", NULL, NULL));
    mrn_live_edit_add(mrn_window_get_toolbox(editor->window), mrn_operation_type_find("place", NULL),
                      "place.moraine");
    /* The second is one to sculpt on. */
    desk_await(editor_get_terrain(editor)->n_layers == 2);
    /* It was shrunk to fit, and set on the ground. */
    g_assert_cmpfloat(get_value(editor, "radius", 0), ==, 38.4);
    g_assert_cmpfloat_with_epsilon(editor_get_rise(editor, 64, 64), 0.0, 0.1);
    editor_drag(editor, 64, 64, 64, 54);
    g_assert_cmpfloat_with_epsilon(get_value(editor, "at", 1), 54.0, 1.5);
    double x = get_value(editor, "at", 0), y = get_value(editor, "at", 1);
    editor_drag(editor, x + 38.4, y + 38.4, x + 20, y + 20);
    g_assert_cmpfloat_with_epsilon(get_value(editor, "radius", 0), 20.0, 2.0);
    editor_drag(editor, x + get_value(editor, "radius", 0), y, x, y + 40);
    g_assert_cmpfloat_with_epsilon(get_value(editor, "angle", 0), 90.0, 3.0);
    g_assert_cmpint(editor_get_position(editor), ==, 5);
    assert_script_replays(editor);
}

/* Large enough to be stale for a while. */
static void start_eroding(const Editor *editor)
{
    run(editor, "resize size=769x769");
    run(editor, "generate layer=Hills");
    run(editor, "erode layer=Rain");
}

static void test_saving_and_recovery_are_exact(Editor *editor, const void *unused)
{
    start_eroding(editor);
    g_action_group_activate_action(G_ACTION_GROUP(editor->window), "save", NULL);
    desk_await(!mrn_session_has_unsaved_work(editor->session));
    g_autoptr(MrnTerrain) saved = mrn_project_load("hills.moraine", NULL, NULL);
    g_assert_cmpint(mrn_layers_find_stale(saved), ==, -1);
    g_assert_true(mrn_terrain_equal(saved, editor_get_terrain(editor)));

    run(editor, "erode seed=9 layer=Rain");
    g_autoptr(MrnTerrain) edited = mrn_terrain_copy(editor_get_terrain(editor));
    mrn_journal_flush(editor->session->journal);
    g_clear_pointer(&editor->session->journal, mrn_journal_free);
    desk_close_editor(editor->window);
    editor_open(editor);
    desk_answer("Restore Unsaved Work", NULL);
    desk_await(mrn_session_is_modified(editor->session));
    g_assert_true(mrn_terrain_equal(editor_get_terrain(editor), edited));
}

static void test_export_rebuilds(Editor *editor, const void *unused)
{
    run(editor, "erode layer=Rain");
    g_autoptr(MrnTerrain) kept = mrn_terrain_copy(editor_get_terrain(editor));
    g_autofree char *path = g_canonicalize_filename("fine.exr", NULL),
                    *uri = g_filename_to_uri(path, NULL, NULL);
    g_autofree char *last = g_strconcat(uri, "  rebuild=4", NULL);
    mrn_session_set_last_export(editor->session, last);
    desk_send("key ctrl+e");
    desk_await(MRN_IS_EXPORT_DIALOG(desk_get_dialog()));
    desk_await(desk_find_labelled(desk_get_dialog(), "513 × 513 pixels"));
    gtk_window_destroy(desk_get_dialog());
    g_action_group_activate_action(G_ACTION_GROUP(editor->window), "export-again", NULL);
    desk_answer("Export Here?", NULL);
    desk_await(desk_find_labelled(editor->window, "Exported"));
    g_autoptr(MrnTerrain) written = mrn_import("fine.exr", NULL, NULL, NULL, NULL);
    g_autoptr(MrnTerrain) wanted = trial_run(editor->before, "resize size=513x513\nerode");
    g_assert_cmpfloat(trial_compare(wanted, written).largest, <, 1e-4);
    g_assert_true(written->width == 513 && mrn_terrain_equal(editor_get_terrain(editor), kept));
}

static void test_a_failing_layer_is_marked_and_saved(Editor *editor, const void *unused)
{
    run(editor, "clamp to=3:3");
    run(editor, "normalize layer=Wide");
    editor_get_terrain(editor);
    g_assert_nonnull(desk_find_labelled(editor->window, "It cannot be worked out"));
    g_assert_nonnull(desk_find_labelled(editor->window, "the layer “Wide”: there is no range"));
    desk_send("key ctrl+s");
    desk_await(!mrn_session_is_modified(editor->session));
    editor_click_at(editor, 64, 64);
    g_assert_null(desk_find_labelled(editor->window, "It cannot be worked out"));
    assert_script_replays(editor);
}

int main(int argc, char **argv)
{
    desk_init(&argc, &argv);
    editor_add_test("/layer-panel/a-stroke-under-erosion-is-eroded", test_a_stroke_under_erosion_is_eroded);
    editor_add_test("/layer-panel/buttons-and-dragging", test_buttons_and_dragging);
    editor_add_test("/layer-panel/masks-and-paint-layers", test_masks_and_paint_layers);
    editor_add_test("/layer-panel/handles-move-turn-and-scale", test_handles_move_turn_and_scale);
    editor_add_test("/layer-panel/saving-and-recovery-are-exact", test_saving_and_recovery_are_exact);
    editor_add_test("/layer-panel/export-rebuilds", test_export_rebuilds);
    editor_add_test("/layer-panel/a-failing-layer-is-marked-and-saved",
                    test_a_failing_layer_is_marked_and_saved);
    return g_test_run();
}

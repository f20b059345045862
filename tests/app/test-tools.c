/* The tools and the panels, used with the pointer and the keys. */
#include "app/editor.h"

#include "app/flows/open-flow.h"
#include "app/layers/layer-row.h"
#include "app/panels/terrain-panel.h"
#include "app/tools/presets.h"
#include "terrain/weights.h"

static void assert_script_replays(const Editor *editor)
{
    g_autofree char *script = mrn_session_dup_script(editor->session);
    g_autoptr(MrnTerrain) replayed = trial_run(editor->before, script);
    g_assert_true(mrn_terrain_equal(replayed, editor_get_terrain(editor)));
}

static void test_sculpt_and_undo(Editor *editor, const void *unused)
{
    editor_drag(editor, 30, 40, 100, 40);
    for (int x = 32; x < 98; x++)
        g_assert_cmpfloat(editor_get_rise(editor, x, 40), >, 0.8f);
    g_assert_cmpfloat(editor_get_rise(editor, 64, 55), ==, 0.0f);
    desk_send("keydown ctrl");
    editor_drag(editor, 30, 90, 100, 90);
    desk_send("keyup ctrl keydown shift");
    g_assert_cmpfloat(editor_get_rise(editor, 64, 90), <, -0.8f);
    float ridge = editor_get_rise(editor, 64, 40);
    editor_drag(editor, 50, 40, 80, 40);
    desk_send("keyup shift");
    g_assert_cmpfloat(editor_get_rise(editor, 64, 40), <, 0.9f * ridge);
    assert_script_replays(editor);

    desk_send("key ctrl+z ctrl+z ctrl+z");
    g_assert_true(mrn_terrain_equal(editor_get_terrain(editor), editor->before));
    desk_send("key ctrl+shift+z");
    g_assert_cmpfloat(editor_get_rise(editor, 64, 40), ==, ridge);
}

static void test_holding_builds_up_without_creeping(Editor *editor, const void *unused)
{
    editor_point_at(editor, 64, 64);
    desk_send("mousedown 1");
    desk_await(trial_at(mrn_session_get_shown(editor->session), 64, 64) > 12.0f);
    desk_send("mousemove_relative 1 0 mousemove_relative -- -1 0 mouseup 1");
    g_assert_cmpfloat(editor_get_rise(editor, 64, 64), >, 6.0f);
    g_assert_cmpfloat(editor_get_rise(editor, 64, 73), ==, 0.0f);
    assert_script_replays(editor);
}

static void test_a_stroke_may_start_over_the_sky(Editor *editor, const void *unused)
{
    desk_point_at(mrn_window_get_viewport(editor->window), 200, 20);
    desk_send("mousedown 1");
    editor_point_at(editor, 64, 20);
    desk_send("mouseup 1");
    g_assert_cmpfloat(editor_get_rise(editor, 64, 20), >, 0.5f);
}

static void test_escape_cancels(Editor *editor, const void *unused)
{
    for (const char *key = "15p"; *key; key++) {
        editor_point_at(editor, 40, 64);
        desk_send("key %c mousedown 1", *key);
        editor_point_at(editor, 80, 40);
        desk_await(!mrn_session_is_editing(editor->session));
        desk_send("key Escape mouseup 1");
        g_assert_cmpint(editor_get_position(editor), ==, 0);
        g_assert_true(mrn_terrain_equal(mrn_session_get_shown(editor->session), editor->before));
    }
}

static void test_every_brush_makes_one_step(Editor *editor, const void *unused)
{
    editor_add_layer(editor, "Sculpt Layer");
    editor_click_at(editor, 30, 30);
    desk_send("key c keydown ctrl click 1 keyup ctrl");
    for (int tool = 0; tool < MRN_N_TOOLS; tool++) {
        int position = editor_get_position(editor);
        desk_send("key %s", mrn_tools[tool].key);
        if (!mrn_toolbox_holds_brush(mrn_window_get_toolbox(editor->window)))
            continue;
        editor_drag(editor, 50, 20 + 4 * tool, 70, 24 + 4 * tool);
        g_assert_cmpint(editor_get_position(editor), ==, position + 1);
    }
    assert_script_replays(editor);
}

static void test_flatten_picks_its_height(Editor *editor, const void *unused)
{
    desk_send("key 3");
    editor_drag(editor, 20, 30, 100, 30);
    g_assert_cmpfloat_with_epsilon(trial_at(editor_get_terrain(editor), 80, 30), 3.0, 0.1);
    desk_send("keydown ctrl");
    editor_click_at(editor, 120, 64);
    desk_send("keyup ctrl");
    editor_drag(editor, 20, 90, 100, 90);
    g_assert_cmpfloat_with_epsilon(trial_at(editor_get_terrain(editor), 50, 90), 8.0, 0.1);
}

static void test_radius_keys_and_presets(Editor *editor, const void *unused)
{
    MrnToolbox *toolbox = mrn_window_get_toolbox(editor->window);
    desk_send("key bracketright bracketright bracketleft");
    g_assert_cmpfloat(mrn_operation_get_number(mrn_toolbox_get_operation(toolbox), "radius"), ==, 7.36);
    editor_click(editor, "Brush presets");
    editor_click(editor, "Name");
    desk_send("type 'Wide [1]'");
    desk_send("key Return Escape");
    desk_send("key 4 bracketleft");
    editor_click(editor, "Brush presets");
    editor_click(editor, "Wide (1)");
    g_assert_cmpint(toolbox->tool, ==, mrn_tool_find("raise"));
    g_assert_cmpfloat(mrn_operation_get_number(mrn_toolbox_get_operation(toolbox), "radius"), ==, 7.36);

    g_assert_true(g_file_set_contents("moraine/brush-presets.ini",
                                      "[Old]\noperation=smooth radius=9 strength=0.5\n", -1, NULL));
    g_autoptr(MrnOperation) stored = mrn_presets_load("Old", NULL);
    g_assert_cmpfloat(mrn_operation_get_number(stored, "strength"), ==, 0.5);
}

static void test_materials(Editor *editor, const void *unused)
{
    editor_click(editor, "Materials");
    editor_click(editor, "Snow");
    editor_drag(editor, 30, 40, 100, 40);
    g_assert_cmpint(mrn_weights_strongest_at(editor_get_terrain(editor), 64, 40), ==, 3);
    editor_click(editor, "Move earlier");
    g_assert_cmpstr(editor_get_terrain(editor)->materials[2].name, ==, "Snow");
    editor_click(editor, "Add a material");
    editor_get_terrain(editor);
    editor_click(editor, "Fill the terrain");
    g_assert_cmpint(mrn_weights_strongest_at(editor_get_terrain(editor), 9, 9), ==, 4);
    editor_click(editor, "Remove the material");
    editor_get_terrain(editor);
    editor_click(editor, "Pick a material");
    editor_click_at(editor, 9, 9);
    g_assert_cmpint(mrn_toolbox_get_material(mrn_window_get_toolbox(editor->window)), ==, 0);
    editor_click(editor, "Texture Automatically");
    g_assert_true(editor_get_terrain(editor)->materials[2].has_rule);
    assert_script_replays(editor);
}

static void test_road(Editor *editor, const void *unused)
{
    desk_send("key r");
    editor_click_at(editor, 20, 30);
    editor_click_at(editor, 100, 30);
    editor_click_at(editor, 60, 30);
    editor_drag(editor, 60, 30, 60, 80);
    g_assert_cmpint(editor_get_position(editor), ==, 3);
    const MrnSpline *spline = &editor_get_terrain(editor)->layers[0].spline;
    g_assert_cmpint(spline->n_points, ==, 3);
    g_assert_cmpfloat_with_epsilon(spline->points[1].y, 80, 1.5);
    g_assert_cmpint(mrn_weights_strongest_at(editor_get_terrain(editor), 60, 30), ==, 0);
    assert_script_replays(editor);
    desk_send("key Delete");
    g_assert_cmpint(editor_get_terrain(editor)->layers[0].spline.n_points, ==, 2);
    desk_send("key Delete");
    g_assert_true(mrn_terrain_equal(editor_get_terrain(editor), editor->before));
}

static void test_layers_and_history(Editor *editor, const void *unused)
{
    editor_add_layer(editor, "Sculpt Layer");
    editor_drag(editor, 30, 40, 100, 40);
    float ridge = editor_get_rise(editor, 64, 40);
    GtkWidget *opacity = gtk_widget_get_parent(desk_find_labelled(editor->window, "Opacity"));
    desk_point_at(opacity, 0.8 * gtk_widget_get_width(opacity), 10);
    desk_send("mousedown 1");
    desk_point_at(opacity, 0.5 * gtk_widget_get_width(opacity), 10);
    desk_send("mouseup 1");
    g_assert_cmpfloat_with_epsilon(editor_get_rise(editor, 64, 40), ridge / 2, ridge / 20);
    g_assert_cmpint(editor_get_position(editor), ==, 3);
    editor_click(editor, "Lock");
    editor_get_terrain(editor);
    editor_click_at(editor, 64, 90);
    g_assert_nonnull(desk_find_labelled(editor->window, "Raise: the layer “Layer 1” is locked"));
    editor_click(editor, "Hide");
    g_assert_cmpfloat(editor_get_rise(editor, 64, 40), ==, 0.0f);

    editor_click(editor, "History");
    editor_click(editor, "Add Layer");
    g_assert_cmpint(editor_get_position(editor), ==, 1);
}

static void test_tools_keep_their_materials(Editor *editor, const void *unused)
{
    MrnToolbox *toolbox = mrn_window_get_toolbox(editor->window);
    const MrnOperation *river = toolbox->operations[mrn_tool_find("river")];
    editor_click(editor, "Materials");
    editor_click(editor, "Rock");
    editor_click(editor, "Move later");
    editor_get_terrain(editor);
    g_assert_cmpstr(mrn_operation_get_text(river, "material"), ==, "4");
    desk_send("key ctrl+z");
    g_assert_cmpint(mrn_toolbox_get_material(toolbox), ==, 2);
    editor_click(editor, "Remove the material");
    editor_get_terrain(editor);
    g_assert_false(mrn_operation_has(river, "material"));
}

static void test_road_clicks_wait_their_turn(Editor *editor, const void *unused)
{
    desk_send("key r");
    mrn_session_run_named(editor->session, "smooth", "path", "9,9,1,600;9,9,1,600;9,9,1,600", "radius", "200",
                          NULL);
    for (int x = 20; x <= 100; x += 40) {
        editor_point_at(editor, x, 30);
        desk_send("click 1");
    }
    editor_click(editor, "Cancel");
    g_assert_cmpint(editor_get_terrain(editor)->n_layers, ==, 1);
    g_assert_cmpint(editor_get_terrain(editor)->layers[0].spline.n_points, ==, 3);

    desk_send("key 1");
    editor_click_at(editor, 60, 30);
    g_assert_nonnull(desk_find_labelled(editor->window, "“Road 1” covers this ground"));
}

static void test_layers_by_keyboard(Editor *editor, const void *unused)
{
    editor_add_layer(editor, "Sculpt Layer");
    editor_get_terrain(editor);
    GtkWidget *row = desk_find(editor->window, MRN_TYPE_LAYER_ROW);
    gtk_widget_grab_focus(row);
    desk_send("key Down");
    g_assert_true(gtk_widget_get_state_flags(row) & GTK_STATE_FLAG_SELECTED);
    desk_send("key Return");
    g_assert_cmpint(editor_get_terrain(editor)->active_layer, ==, MRN_GROUND_LAYER);
    g_assert_false(gtk_widget_get_state_flags(row) & GTK_STATE_FLAG_SELECTED);
}

static void type_into(Editor *editor, const char *name, const char *text)
{
    editor_click(editor, "Materials");
    gtk_widget_grab_focus(desk_get_child(desk_find(editor->window, MRN_TYPE_TERRAIN_PANEL), name));
    desk_send("key ctrl+a type '%s'", text);
    desk_send("key Return");
    editor_get_terrain(editor);
}

static void test_terrain_measures(Editor *editor, const void *unused)
{
    type_into(editor, "spacing_x", "250 cm");
    type_into(editor, "spacing_y", "3 leagues");
    type_into(editor, "range_max", "32.25 m");
    type_into(editor, "width", "65");
    type_into(editor, "height", "many");
    const MrnTerrain *terrain = editor_get_terrain(editor);
    g_assert_true(terrain->width == 65 && terrain->height == 65 && terrain->spacing_y == 5.0);
    g_assert_cmpfloat_with_epsilon(trial_at(terrain, 0, 9), 4.0, 1e-3);
    g_assert_cmpint(mrn_window_get_toolbox(editor->window)->tool, ==, mrn_tool_find("raise"));
}

static void test_typing_outlasts_a_refresh(Editor *editor, const void *unused)
{
    editor_click(editor, "Materials");
    gtk_widget_grab_focus(desk_get_child(desk_find(editor->window, MRN_TYPE_TERRAIN_PANEL), "range_max"));
    desk_send("key ctrl+a type 4");
    mrn_session_run_named(editor->session, "layer-add", NULL);
    editor_get_terrain(editor);
    desk_send("key 0 Return");
    g_assert_cmpfloat(editor_get_terrain(editor)->range_max, ==, 40.0);
}

static void test_the_script_of_a_new_terrain_makes_it(Editor *editor, const void *unused)
{
    MrnSample sample = {65, 65, 2, 0, 30, .kind = MRN_LANDFORM_HILLS, .seed = 7, .textured = true};
    mrn_open_flow_replace(mrn_window_get_flows(editor->window), mrn_sample_new(&sample, NULL, NULL), &sample);
    mrn_session_run_named(editor->session, "raise", "path", "9,9", "radius", "20", "amount", "3", NULL);
    editor_get_terrain(editor);
    sample.flat = true;
    mrn_terrain_free(editor->before);
    editor->before = mrn_sample_new(&sample, NULL, NULL);
    assert_script_replays(editor);
}

int main(int argc, char **argv)
{
    desk_init(&argc, &argv);
    editor_add_test("/tools/sculpt-and-undo", test_sculpt_and_undo);
    editor_add_test("/tools/holding-builds-up-without-creeping", test_holding_builds_up_without_creeping);
    editor_add_test("/tools/a-stroke-may-start-over-the-sky", test_a_stroke_may_start_over_the_sky);
    editor_add_test("/tools/escape-cancels", test_escape_cancels);
    editor_add_test("/tools/every-brush-makes-one-step", test_every_brush_makes_one_step);
    editor_add_test("/tools/flatten-picks-its-height", test_flatten_picks_its_height);
    editor_add_test("/tools/radius-keys-and-presets", test_radius_keys_and_presets);
    editor_add_test("/tools/materials", test_materials);
    editor_add_test("/tools/road", test_road);
    editor_add_test("/tools/layers-and-history", test_layers_and_history);
    editor_add_test("/tools/terrain-measures", test_terrain_measures);
    editor_add_test("/tools/tools-keep-their-materials", test_tools_keep_their_materials);
    editor_add_test("/tools/road-clicks-wait-their-turn", test_road_clicks_wait_their_turn);
    editor_add_test("/tools/layers-by-keyboard", test_layers_by_keyboard);
    editor_add_test("/tools/typing-outlasts-a-refresh", test_typing_outlasts_a_refresh);
    editor_add_test("/tools/the-script-of-a-new-terrain-makes-it", test_the_script_of_a_new_terrain_makes_it);
    return g_test_run();
}

/* The Route tool, and the figures of a road. The ground rises by 5 % to the east. */
#include "app/editor.h"

#include "ops/route/measure.h"

static MrnRoadMeasures measure(const Editor *editor)
{
    MrnRoadMeasures measures;
    g_assert_true(mrn_road_measure(editor_get_terrain(editor), 0, &measures, NULL, NULL));
    return measures;
}

static void type_grade(const Editor *editor, const char *text)
{
    GtkWidget *field = desk_find_labelled(editor->window, "The most that the road rises");
    gtk_widget_grab_focus(desk_find(field, GTK_TYPE_ENTRY));
    desk_send("key ctrl+a type '%s'", text);
    desk_send("key Return");
    editor_get_terrain(editor);
}

static void lay_route(const Editor *editor)
{
    desk_send("key u");
    editor_click_at(editor, 20, 64);
    editor_click_at(editor, 110, 64);
}

static void test_the_grade_seeks_the_route_anew(Editor *editor, const void *unused)
{
    lay_route(editor);
    g_assert_cmpfloat_with_epsilon(measure(editor).length, 90, 2);
    desk_await(desk_find_labelled(editor->window, "5.0 %"));

    type_grade(editor, "2");
    g_assert_cmpint(editor_get_position(editor), ==, 1);
    g_assert_cmpfloat(measure(editor).length, >, 220);
    desk_await(desk_find_labelled(editor->window, "2.0 %"));
    g_autofree char *script = mrn_session_dup_script(editor->session);
    g_autoptr(MrnTerrain) replayed = trial_run(editor->before, script);
    g_assert_true(mrn_terrain_equal(replayed, editor_get_terrain(editor)));

    mrn_session_undo(editor->session);
    g_assert_true(mrn_terrain_equal(editor_get_terrain(editor), editor->before));
    type_grade(editor, "3");
    g_assert_cmpint(editor_get_position(editor), ==, 0);
}

static void test_no_way_keeps_the_ends(Editor *editor, const void *unused)
{
    desk_send("key u");
    type_grade(editor, "0.1");
    editor_click_at(editor, 20, 64);
    editor_click_at(editor, 110, 64);
    desk_await(desk_find_labelled(editor->window, "Route: there is no way"));
    g_assert_cmpint(editor_get_position(editor), ==, 0);
    type_grade(editor, "9");
    g_assert_cmpfloat_with_epsilon(measure(editor).length, 90, 2);
}

static void test_a_route_is_a_road(Editor *editor, const void *unused)
{
    lay_route(editor);
    editor_drag(editor, 110, 64, 110, 100);
    g_assert_cmpint(mrn_window_get_toolbox(editor->window)->tool, ==, mrn_tool_find("road"));
    MrnSplinePoint end = editor_get_terrain(editor)->layers[0].spline.points[1];
    g_assert_cmpfloat_with_epsilon(end.y, 100, 1.5);
    desk_await(desk_find_labelled(editor->window, "4.6 %"));

    desk_send("key u");
    editor_click_at(editor, 109, 99);
    editor_click_at(editor, 60, 115);
    g_assert_cmpint(editor_get_terrain(editor)->n_layers, ==, 2);
    const MrnSplinePoint *start = editor_get_terrain(editor)->layers[1].spline.points;
    g_assert_true(start->x == end.x && start->y == end.y);
    desk_send("key Escape");
    g_assert_null(desk_find_labelled(editor->window, "Steepest grade"));
}

int main(int argc, char **argv)
{
    desk_init(&argc, &argv);
    editor_add_test("/route-tool/the-grade-seeks-the-route-anew", test_the_grade_seeks_the_route_anew);
    editor_add_test("/route-tool/no-way-keeps-the-ends", test_no_way_keeps_the_ends);
    editor_add_test("/route-tool/a-route-is-a-road", test_a_route_is_a_road);
    return g_test_run();
}

/* Roads from a map, and resizing to a spacing, in the window. */
#include "app/editor.h"

#include "app/terrain/operation-panel.h"
#include "io/gdal/module.h"
#include "support/shapes.h"

static GtkWidget *find_row(GtkWidget *within, const char *help)
{
    desk_await(desk_find_labelled(within, help));
    return desk_find_labelled(within, help);
}

static void type_into(const Editor *editor, const char *help, const char *text)
{
    gtk_widget_grab_focus(desk_find(find_row(GTK_WIDGET(editor->window), help), GTK_TYPE_ENTRY));
    desk_send("key ctrl+a type '%s'", text);
    desk_send("key Tab");
}

static void apply(const Editor *editor)
{
    GtkWidget *panel = desk_find(editor->window, MRN_TYPE_OPERATION_PANEL);
    desk_await(gtk_widget_get_sensitive(desk_get_child(panel, "apply")));
    desk_click(desk_get_child(panel, "apply"));
    desk_await(!gtk_widget_get_parent(panel));
    editor_get_terrain(editor);
}

static void test_roads_are_added_and_changed(Editor *editor, const void *unused)
{
    if (!mrn_gdal_load(NULL)) {
        g_test_skip("without GDAL");
        return;
    }
    shapes_save("LineString", "[10,64],[120,64]|[64,10],[64,120]");
    editor_add_layer(editor, "Roads from a Map");
    find_row(GTK_WIDGET(editor->window), "Choose a file.");
    g_signal_emit_by_name(find_row(GTK_WIDGET(editor->window), "GeoJSON, GPX"), "edited", "file",
                          "map.geojson");
    apply(editor);
    g_assert_cmpint(shapes_measure(editor_get_terrain(editor)).junctions, ==, 1);

    editor_click(editor, "Roads 1");
    type_into(editor, "One width for all", "11");
    g_assert_true(shapes_is_paved(editor_get_terrain(editor), 30, 69));
    g_assert_cmpint(editor_get_terrain(editor)->layers[0].spline.material, ==, 2);

    /* The Road tool starts a road of its own, even on a point of the map. */
    g_autoptr(MrnTerrain) before = mrn_terrain_copy(editor_get_terrain(editor));
    gtk_widget_grab_focus(GTK_WIDGET(mrn_window_get_viewport(editor->window)));
    desk_send("key r");
    editor_click_at(editor, 64, 64);
    editor_click_at(editor, 100, 100);
    const MrnTerrain *terrain = editor_get_terrain(editor);
    g_assert_cmpint(terrain->n_layers, ==, 2);
    g_assert_true(mrn_layer_settings_equal(&terrain->layers[0], &before->layers[0]));
    g_autofree char *script = mrn_session_dup_script(editor->session);
    g_autoptr(MrnTerrain) replayed = trial_run(editor->before, script);
    g_assert_true(mrn_terrain_equal(replayed, terrain));
}

static void test_a_spacing_takes_the_place_of_the_size(Editor *editor, const void *unused)
{
    g_action_group_activate_action(G_ACTION_GROUP(editor->window), "operation",
                                   g_variant_new_string("resize"));
    find_row(GTK_WIDGET(editor->window), "129 × 129");
    desk_click(desk_find(find_row(GTK_WIDGET(editor->window), "Square cells"), GTK_TYPE_CHECK_BUTTON));
    type_into(editor, "Square cells", "3");
    apply(editor);
    g_assert_true(editor_get_terrain(editor)->width == 43 && editor_get_terrain(editor)->spacing_y == 3);
}

int main(int argc, char **argv)
{
    desk_init(&argc, &argv);
    editor_add_test("/maps/roads-are-added-and-changed", test_roads_are_added_and_changed);
    editor_add_test("/maps/a-spacing-takes-the-place-of-the-size",
                    test_a_spacing_takes_the_place_of_the_size);
    return g_test_run();
}

#include "app/desk.h"
#include "app/export/export-dialog.h"
#include "support/ground.h"

#include <string.h>

static MrnExportDialog *open_dialog(const char *path, const char *line)
{
    g_autoptr(MrnTerrain) terrain = ground_rough(65, 33, 1);
    MrnExportOptions options = {0};
    g_assert_true(mrn_export_options_parse(&options, line, NULL));
    MrnExportDialog *dialog = mrn_export_dialog_new(NULL, terrain);
    mrn_export_dialog_restore(dialog, path, &options);
    return dialog;
}

static void assert_choice(MrnExportDialog *dialog, const char *extension, const char *line)
{
    MrnExportOptions options;
    g_assert_cmpstr(mrn_export_dialog_get_choice(dialog, &options), ==, extension);
    g_autofree char *text = mrn_export_options_to_text(&options);
    g_assert_cmpstr(text, ==, line);
}

static const char *await_headline(MrnExportDialog *dialog)
{
    while (gtk_spinner_get_spinning(desk_get_child(dialog, "spinner")))
        g_main_context_iteration(NULL, TRUE);
    return gtk_label_get_text(desk_get_child(dialog, "headline"));
}

static void test_every_control_counts(void)
{
    static const char *const cases[][2] = {
        {"", "preset=unreal output-range=-10:90.25 tiles=2x3"},
        {"", "preset=terrain3d"},
        {"", "preset=cities-skylines fit=true-scale"},
        {".png", "depth=8"},
        {".asc", ""},
        {".asc", "holes=voids"},
        {".png", "map=weights depth=16 weights-as=grey"},
        {".exr", "map=normals normals=directx"},
        {".tif", "map=hillshade sun=90:30"},
        {".png", "map=color depth=8 texture-size=2048"},
        {".png", "map=sediment depth=8"},
        {".obj", "texture-size=0 step=4 lods=3"},
        {".glb", "max-triangles=700 base=2.5"},
        {".ply", "max-error=0.125 exaggeration=2"},
        {".stl", "max-error=0.3 base=1 print-width=180.5"},
        {".geojson", "contours=2.5"},
        {".geojson", ""},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        MrnExportDialog *dialog = open_dialog(cases[i][0], cases[i][1]);
        assert_choice(dialog, cases[i][0], cases[i][1]);
        gtk_window_destroy(GTK_WINDOW(dialog));
    }
}

static void test_hidden_controls_do_not(void)
{
    MrnExportDialog *dialog = open_dialog(".glb", "tiles=2x2 step=4 lods=3");
    GtkListBox *targets = desk_get_child(dialog, "targets");
    gtk_list_box_select_row(targets, gtk_list_box_get_row_at_index(targets, 2));
    assert_choice(dialog, "", "preset=terrain3d");
    g_assert_false(gtk_widget_get_visible(gtk_widget_get_parent(desk_get_child(dialog, "step"))));
    gtk_window_destroy(GTK_WINDOW(dialog));
}

static void test_outcome(void)
{
    MrnExportDialog *dialog = open_dialog(".stl", "step=8");
    g_assert_true(g_str_has_prefix(await_headline(dialog), "64 triangles"));
    gtk_spin_button_set_value(desk_get_child(dialog, "columns"), 100);
    await_headline(dialog);
    g_assert_false(gtk_widget_get_sensitive(desk_get_child(dialog, "accept")));
    g_assert_nonnull(strstr(gtk_label_get_text(desk_get_child(dialog, "details")), "at most"));
    gtk_spin_button_set_value(desk_get_child(dialog, "columns"), 1);
    await_headline(dialog);
    g_assert_true(gtk_widget_get_sensitive(desk_get_child(dialog, "accept")));
    gtk_window_destroy(GTK_WINDOW(dialog));
}

static void test_fits_a_small_screen(void)
{
    MrnExportDialog *dialog = open_dialog("", "preset=farming-simulator output-range=0:255");
    gtk_window_present(GTK_WINDOW(dialog));
    await_headline(dialog);
    desk_run_for(100);
    g_assert_cmpint(gtk_widget_get_height(GTK_WIDGET(dialog)), <=, 680);
    gtk_window_destroy(GTK_WINDOW(dialog));
}

static void test_closing_while_busy(void)
{
    MrnExportDialog *dialog = open_dialog(".stl", "max-error=0");
    g_object_add_weak_pointer(G_OBJECT(dialog), (void **)&dialog);
    /* The worker takes a reference. */
    for (guint references = G_OBJECT(dialog)->ref_count; G_OBJECT(dialog)->ref_count == references;)
        g_main_context_iteration(NULL, TRUE);
    gtk_window_destroy(GTK_WINDOW(dialog));
    g_assert_nonnull(dialog);
    while (dialog)
        g_main_context_iteration(NULL, TRUE);
}

int main(int argc, char **argv)
{
    desk_init(&argc, &argv);
    g_test_add_func("/export-dialog/every-control-counts", test_every_control_counts);
    g_test_add_func("/export-dialog/hidden-controls-do-not", test_hidden_controls_do_not);
    g_test_add_func("/export-dialog/outcome", test_outcome);
    g_test_add_func("/export-dialog/fits-a-small-screen", test_fits_a_small_screen);
    g_test_add_func("/export-dialog/closing-while-busy", test_closing_while_busy);
    return g_test_run();
}

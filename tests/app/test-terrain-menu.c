/* The New dialog and the panel of the Terrain menu, in a real window. */
#include "app/desk.h"
#include "app/terrain/new-dialog.h"
#include "app/terrain/operation-panel.h"
#include "ops/live/alike.h"
#include "ops/sample.h"

typedef struct {
    MrnWindow *window;
    MrnSession *session;
    MrnTerrain *before;
} Editor;

static void set_up(Editor *editor, gconstpointer unused)
{
    editor->window = mrn_window_new(NULL);
    editor->session = mrn_window_get_session(editor->window);
    editor->before = ground_rough(65, 49, 1);
    mrn_session_open(editor->session, mrn_terrain_copy(editor->before), NULL, false);
}

static void tear_down(Editor *editor, gconstpointer unused)
{
    gtk_window_destroy(GTK_WINDOW(editor->window));
    mrn_terrain_free(editor->before);
}

static GtkWidget *open_panel(Editor *editor, const char *name)
{
    g_action_group_activate_action(G_ACTION_GROUP(editor->window), "operation", g_variant_new_string(name));
    return desk_find(editor->window, MRN_TYPE_OPERATION_PANEL);
}

static void await_preview(GtkWidget *panel)
{
    while (gtk_widget_get_opacity(desk_get_child(panel, "progress")) > 0)
        g_main_context_iteration(NULL, TRUE);
}

static void press_apply(GtkWidget *panel)
{
    g_signal_emit_by_name(desk_get_child(panel, "apply"), "clicked");
    while (gtk_widget_get_parent(panel))
        g_main_context_iteration(NULL, TRUE);
}

static int count_steps(Editor *editor)
{
    desk_await(!mrn_session_is_editing(editor->session) && !mrn_session_is_evaluating(editor->session));
    return mrn_document_get_n_steps(mrn_session_get_document(editor->session));
}

static void test_every_operation_previews_and_cancels(Editor *editor, gconstpointer unused)
{
    for (const MrnOperationType *const *type = mrn_operation_types(); *type; type++) {
        if ((*type)->group < MRN_GROUP_GENERATE || (*type)->group > MRN_GROUP_GRID)
            continue;
        GtkWidget *panel = open_panel(editor, (*type)->name);
        await_preview(panel);
        /* That one waits for its file. */
        g_assert_true(gtk_widget_get_sensitive(desk_get_child(panel, "apply")) !=
                      g_str_equal((*type)->name, "place"));
        mrn_operation_panel_cancel(MRN_OPERATION_PANEL(panel));
        g_assert_null(desk_find(editor->window, MRN_TYPE_OPERATION_PANEL));
        g_assert_true(mrn_terrain_equal(mrn_session_get_shown(editor->session), editor->before));
    }
    g_assert_cmpint(count_steps(editor), ==, 0);
}

static void test_masks_show_while_they_are_set(Editor *editor, gconstpointer unused)
{
    const MrnMask *shown = &mrn_window_get_toolbox(editor->window)->task_mask;
    GtkWidget *panel = open_panel(editor, "blur");
    gtk_expander_set_expanded(desk_get_child(panel, "masks_expander"), TRUE);
    gtk_check_button_set_active(desk_find(desk_get_child(panel, "masks"), GTK_TYPE_CHECK_BUTTON), TRUE);
    await_preview(panel);
    g_assert_cmpfloat(shown->bands[MRN_MEASURE_SLOPE].max, ==, 90.0f);
    g_assert_true(mrn_terrain_equal(mrn_session_get_shown(editor->session), editor->before));
    press_apply(panel);
    g_assert_true(mrn_mask_is_open(shown));
}

static void test_apply_is_one_step(Editor *editor, gconstpointer unused)
{
    g_autoptr(MrnTerrain) expected = trial_run(editor->before, "erode layer=\"Water Erosion\"\ninvert");
    press_apply(open_panel(editor, "erode"));
    g_assert_cmpint(count_steps(editor), ==, 1);
    GtkWidget *panel = open_panel(editor, "invert");
    gtk_check_button_set_active(desk_get_child(panel, "live"), FALSE);
    press_apply(panel);
    g_assert_cmpint(count_steps(editor), ==, 2);
    g_assert_true(alike_show_the_same(mrn_session_get_terrain(editor->session), expected));
    g_assert_cmpint(mrn_session_get_terrain(editor->session)->n_layers, ==, 1);
}

static void test_preview_follows_undo(Editor *editor, gconstpointer unused)
{
    g_autoptr(MrnTerrain) flipped = trial_run(editor->before, "flip");
    press_apply(open_panel(editor, "invert"));
    g_assert_cmpint(count_steps(editor), ==, 1);
    GtkWidget *panel = open_panel(editor, "flip");
    mrn_session_undo(editor->session);
    g_assert_cmpint(count_steps(editor), ==, 1);
    await_preview(panel);
    g_assert_true(mrn_terrain_equal(mrn_session_get_shown(editor->session), flipped));
    gtk_check_button_set_active(desk_get_child(panel, "compare"), FALSE);
    g_assert_true(mrn_terrain_equal(mrn_session_get_shown(editor->session), editor->before));
}

static void test_opening_closes_the_panel(Editor *editor, gconstpointer unused)
{
    g_signal_emit_by_name(desk_get_child(open_panel(editor, "thermal"), "apply"), "clicked");
    mrn_session_open(editor->session, mrn_terrain_new(9, 9), NULL, false);
    g_assert_null(desk_find(editor->window, MRN_TYPE_OPERATION_PANEL));
    press_apply(open_panel(editor, "generate"));
    /* The second step is a layer to sculpt on, over the landscape. */
    g_assert_cmpint(count_steps(editor), ==, 2);
    g_assert_cmpint(mrn_session_get_terrain(editor->session)->active_layer, ==, 1);
    g_assert_cmpint(mrn_session_get_terrain(editor->session)->width, ==, 9);
}

static void test_new_makes_the_chosen_kind(Editor *editor, gconstpointer unused)
{
    MrnNewDialog *dialog = mrn_new_dialog_present(mrn_window_get_flows(editor->window));
    gtk_toggle_button_set_active(
        GTK_TOGGLE_BUTTON(gtk_grid_get_child_at(desk_get_child(dialog, "tiles"), 0, 1)), TRUE);
    g_signal_emit_by_name(desk_get_child(dialog, "create"), "clicked");
    while (mrn_session_get_terrain(editor->session)->width == editor->before->width)
        g_main_context_iteration(NULL, TRUE);
    MrnSample dunes = {1025, 1025, 4, 0, 600, false, MRN_LANDFORM_DUNES, 1, true, true};
    g_autoptr(MrnTerrain) expected = mrn_sample_new(&dunes, NULL, NULL);
    g_assert_true(mrn_terrain_equal(mrn_session_get_terrain(editor->session), expected));
}

int main(int argc, char **argv)
{
    desk_init(&argc, &argv);
    static const struct {
        const char *path;
        void (*run)(Editor *, gconstpointer);
    } tests[] = {
        {"/terrain-menu/every-operation-previews-and-cancels", test_every_operation_previews_and_cancels},
        {"/terrain-menu/masks-show-while-they-are-set", test_masks_show_while_they_are_set},
        {"/terrain-menu/apply-is-one-step", test_apply_is_one_step},
        {"/terrain-menu/preview-follows-undo", test_preview_follows_undo},
        {"/terrain-menu/opening-closes-the-panel", test_opening_closes_the_panel},
        {"/terrain-menu/new-makes-the-chosen-kind", test_new_makes_the_chosen_kind},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(tests); i++)
        g_test_add(tests[i].path, Editor, NULL, set_up, tests[i].run, tear_down);
    return g_test_run();
}

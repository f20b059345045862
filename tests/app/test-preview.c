#include "app/terrain/preview.h"
#include "support/trial.h"

typedef struct {
    MrnPreview *preview;
    GString *widths; /* of the results, in the order in which they came */
} Watch;

static void note_result(void *data)
{
    Watch *watch = data;
    const MrnTerrain *result = mrn_preview_get_terrain(watch->preview);
    g_string_append_printf(watch->widths, "%d ", result ? result->width : 0);
}

static void request(Watch *watch, const char *line)
{
    g_autoptr(MrnOperation) operation = mrn_operation_parse(line, NULL);
    mrn_preview_request(watch->preview, operation);
    g_assert_false(mrn_preview_is_final(watch->preview));
}

static void await(Watch *watch, const char *widths)
{
    while (!mrn_preview_is_final(watch->preview))
        g_main_context_iteration(NULL, TRUE);
    g_assert_cmpstr(watch->widths->str, ==, widths);
    g_string_truncate(watch->widths, 0);
}

static void test_coarse_then_the_last_request(void)
{
    g_autoptr(MrnTerrain) terrain = ground_rough(513, 65, 1);
    g_autoptr(GString) widths = g_string_new(NULL);
    Watch watch = {.widths = widths};
    g_autoptr(MrnPreview) preview = mrn_preview_new(terrain, note_result, &watch);
    watch.preview = preview;
    request(&watch, "erode seed=1");
    request(&watch, "erode seed=2");
    request(&watch, "erode seed=3");
    await(&watch, "257 257 513 ");
    g_autoptr(MrnTerrain) expected = trial_run(terrain, "erode seed=3");
    g_assert_true(mrn_terrain_equal(mrn_preview_get_terrain(preview), expected));
    g_assert_cmpfloat(mrn_preview_get_fraction(preview), ==, 1);
}

static void test_errors_come_and_go(void)
{
    g_autoptr(MrnTerrain) terrain = ground_rough(513, 65, 1);
    g_autoptr(GString) widths = g_string_new(NULL);
    Watch watch = {.widths = widths};
    g_autoptr(MrnPreview) preview = mrn_preview_new(terrain, note_result, &watch);
    watch.preview = preview;
    request(&watch, "crop west=600");
    await(&watch, "0 ");
    g_assert_error(mrn_preview_get_error(preview), MRN_ERROR, MRN_ERROR_INVALID);
    request(&watch, "crop west=13");
    await(&watch, "500 ");
    g_assert_no_error(mrn_preview_get_error(preview));
}

int main(int argc, char **argv)
{
    scratch_init(&argc, &argv);
    g_test_add_func("/preview/coarse-then-the-last-request", test_coarse_then_the_last_request);
    g_test_add_func("/preview/errors-come-and-go", test_errors_come_and_go);
    return g_test_run();
}

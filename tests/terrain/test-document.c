#include "support/ground.h"
#include "support/scratch.h"
#include "terrain/document.h"

static void commit_height(MrnDocument *document, float height)
{
    MrnTerrain *next = mrn_terrain_copy(mrn_document_get_terrain(document));
    mrn_grid_write(next->heights, (MrnRect){5, 5, 6, 6}, &height);
    g_autofree char *line = g_strdup_printf("step %d", (int)height);
    mrn_document_commit(document, next, "Step", line);
}

static float get_height(const MrnDocument *document)
{
    return mrn_grid_get_float(mrn_document_get_terrain(document)->heights, 5, 5);
}

static void test_save_point(void)
{
    g_autoptr(MrnDocument) document = mrn_document_new(mrn_terrain_new(9, 9));
    g_assert_cmpuint(mrn_document_get_revision(document), >, 0);
    commit_height(document, 1);
    uint64_t saved = mrn_document_get_revision(document);
    mrn_document_jump(document, 0);
    g_assert_cmpuint(mrn_document_get_revision(document), !=, saved);
    mrn_document_jump(document, 1);
    g_assert_cmpuint(mrn_document_get_revision(document), ==, saved);

    mrn_document_jump(document, 0);
    commit_height(document, 2);
    g_assert_cmpuint(mrn_document_get_revision(document), !=, saved);
    g_autofree char *script = mrn_document_dup_script(document);
    g_assert_cmpstr(script, ==, "step 2\n");
}

static void test_budget_drops_the_oldest_and_keeps_their_script(void)
{
    g_autoptr(MrnDocument) document = mrn_document_new(ground_plane(1000, 1000, 1, 0, 0));
    mrn_document_set_budget(document, 300000);
    for (int step = 1; step <= 10; step++)
        commit_height(document, (float)step);
    g_assert_cmpuint(mrn_document_get_undo_bytes(document), <=, 300000);
    g_autofree char *script = mrn_document_dup_script(document);
    g_assert_true(g_str_has_prefix(script, "step 1\nstep 2\n"));
    mrn_document_jump(document, 0);
    g_assert_cmpfloat(get_height(document), ==, 6.0f);

    mrn_document_jump(document, 10);
    mrn_document_set_budget(document, 0);
    mrn_document_jump(document, 0);
    g_assert_cmpfloat(get_height(document), ==, 9.0f);
}

static void test_change_is_local(void)
{
    g_autoptr(MrnTerrain) before = ground_plane(1000, 1000, 1, 0, 0), after = mrn_terrain_copy(before);
    g_assert_cmpuint(mrn_change_between(before, after).flags, ==, 0);
    mrn_grid_write(after->heights, (MrnRect){300, 5, 301, 6}, &(float){2});
    MrnChange change = mrn_change_between(before, after);
    g_assert_cmpuint(change.flags, ==, MRN_CHANGE_HEIGHTS);
    g_assert_cmpmem(&change.rect, sizeof change.rect, (&(MrnRect){256, 0, 384, 128}), sizeof(MrnRect));
}

int main(int argc, char **argv)
{
    scratch_init(&argc, &argv);
    g_test_add_func("/document/save-point", test_save_point);
    g_test_add_func("/document/budget-drops-the-oldest-and-keeps-their-script",
                    test_budget_drops_the_oldest_and_keeps_their_script);
    g_test_add_func("/document/change-is-local", test_change_is_local);
    return g_test_run();
}

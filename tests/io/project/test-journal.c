#include "support/showcase.h"

#include "io/project/journal.h"
#include "io/project/project.h"

#include <sys/stat.h>
#include <unistd.h>

static char *dup_states_path(const char *home)
{
    g_autoptr(GDir) entries = g_dir_open(home, 0, NULL);
    return g_build_filename(home, g_dir_read_name(entries), "states", NULL);
}

static off_t record(MrnJournal *journal, const MrnTerrain *terrain, const char *home)
{
    mrn_journal_record(journal, terrain, "/work.moraine", true);
    mrn_journal_flush(journal);
    g_assert_true(mrn_journal_check(journal, NULL));
    g_autofree char *path = dup_states_path(home);
    struct stat status;
    g_assert_cmpint(stat(path, &status), ==, 0);
    return status.st_size;
}

static MrnTerrain *recover(const char *home)
{
    g_autoptr(GPtrArray) found = mrn_journal_claim_abandoned(home);
    g_assert_cmpuint(found->len, ==, 1);
    g_assert_cmpstr(mrn_journal_get_source(found->pdata[0]), ==, "/work.moraine");
    g_autoptr(GError) error = NULL;
    MrnTerrain *terrain = mrn_journal_load(found->pdata[0], NULL, &error);
    g_assert_no_error(error);
    return terrain;
}

static guint count_abandoned(const char *home)
{
    g_autoptr(GPtrArray) found = mrn_journal_claim_abandoned(home);
    return found->len;
}

static void test_every_kind_of_step_comes_back(void)
{
    static const char *const steps[] = {"raise path=50,50 radius=20 amount=3",
                                        "material-move material=2 to=5",
                                        "layer-remove name=Lane",
                                        "erase path=50,50 radius=40 hardness=1",
                                        "resize size=90x200",
                                        "color-map remove=true"};
    g_autoptr(MrnTerrain) terrain = showcase_new(140, 130);
    MrnJournal *journal = mrn_journal_new("steps");
    record(journal, terrain, "steps");
    for (size_t i = 0; i < G_N_ELEMENTS(steps); i++) {
        g_autoptr(MrnTerrain) next = trial_run(terrain, steps[i]);
        mrn_terrain_swap(terrain, next);
        record(journal, terrain, "steps");
        g_autoptr(MrnTerrain) loaded = mrn_journal_load(journal, NULL, NULL);
        g_assert_true(mrn_terrain_equal(loaded, terrain));
    }
    mrn_journal_discard(journal);
    g_assert_cmpint(scratch_count_entries("steps"), ==, 0);
}

static void test_cost_follows_the_area(void)
{
    g_autoptr(MrnTerrain) terrain = ground_rough(1025, 1025, 1);
    g_autoptr(MrnTerrain) layered = trial_run(terrain, "layer-add\nraise path=60,60 radius=20 amount=3");
    g_autoptr(MrnJournal) journal = mrn_journal_new("cost");
    off_t whole = record(journal, terrain, "cost");
    g_assert_cmpint(whole, >, 1000000);
    /* One tile of the layer, and one of the heights. */
    g_assert_cmpint(record(journal, layered, "cost") - whole, <, 50000);
}

/* Release 1 wrote it: a whole state and five steps, the second of which left a height infinite. */
static void test_format_1_is_recovered(void)
{
    g_autofree char *bytes = NULL;
    gsize size = 0;
    g_assert_true(g_file_get_contents(FIXTURES "/format-1.journal", &bytes, &size, NULL));
    g_autoptr(MrnTerrain) first = mrn_project_load(FIXTURES "/format-1.moraine", NULL, NULL);
    g_autoptr(MrnTerrain) before_last = trial_run(
        first, "raise path=100,10 radius=20 amount=3\nmaterial-move material=2 to=5\nlayer-remove name=Lane");
    g_autoptr(MrnTerrain) last = trial_run(before_last, "hole path=200,9 radius=4");
    g_assert_cmpint(g_mkdir_with_parents("old/a", 0700), ==, 0);
    g_assert_true(g_file_set_contents("old/a/about", "/work.moraine", -1, NULL));
    /* A torn end costs only the step that it belongs to. */
    for (gsize cut = 0; cut < 100; cut += 11) {
        g_assert_true(g_file_set_contents("old/a/states", bytes, (gssize)(size - cut), NULL));
        g_autoptr(MrnTerrain) recovered = recover("old");
        g_assert_true(mrn_terrain_equal(recovered, cut == 0 ? last : before_last));
    }
}

static void test_format_2_is_recovered(void)
{
    g_autofree char *bytes = NULL;
    gsize size = 0;
    g_assert_true(g_file_get_contents(FIXTURES "/format-2.journal", &bytes, &size, NULL));
    g_assert_cmpint(g_mkdir_with_parents("second/a", 0700), ==, 0);
    g_assert_true(g_file_set_contents("second/a/about", "/work.moraine", -1, NULL));
    g_assert_true(g_file_set_contents("second/a/states", bytes, (gssize)size, NULL));
    g_autoptr(MrnTerrain) first = mrn_project_load(FIXTURES "/format-2.moraine", NULL, NULL);
    g_autoptr(MrnTerrain) last = trial_run(first, "raise path=100,10 radius=20 amount=3");
    g_autoptr(MrnTerrain) recovered = recover("second");
    g_assert_true(mrn_terrain_equal(recovered, last));
}

static void test_journals_leave_each_other_alone(void)
{
    g_autoptr(MrnTerrain) terrain = mrn_terrain_new(9, 9);
    MrnJournal *crashed = mrn_journal_new("two"), *running = mrn_journal_new("two"),
               *saved = mrn_journal_new("two");
    record(crashed, terrain, "two");
    mrn_journal_record(running, terrain, NULL, true);
    mrn_journal_record(saved, terrain, "/other.moraine", false);
    mrn_journal_flush(running);
    mrn_journal_flush(saved);
    g_assert_cmpuint(count_abandoned("two"), ==, 0);
    mrn_journal_free(crashed);
    mrn_journal_free(saved);

    g_autoptr(GPtrArray) claimed = mrn_journal_claim_abandoned("two");
    g_assert_cmpuint(claimed->len, ==, 1);
    g_assert_cmpuint(count_abandoned("two"), ==, 0);
    g_assert_cmpint(scratch_count_entries("two"), ==, 2);
    mrn_journal_free(running);
    g_autoptr(GPtrArray) untitled = mrn_journal_claim_abandoned("two");
    g_assert_null(mrn_journal_get_source(untitled->pdata[0]));
}

static void count_write(void *count)
{
    ++*(int *)count;
}

static void test_a_failure_is_reported_and_outlived(void)
{
    g_autoptr(MrnTerrain) terrain = mrn_terrain_new(9, 9);
    g_autoptr(MrnJournal) journal = mrn_journal_new("blocked/home");
    g_autoptr(GError) error = NULL;
    int writes = 0;
    mrn_journal_set_notify(journal, count_write, &writes);
    g_assert_true(g_file_set_contents("blocked", "", 0, NULL));
    mrn_journal_record(journal, terrain, NULL, true);
    mrn_journal_flush(journal);
    g_assert_false(mrn_journal_check(journal, &error));
    assert_error_says(error, "blocked/home");
    g_assert_cmpint(writes, ==, 1);
    unlink("blocked");
    g_assert_cmpint(record(journal, terrain, "blocked/home"), >, 0);
    g_assert_cmpint(writes, ==, 2);
}

int main(int argc, char **argv)
{
    scratch_init(&argc, &argv);
    g_test_add_func("/journal/every-kind-of-step-comes-back", test_every_kind_of_step_comes_back);
    g_test_add_func("/journal/cost-follows-the-area", test_cost_follows_the_area);
    g_test_add_func("/journal/format-1-is-recovered", test_format_1_is_recovered);
    g_test_add_func("/journal/format-2-is-recovered", test_format_2_is_recovered);
    g_test_add_func("/journal/journals-leave-each-other-alone", test_journals_leave_each_other_alone);
    g_test_add_func("/journal/a-failure-is-reported-and-outlived", test_a_failure_is_reported_and_outlived);
    return g_test_run();
}

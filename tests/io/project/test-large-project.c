/* Projects that are open and only partly read. */
#include "large.h"

#include "io/export/export.h"
#include "io/project/journal.h"
#include "terrain/pyramid.h"
#include "tiles/store.h"

#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

#define MEGABYTE (1 << 20)

/* It has no tiles in common with what the tests open. */
static MrnTerrain *original;

static MrnTerrain *open_copy(const char *path)
{
    unlink(path);
    large_copy_file("original.moraine", path);
    return large_open(path);
}

static void assert_is_state(const MrnTerrain *terrain, int number)
{
    MrnFaultMark mark = mrn_fault_mark();
    g_autoptr(MrnTerrain) expected = large_make_state(original, number);
    g_assert_true(mrn_terrain_equal(terrain, expected));
    g_assert_true(mrn_fault_check(mark, NULL));
}

static void assert_file_is_state(const char *path, int number)
{
    g_autoptr(MrnTerrain) terrain = large_open(path);
    assert_is_state(terrain, number);
}

static uint64_t count_read(void)
{
    return mrn_store_get_usage().read_from_files;
}

static void test_a_far_view_reads_little(void)
{
    uint64_t start = count_read();
    g_autoptr(MrnTerrain) terrain = open_copy("lazy.moraine");
    float low = 0, high = 0, found[64 * 64], expected[64 * 64];
    mrn_grid_find_extremes(terrain->heights, &low, &high);
    g_assert_true(low == 0 && high == 1024.0f + 2047.0f / 8192.0f);
    g_assert_cmpuint(count_read(), ==, start);

    g_autoptr(MrnPyramid) pyramid = mrn_pyramid_new(terrain);
    g_assert_cmpfloat(mrn_pyramid_get_node(pyramid, mrn_pyramid_get_top(pyramid), 0, 0).high, ==, high);
    mrn_grid_read_lattice(terrain->heights, (MrnLattice){0, 0, 64, 64, 64}, found);
    mrn_grid_read_lattice(original->heights, (MrnLattice){0, 0, 64, 64, 64}, expected);
    g_assert_cmpmem(found, sizeof found, expected, sizeof expected);
    g_assert_cmpuint(count_read() - start, <, MEGABYTE);
    assert_is_state(terrain, 0);
}

static void test_saving_adds_what_changed(void)
{
    g_autoptr(MrnTerrain) opened = open_copy("grown.moraine");
    struct stat first = large_stat("grown.moraine");
    uint64_t start = count_read();
    g_autoptr(MrnTerrain) edited = large_make_state(opened, 1);
    large_save(edited, "grown.moraine");
    g_assert_cmpuint(large_stat("grown.moraine").st_ino, ==, first.st_ino);
    g_assert_cmpint(large_stat("grown.moraine").st_size - first.st_size, <, MEGABYTE);
    large_save(edited, "elsewhere.moraine");
    g_assert_cmpuint(count_read() - start, <, 8 * MEGABYTE);
    assert_file_is_state("grown.moraine", 1);
    assert_file_is_state("elsewhere.moraine", 1);

    for (int number = 2; number < 40; number++) {
        g_autoptr(MrnTerrain) next = large_make_state(edited, number);
        large_save(next, "elsewhere.moraine");
        g_assert_cmpint(large_stat("elsewhere.moraine").st_size, <, first.st_size * 16 / 10);
    }
    assert_file_is_state("elsewhere.moraine", 39);
    /* As undo would. */
    assert_is_state(opened, 0);
}

static void test_a_hard_link_keeps_its_contents(void)
{
    g_autoptr(MrnTerrain) opened = open_copy("linked.moraine"), edited = large_make_state(opened, 1);
    g_assert_cmpint(link("linked.moraine", "backup.moraine"), ==, 0);
    large_save(edited, "linked.moraine");
    assert_file_is_state("backup.moraine", 0);
    assert_file_is_state("linked.moraine", 1);
}

static void test_replaced_or_removed_while_open(void)
{
    g_autoptr(MrnTerrain) opened = open_copy("replaced.moraine"), edited = large_make_state(opened, 1);
    g_assert_true(g_file_set_contents("replaced.moraine", "something else", -1, NULL));
    large_save(edited, "replaced.moraine");
    assert_file_is_state("replaced.moraine", 1);

    g_autoptr(MrnTerrain) orphan = open_copy("removed.moraine");
    unlink("removed.moraine");
    assert_is_state(orphan, 0);
}

static void cut(const char *path)
{
    g_assert_cmpint(truncate(path, large_stat(path).st_size / 2), ==, 0);
}

static void damage(const char *path)
{
    int descriptor = open(path, O_WRONLY);
    g_assert_cmpint(pwrite(descriptor, "damage", 6, large_stat(path).st_size / 2), ==, 6);
    close(descriptor);
}

static void overwrite(const char *path)
{
    g_autoptr(MrnTerrain) other = trial_run(original, "raise path=60,60 radius=30 amount=5");
    large_save(other, "other.moraine");
    large_copy_file("other.moraine", path);
}

static void test_spoilt_while_open(const void *data)
{
    void (*const *spoil)(const char *path) = data;
    g_autoptr(MrnTerrain) opened = open_copy("spoilt.moraine"), edited = large_make_state(opened, 1);
    g_autoptr(GError) error = NULL;
    (*spoil)("spoilt.moraine");
    trial_assert_refused(edited, "invert", "spoilt.moraine: the project is");
    g_assert_false(mrn_export(edited, "spoilt.r16", &(MrnExportOptions){0}, NULL, NULL, &error));
    assert_error_says(error, "spoilt.moraine: the project is");
    g_assert_false(mrn_project_save(edited, "rescued.moraine", NULL, &error));
    assert_error_says(error, "spoilt.moraine: the project is");
    g_assert_false(g_file_test("spoilt.r16", G_FILE_TEST_EXISTS) ||
                   g_file_test("rescued.moraine", G_FILE_TEST_EXISTS));
    g_assert_false(mrn_project_save(edited, "spoilt.moraine", NULL, &error));
    assert_error_says(error, "spoilt.moraine: the project is");

    /* A backup that is copied over it makes all well again. */
    large_copy_file("original.moraine", "spoilt.moraine");
    large_save(edited, "spoilt.moraine");
    assert_file_is_state("spoilt.moraine", 1);
}

static void record(MrnJournal *journal, const MrnTerrain *terrain, const char *source)
{
    g_autoptr(GError) error = NULL;
    mrn_journal_record(journal, terrain, source, true);
    mrn_journal_flush(journal);
    mrn_journal_check(journal, &error);
    g_assert_no_error(error);
}

static void test_a_journal_copies_no_project(void)
{
    g_autofree char *path = g_canonicalize_filename("based.moraine", NULL);
    MrnTerrain *opened = open_copy(path), *edited = large_make_state(opened, 1);
    MrnJournal *journal = mrn_journal_new("based");
    record(journal, edited, path);
    g_autoptr(GDir) entries = g_dir_open("based", 0, NULL);
    g_autofree char *states = g_build_filename("based", g_dir_read_name(entries), "states", NULL);
    g_assert_cmpint(large_stat(states).st_size, <, MEGABYTE / 2);

    /* The journal's link to the project does not keep it from being saved in place. */
    ino_t inode = large_stat(path).st_ino;
    large_save(edited, path);
    g_assert_cmpuint(large_stat(path).st_ino, ==, inode);
    MrnTerrain *later = large_make_state(edited, 2);
    record(journal, later, path);
    mrn_journal_free(journal);
    mrn_terrain_free(opened);
    mrn_terrain_free(edited);
    mrn_terrain_free(later);

    unlink(path);
    g_autoptr(GPtrArray) found = mrn_journal_claim_abandoned("based");
    g_autoptr(MrnTerrain) recovered = mrn_journal_load(found->pdata[0], NULL, NULL);
    mrn_journal_discard(g_ptr_array_steal_index(found, 0));
    assert_is_state(recovered, 2);
}

/* The project may be the only copy of most of the ground. */
static void test_a_journal_whose_project_was_overwritten(void)
{
    g_autofree char *path = g_canonicalize_filename("lost.moraine", NULL);
    MrnTerrain *opened = open_copy(path), *edited = large_make_state(opened, 1);
    MrnJournal *journal = mrn_journal_new("lost");
    record(journal, edited, path);
    mrn_journal_free(journal);
    mrn_terrain_free(opened);
    mrn_terrain_free(edited);
    overwrite(path);
    g_autoptr(GPtrArray) found = mrn_journal_claim_abandoned("lost");
    g_autoptr(GError) error = NULL;
    g_assert_null(mrn_journal_load(found->pdata[0], NULL, &error));
    assert_error_says(error, "has been removed or overwritten since");
}

int main(int argc, char **argv)
{
    static void (*const spoilers[])(const char *path) = {cut, damage, overwrite};
    scratch_init(&argc, &argv);
    original = large_new();
    large_save(original, "original.moraine");
    g_test_add_func("/large/a-far-view-reads-little", test_a_far_view_reads_little);
    g_test_add_func("/large/saving-adds-what-changed", test_saving_adds_what_changed);
    g_test_add_func("/large/a-hard-link-keeps-its-contents", test_a_hard_link_keeps_its_contents);
    g_test_add_func("/large/replaced-or-removed-while-open", test_replaced_or_removed_while_open);
    g_test_add_data_func("/large/cut-while-open", &spoilers[0], test_spoilt_while_open);
    g_test_add_data_func("/large/damaged-while-open", &spoilers[1], test_spoilt_while_open);
    g_test_add_data_func("/large/overwritten-while-open", &spoilers[2], test_spoilt_while_open);
    g_test_add_func("/large/a-journal-copies-no-project", test_a_journal_copies_no_project);
    g_test_add_func("/large/a-journal-whose-project-was-overwritten",
                    test_a_journal_whose_project_was_overwritten);
    int status = g_test_run();
    mrn_terrain_free(original);
    return status;
}

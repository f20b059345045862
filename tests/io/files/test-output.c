#include "exported.h"
#include "io/files/output.h"
#include "support/disk.h"

#include <errno.h>
#include <glib/gstdio.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <unistd.h>

#define OLD_TEXT "earlier work"
#define NOBODY 65534

static _Atomic int64_t disk_room = INT64_MAX;
static MrnProgress *cancelled_by_writing;
static bool syncing_fails;

static int stage_faults(DiskCall *call)
{
    if (call->kind != DISK_WRITE)
        return call->kind == DISK_SYNC && syncing_fails ? EIO : 0;
    mrn_progress_cancel(cancelled_by_writing);
    int64_t room = atomic_fetch_sub(&disk_room, (int64_t)call->size);
    call->size = MIN(call->size, (size_t)room);
    return room > 0 ? 0 : ENOSPC;
}

static void write_old(const char *path)
{
    g_assert_true(g_file_set_contents_full(path, OLD_TEXT, -1, G_FILE_SET_CONTENTS_NONE, 0644, NULL));
}

static void assert_holds(const char *path, const char *expected)
{
    g_autofree char *text = read_file(path, NULL);
    g_assert_cmpstr(text, ==, expected);
}

/* A path, its options, and a file that the export would replace. GDAL does its own writing, so the staged
 * faults do not reach the last. */
static const char *const exports[][3] = {
    {"out.png", "", "out.png"},
    {"out.r16", "", "out.r16"},
    {"out.exr", "", "out.exr"},
    {"out.asc", "", "out.asc"},
    {"out.png", "tiles=2x2", "out_x0_y0.png"},
    {"out.obj", "texture-size=32", "out.mtl"},
    {"out.ply", "", "out.ply"},
    {"out.glb", "texture-size=32", "out.glb"},
    {"out.stl", "max-error=0.1 lods=2", "out_LOD0.stl"},
    {"out.3mf", "base=1", "out.3mf"},
    {"out", "preset=unity", "other.txt"},
    {".", "preset=unreal", "heightmap.png"},
    {"out.tif", "", "out.tif"},
};

/* Each export must fail, with `words`, and leave its folder as it was. */
static void assert_exports_fail(size_t count, void (*prepare)(MrnProgress *progress), const char *words)
{
    g_autoptr(MrnTerrain) terrain = ground_rough(129, 129, 1);
    for (size_t i = 0; i < count; i++) {
        g_autofree char *folder = g_mkdtemp(g_strdup("case-XXXXXX"));
        g_autofree char *path = g_build_filename(folder, exports[i][0], NULL);
        g_autofree char *old = g_build_filename(folder, exports[i][2], NULL);
        write_old(old);
        MrnExportOptions options = {0};
        MrnProgress progress = {0};
        GError *error = NULL;
        g_assert_true(mrn_export_options_parse(&options, exports[i][1], NULL));
        prepare(&progress);
        bool done = mrn_export(terrain, path, &options, NULL, &progress, &error);
        prepare(NULL);
        g_assert_false(done);
        g_assert_true(error->code == MRN_ERROR_CANCELLED || g_str_has_prefix(error->message, folder));
        assert_error_says(error, words);
        assert_holds(old, OLD_TEXT);
        g_assert_cmpint(scratch_count_entries(folder), ==, 1);
    }
}

/* Each of these stages its fault, or with NULL ends it. */

static void fill_disk(MrnProgress *progress)
{
    disk_room = progress ? 12000 : INT64_MAX;
}

static void limit_file_size(MrnProgress *progress)
{
    struct rlimit limit;
    getrlimit(RLIMIT_FSIZE, &limit);
    limit.rlim_cur = progress ? 3000 : limit.rlim_max;
    g_assert_cmpint(setrlimit(RLIMIT_FSIZE, &limit), ==, 0);
}

static void break_syncing(MrnProgress *progress)
{
    syncing_fails = progress != NULL;
}

static void cancel_midway(MrnProgress *progress)
{
    cancelled_by_writing = progress;
}

static void test_full_disk(void)
{
    assert_exports_fail(G_N_ELEMENTS(exports) - 1, fill_disk, g_strerror(ENOSPC));
}

static void test_file_size_limit(void)
{
    assert_exports_fail(G_N_ELEMENTS(exports), limit_file_size, "too large");
}

static void test_failed_sync(void)
{
    assert_exports_fail(G_N_ELEMENTS(exports), break_syncing, g_strerror(EIO));
}

static void test_cancel(void)
{
    assert_exports_fail(G_N_ELEMENTS(exports) - 1, cancel_midway, "cancelled");
}

static void test_read_only(void)
{
    g_assert_cmpint(g_mkdir("shut", 0755) | g_mkdir("open", 0777), ==, 0);
    write_old("shut/a");
    write_old("open/a");
    g_assert_cmpint(chmod("shut/a", 0666) | chmod("shut", 0555) | chmod("open/a", 0444) |
                        chmod("open", 0777) | chmod(".", 0755),
                    ==, 0);
    /* Permissions do not bind root. */
    bool root = getuid() == 0;
    if (root && setresuid(NOBODY, NOBODY, 0) != 0) {
        g_test_skip("root cannot become another user here");
        return;
    }
    GError *in_folder = NULL, *of_file = NULL;
    g_assert_false(mrn_output_replace("shut/a", "new", 3, &in_folder));
    g_assert_false(mrn_output_replace("open/a", "new", 3, &of_file));
    g_assert_true(!root || (setresuid(0, 0, 0) == 0 && prctl(PR_SET_DUMPABLE, 1) == 0));
    assert_error_says(in_folder, "shut/a: Permission denied");
    assert_error_says(of_file, "open/a: Permission denied");
    assert_holds("shut/a", OLD_TEXT);
    assert_holds("open/a", OLD_TEXT);
    g_assert_cmpint(scratch_count_entries("open"), ==, 1);
    g_assert_cmpint(chmod("shut", 0755), ==, 0);
}

static void test_links_and_permissions(void)
{
    g_assert_cmpint(g_mkdir("real", 0777), ==, 0);
    write_old("real/file");
    g_assert_cmpint(chmod("real/file", 0640) | symlink("file", "real/near") | symlink("real/near", "far") |
                        symlink("real/absent", "dangling") | symlink("loop", "loop"),
                    ==, 0);
    g_assert_true(mrn_output_replace("far", "new", 3, NULL));
    g_assert_true(mrn_output_replace("dangling", "born", 4, NULL));
    g_assert_true(g_file_test("far", G_FILE_TEST_IS_SYMLINK) &&
                  g_file_test("dangling", G_FILE_TEST_IS_SYMLINK));
    assert_holds("real/file", "new");
    assert_holds("real/absent", "born");

    struct stat kept, fresh;
    mode_t mask = umask(0);
    umask(mask);
    g_assert_cmpint(stat("real/file", &kept) | stat("real/absent", &fresh), ==, 0);
    g_assert_cmpint(kept.st_mode & 0777, ==, 0640);
    g_assert_cmpint(fresh.st_mode & 0777, ==, 0666 & ~mask);

    GError *error = NULL;
    g_assert_false(mrn_output_replace("loop", "", 0, &error));
    assert_error_says(error, "loop: Too many levels");
    g_assert_false(mrn_output_replace("real", "", 0, &error));
    assert_error_says(error, "in the way");
    g_assert_false(mrn_output_replace("nowhere/file", "", 0, &error));
    assert_error_says(error, "nowhere/file: No such file");
}

static bool replace_three(bool obstruct, GError **error)
{
    g_autoptr(MrnOutputSet) set = mrn_output_set_new();
    g_assert_true(mrn_output_set_add_bytes(set, "set/old", "new", 3, NULL));
    g_assert_true(mrn_output_set_add_bytes(set, "set/fresh", "new", 3, NULL));
    g_assert_true(mrn_output_set_add_bytes(set, "set/last", "new", 3, NULL));
    mrn_output_set_remove(set, "set/stale");
    mrn_output_set_remove(set, "set/gone already");
    g_assert_true(!obstruct || g_mkdir("set/last", 0777) == 0);
    return mrn_output_set_commit(set, error);
}

static void test_all_or_none(void)
{
    g_assert_cmpint(g_mkdir("set", 0777), ==, 0);
    write_old("set/old");
    write_old("set/stale");
    GError *error = NULL;
    g_assert_false(replace_three(true, &error));
    assert_error_says(error, "set/last");
    assert_holds("set/old", OLD_TEXT);
    assert_holds("set/stale", OLD_TEXT);
    g_assert_cmpint(scratch_count_entries("set"), ==, 3);

    g_assert_cmpint(g_rmdir("set/last"), ==, 0);
    g_assert_true(replace_three(false, NULL));
    assert_holds("set/old", "new");
    g_assert_cmpint(scratch_count_entries("set"), ==, 3);
}

static void test_more_files_than_descriptors(void)
{
    struct rlimit before, few;
    getrlimit(RLIMIT_NOFILE, &before);
    few = (struct rlimit){24, before.rlim_max};
    g_autoptr(MrnTerrain) terrain = ground_rough(13, 13, 1);
    g_assert_cmpint(g_mkdir("many", 0777) | setrlimit(RLIMIT_NOFILE, &few), ==, 0);
    export_as(terrain, "many/t.png", "tiles=6x6");
    export_as(terrain, "many/t.stl", "tiles=6x6");
    g_assert_cmpint(setrlimit(RLIMIT_NOFILE, &before), ==, 0);
    g_assert_cmpint(scratch_count_entries("many"), ==, 2 * (36 + 1));
}

int main(int argc, char **argv)
{
    scratch_init(&argc, &argv);
    disk_set_hook(stage_faults);
    g_test_add_func("/output/full-disk", test_full_disk);
    g_test_add_func("/output/file-size-limit", test_file_size_limit);
    g_test_add_func("/output/failed-sync", test_failed_sync);
    g_test_add_func("/output/cancel", test_cancel);
    g_test_add_func("/output/read-only", test_read_only);
    g_test_add_func("/output/links-and-permissions", test_links_and_permissions);
    g_test_add_func("/output/all-or-none", test_all_or_none);
    g_test_add_func("/output/more-files-than-descriptors", test_more_files_than_descriptors);
    return g_test_run();
}

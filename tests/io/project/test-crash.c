/* After a kill, a failed write or a power cut at any moment, a file holds the old state or the new one. */
#include "large.h"

#include "io/project/journal.h"
#include "support/disk.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

#define N_KILLS 200
#define SECTOR_BYTES 512

static MrnTerrain *original;

static int read_file_state(const char *path)
{
    g_autoptr(MrnTerrain) terrain = large_open(path);
    return large_read_state(terrain);
}

static void assert_whole(const char *path)
{
    g_autoptr(MrnTerrain) found = large_open(path),
                          expected = large_make_state(original, large_read_state(found));
    g_assert_true(mrn_terrain_equal(found, expected));
}

/* Saves and journals for ever, and writes a byte each time that both have finished. */
static int work_until_killed(void)
{
    g_autofree char *path = g_canonicalize_filename("killed.moraine", NULL);
    g_autoptr(MrnTerrain) state = large_open(path);
    MrnJournal *journal = mrn_journal_new("killed");
    for (int number = large_read_state(state) + 1;; number++) {
        g_autoptr(MrnTerrain) next = large_make_state(state, number);
        mrn_terrain_swap(state, next);
        mrn_journal_record(journal, state, path, true);
        large_save(state, path);
        mrn_journal_flush(journal);
        if (!mrn_journal_check(journal, NULL) || write(STDOUT_FILENO, "", 1) != 1)
            return 1;
    }
}

/* Returns how many states the child finished. It dies within about as long again as its first took. */
static int run_and_kill(GRand *random)
{
    GPid child = 0;
    int reports = -1, finished = 1;
    char byte = 0;
    g_assert_true(g_spawn_async_with_pipes(NULL, (char *[]){"/proc/self/exe", "--work", NULL}, NULL,
                                           G_SPAWN_DO_NOT_REAP_CHILD, NULL, NULL, &child, NULL, &reports,
                                           NULL, NULL));
    int64_t start = g_get_monotonic_time();
    g_assert_cmpint(read(reports, &byte, 1), ==, 1);
    g_usleep((gulong)(g_rand_double(random) * 0.7 * (double)(g_get_monotonic_time() - start)));
    kill(child, SIGKILL);
    waitpid(child, NULL, 0);
    while (read(reports, &byte, 1) == 1)
        finished++;
    close(reports);
    return finished;
}

/* One file goes through all rounds, being added to and now and then written anew. */
static void test_killed_at_random_points(void)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(8);
    large_copy_file("original.moraine", "killed.moraine");
    for (int round = 0, number = 0; round < N_KILLS; round++) {
        int finished = number + run_and_kill(random);
        number = read_file_state("killed.moraine");
        g_assert_true(number == finished || number == finished + 1);

        g_autoptr(GPtrArray) left = mrn_journal_claim_abandoned("killed");
        g_assert_cmpuint(left->len, ==, 1);
        g_autoptr(GError) error = NULL;
        g_autoptr(MrnTerrain) recovered = mrn_journal_load(left->pdata[0], NULL, &error);
        g_assert_no_error(error);
        g_assert_true(large_read_state(recovered) == finished || large_read_state(recovered) == finished + 1);
        mrn_journal_discard(g_ptr_array_steal_index(left, 0));
        if (round % 50 == 49)
            assert_whole("killed.moraine");
    }
}

static atomic_int calls_left;

/* The last write that succeeds is cut short. */
static int fail_in_the_end(DiskCall *call)
{
    int left = calls_left--;
    if (left == 1 && call->size > 1)
        call->size /= 2;
    return left > 0 ? 0 : call->kind == DISK_SYNC ? EIO : ENOSPC;
}

/* Reads the file as another process would, and then saves again. */
static void test_every_call_fails_once(const void *in_place)
{
    bool saved = false;
    for (int allowed = 0; !saved; allowed++) {
        unlink("failing.moraine");
        large_copy_file("original.moraine", "failing.moraine");
        g_autoptr(MrnTerrain) opened = large_open(in_place ? "failing.moraine" : "original.moraine");
        g_autoptr(MrnTerrain) edited = large_make_state(opened, 1);
        g_autoptr(GError) error = NULL;
        int entries = scratch_count_entries(".");
        calls_left = allowed;
        disk_set_hook(fail_in_the_end);
        saved = mrn_project_save(edited, "failing.moraine", NULL, &error);
        disk_set_hook(NULL);
        g_assert_true(saved || g_str_has_prefix(error->message, "failing.moraine: "));
        g_assert_cmpint(scratch_count_entries("."), ==, entries);
        large_copy_file("failing.moraine", "seen.moraine");
        int number = read_file_state("seen.moraine");
        g_assert_true(number == 1 || (number == 0 && !saved));
        large_save(edited, "failing.moraine");
        g_assert_cmpint(read_file_state("failing.moraine"), ==, 1);
    }
    assert_whole("failing.moraine");
}

static GArray *calls;

static int note_call(DiskCall *call)
{
    DiskCall copy = *call;
    copy.bytes = g_memdup2(call->bytes, call->size);
    g_array_append_val(calls, copy);
    return 0;
}

static void call_clear(void *call)
{
    g_free((void *)((DiskCall *)call)->bytes);
}

/* With `random`, each sector is lost, written or torn. */
static void replay(int descriptor, const DiskCall *call, GRand *random)
{
    if (call->kind == DISK_TRUNCATE && (!random || g_rand_boolean(random)))
        g_assert_cmpint(ftruncate(descriptor, call->offset), ==, 0);
    for (size_t done = 0, size = 0; done < call->size; done += size) {
        size =
            random ? MIN(call->size - done, SECTOR_BYTES - (call->offset + done) % SECTOR_BYTES) : call->size;
        int fate = random ? g_rand_int_range(random, 0, 3) : 0;
        size_t kept = fate == 0 ? size : fate == 1 ? size / 2 : 0;
        g_assert_cmpint(
            pwrite(descriptor, (const char *)call->bytes + done, kept, call->offset + (off_t)done), ==, kept);
    }
}

/* The power fails after each call of a save in place. What was synced is there, and any part of the rest. */
static void test_power_cuts(void)
{
    large_copy_file("original.moraine", "cut.moraine");
    g_autoptr(MrnTerrain) opened = large_open("cut.moraine"), edited = large_make_state(opened, 1);
    calls = g_array_new(FALSE, FALSE, sizeof(DiskCall));
    g_array_set_clear_func(calls, call_clear);
    disk_set_hook(note_call);
    large_save(edited, "cut.moraine");
    disk_set_hook(NULL);

    g_autoptr(GRand) random = g_rand_new_with_seed(3);
    off_t size = large_stat("original.moraine").st_size;
    char header[SECTOR_BYTES];
    large_copy_file("original.moraine", "image.moraine");
    int image = open("image.moraine", O_RDWR);
    g_assert_cmpint(pread(image, header, sizeof header, 0), ==, sizeof header);
    for (guint made = 0, synced = 0; made <= calls->len; made++) {
        if (made > 0 && g_array_index(calls, DiskCall, made - 1).kind == DISK_SYNC)
            synced = made;
        for (int trial = 0; trial < (made + 8 > calls->len ? 10 : 1); trial++) {
            g_assert_true(ftruncate(image, size) == 0 && pwrite(image, header, sizeof header, 0) > 0);
            for (guint i = 0; i < made; i++)
                replay(image, &g_array_index(calls, DiskCall, i), i < synced ? NULL : random);
            int number = read_file_state("image.moraine");
            g_assert_true(number == 1 || (number == 0 && made < calls->len));
        }
    }
    close(image);
    assert_whole("image.moraine");
    g_array_unref(calls);
}

int main(int argc, char **argv)
{
    if (argc > 1 && g_str_equal(argv[1], "--work"))
        return work_until_killed();
    scratch_init(&argc, &argv);
    original = large_new();
    large_save(original, "first.moraine");
    /* A copy, so that opening it finds no tiles in memory. */
    large_copy_file("first.moraine", "original.moraine");
    g_test_add_func("/crash/killed-at-random-points", test_killed_at_random_points);
    g_test_add_data_func("/crash/every-call-fails-once/in-place", "yes", test_every_call_fails_once);
    g_test_add_data_func("/crash/every-call-fails-once/new-file", NULL, test_every_call_fails_once);
    g_test_add_func("/crash/power-cuts", test_power_cuts);
    int status = g_test_run();
    mrn_terrain_free(original);
    return status;
}

/* Edits that run out of memory little by little, with no room for a swap file, are refused and never abort.
 */
#include "base/memory.h"
#include "ops/stroke/stroke.h"
#include "support/trial.h"
#include "tiles/store.h"

#include <sys/resource.h>

#define SIDE 16385
#define ROOM_BYTES ((uint64_t)64 << 20)

static struct rlimit usual;

/* Lowers the address-space limit until about ROOM_BYTES are available. */
static void leave_little_room(void)
{
    g_autofree char *sizes = NULL;
    g_assert_true(g_file_get_contents("/proc/self/statm", &sizes, NULL, NULL));
    struct rlimit limit = {g_ascii_strtoull(sizes, NULL, 10) * sysconf(_SC_PAGESIZE) + 4 * ROOM_BYTES,
                           usual.rlim_max};
    g_assert_cmpint(setrlimit(RLIMIT_AS, &limit), ==, 0);
    limit.rlim_cur -= mrn_memory_available() - ROOM_BYTES;
    g_assert_cmpint(setrlimit(RLIMIT_AS, &limit), ==, 0);
}

static void set_up(MrnTerrain **terrain, const void *unused)
{
    g_autoptr(MrnTerrain) flat = mrn_terrain_new(SIDE, SIDE);
    /* The wide stroke starts the threads, whose stacks and heaps then count as used. */
    *terrain = trial_run(flat, "layer-add\nraise path=500,500;900,500 radius=400 amount=1");
    leave_little_room();
    mrn_store_set_budget(MRN_AUTOMATIC_BUDGET);
}

static void tear_down(MrnTerrain **terrain, const void *unused)
{
    setrlimit(RLIMIT_AS, &usual);
    mrn_terrain_free(*terrain);
}

static void test_many_small_strokes(MrnTerrain **terrain, const void *unused)
{
    g_autoptr(GString) script = g_string_new(NULL);
    for (int y = 128; y < SIDE; y += 256)
        for (int x = 128; x < SIDE; x += 256)
            g_string_append_printf(script, "raise path=%d,%d radius=9 amount=1\n", x, y);
    trial_assert_refused(*terrain, script->str, "not enough memory");
}

static void test_one_long_stroke(MrnTerrain **terrain, const void *unused)
{
    g_autoptr(MrnOperation) raise = mrn_operation_parse("raise radius=9 amount=1 spacing=2", NULL);
    g_autoptr(MrnStroke) stroke = mrn_stroke_new(raise, *terrain, 0, 2048, NULL);
    mrn_stroke_move(stroke, 0, 2048, 1);
    g_autoptr(GError) error = NULL;
    for (int y = 2048; y < SIDE && !error; y += 256)
        for (int x = 0; x < SIDE && mrn_stroke_check_move(stroke, y & 256 ? SIDE - x : x, y, &error); x += 32)
            mrn_stroke_move(stroke, y & 256 ? SIDE - x : x, y, 1);
    assert_error_says(error, "not enough memory");
    mrn_stroke_finish(stroke, NULL);
    g_assert_cmpfloat(mrn_grid_get_float((*terrain)->layers[0].heights, 18, 2048), ==, 1.0f);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    getrlimit(RLIMIT_AS, &usual);
    g_setenv("MORAINE_SWAP", "/dev/null/swap", TRUE);
    g_test_add("/memory/many-small-strokes", MrnTerrain *, NULL, set_up, test_many_small_strokes, tear_down);
    g_test_add("/memory/one-long-stroke", MrnTerrain *, NULL, set_up, test_one_long_stroke, tear_down);
    return g_test_run();
}

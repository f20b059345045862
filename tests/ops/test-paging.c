/* Operations on terrains that are larger than the store's budget, and on the largest there can be. */
#include "support/trial.h"

#include "ops/sample.h"
#include "support/extremes.h"
#include "tiles/store.h"

#define N_RUNS 2
#define N_STEPS 60

static void tear_down(void *unused)
{
    mrn_store_set_budget(MRN_AUTOMATIC_BUDGET);
}

static void set_budget(uint64_t bytes)
{
    mrn_store_set_budget(bytes);
    g_test_queue_destroy(tear_down, NULL);
}

/* Equal heights in tiles of their own, so that one run does not read the other's tiles back in. */
static MrnDocument *new_document(uint32_t seed)
{
    MrnTerrain *terrain = ground_rough(300, 270, seed);
    mrn_terrain_set_spacing(terrain, 1.0, seed % 2 ? 1.5 : 1.0);
    return mrn_document_new(terrain);
}

/* With no budget at all, a tile leaves memory as soon as nobody holds it. */
static void check_run(uint32_t seed)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(seed);
    g_autoptr(MrnDocument) plenty = new_document(seed);
    g_autoptr(GPtrArray) accepted = g_ptr_array_new_with_free_func((GDestroyNotify)mrn_operation_free);
    for (int step = 0; step < N_STEPS; step++) {
        g_autoptr(MrnOperation) operation =
            extremes_draw_operation(random, mrn_document_get_terrain(plenty), 0.0);
        /* Drawn sizes are those of one or two tiles. */
        if (!mrn_operation_find_parameter(operation, "size") ||
            mrn_operation_get_type(operation)->group != MRN_GROUP_GRID)
            if (mrn_operation_run(operation, plenty, NULL, NULL))
                g_ptr_array_add(accepted, g_steal_pointer(&operation));
    }
    g_assert_cmpint(mrn_document_get_position(plenty), >, N_STEPS / 4);

    mrn_store_set_budget(0);
    g_autoptr(MrnDocument) little = new_document(seed);
    for (guint i = 0; i < accepted->len; i++) {
        g_autoptr(GError) error = NULL;
        mrn_operation_run(accepted->pdata[i], little, NULL, &error);
        g_assert_no_error(error);
    }
    mrn_store_set_budget(0);
    g_assert_cmpuint(mrn_store_get_usage().in_swap, >, mrn_store_get_usage().in_memory);
    mrn_store_set_budget(MRN_AUTOMATIC_BUDGET);

    g_assert_cmpint(mrn_document_get_position(little), ==, mrn_document_get_position(plenty));
    for (int position = mrn_document_get_position(plenty); position >= 0; position--) {
        mrn_document_jump(plenty, position);
        mrn_document_jump(little, position);
        if (!mrn_terrain_equal(mrn_document_get_terrain(plenty), mrn_document_get_terrain(little)))
            g_error("seed %u differs after:\n%s", seed, mrn_document_dup_script(plenty));
    }
}

static void test_a_budget_changes_no_result(void)
{
    for (uint32_t seed = 1; seed <= (g_test_thorough() ? 25 * N_RUNS : N_RUNS); seed++)
        check_run(seed);
}

/* Strokes in the south-east corner, which lies at `side - 1`. */
static MrnTerrain *work_in_corner(int side)
{
    static const char *const strokes[] = {
        "raise amount=30",
        "smooth",
        "smudge",
        "thermal-brush talus=10",
        "flatten height=12 strength=0.5",
        "paint material=3 slope=5:90",
        "hole",
        "select",
    };
    g_autoptr(GString) script = g_string_new("layer-add\n");
    for (size_t i = 0; i < G_N_ELEMENTS(strokes); i++)
        g_string_append_printf(script, "%s radius=32 path=%d,%d;%d,%d\n", strokes[i], side - 65, side - 17,
                               side - 1, side - 17);
    g_string_append_printf(script, "road width=6 falloff=8 heights=3;3 path=%d,%d;%d,%d\n", side - 33,
                           side - 65, side - 33, side - 1);
    g_autoptr(MrnTerrain) flat = mrn_terrain_new(side, side);
    return trial_run(flat, script->str);
}

static void test_the_far_corner_is_like_any_other(void)
{
    const int side = 257, shift = MRN_MAX_SIDE - side;
    set_budget((uint64_t)MRN_LEAST_MEGABYTES << 20);
    g_autoptr(MrnTerrain) near = work_in_corner(side);
    g_autoptr(MrnTerrain) far = work_in_corner(MRN_MAX_SIDE);
    g_assert_cmpfloat(trial_at(near, side - 1, side - 17), >, 10.0f);
    g_autofree char *crop =
        g_strdup_printf("flip axis=x\nflip axis=y\ncrop east=%d south=%d\nrotate angle=180", shift, shift);
    g_autoptr(MrnTerrain) corner = trial_run(far, crop);
    g_assert_cmpint(corner->width, ==, side);
    g_assert_cmpfloat(trial_compare(near, corner).largest, <, 0.01);
    g_assert_true(mrn_grid_equal(near->planes[MRN_PLANE_SELECTION], corner->planes[MRN_PLANE_SELECTION]));
    g_assert_true(mrn_grid_equal(near->planes[MRN_PLANE_HOLES], corner->planes[MRN_PLANE_HOLES]));
}

static void test_what_cannot_stream_is_refused_at_once(void)
{
    g_autoptr(MrnTerrain) largest = mrn_terrain_new(MRN_MAX_SIDE, MRN_MAX_SIDE);
    for (const MrnOperationType *const *type = mrn_operation_types(); *type; type++)
        if ((*type)->working_bytes > 0)
            trial_assert_refused(largest, (*type)->name, "samples would fit");
    trial_assert_refused(largest, "smooth path=9,9 radius=60000", "m would fit");

    MrnSample sample = mrn_sample_landscape;
    sample.width = sample.height = MRN_MAX_SIDE;
    g_autoptr(GError) error = NULL;
    g_assert_null(mrn_sample_new(&sample, NULL, &error));
    assert_error_says(error, "samples would fit");
    sample.flat = true;
    g_autoptr(MrnTerrain) flat = mrn_sample_new(&sample, NULL, NULL);
    g_assert_cmpint(flat->height, ==, MRN_MAX_SIDE);
}

int main(int argc, char **argv)
{
    scratch_init(&argc, &argv);
    g_setenv("MORAINE_SWAP", ".", TRUE);
    g_test_add_func("/paging/a-budget-changes-no-result", test_a_budget_changes_no_result);
    g_test_add_func("/paging/the-far-corner-is-like-any-other", test_the_far_corner_is_like_any_other);
    g_test_add_func("/paging/what-cannot-stream-is-refused-at-once",
                    test_what_cannot_stream_is_refused_at_once);
    return g_test_run();
}

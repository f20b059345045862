/* It makes no difference when live layers are worked out, or by which road. */
#include "ops/live/alike.h"

#include "io/project/project.h"
#include "ops/live/approximate.h"
#include "support/extremes.h"

#ifdef __SANITIZE_ADDRESS__
#define N_RUNS 1
#else
#define N_RUNS 4
#endif
#define N_STEPS 90

/* Half of all steps are of these, so that layers pile up and meet. */
static const char *const FAVOURITES[] = {
    "raise",     "raise",     "paint",      "tint",        "hole",       "erode-brush",     "stamp",
    "blur",      "terrace",   "thermal",    "erode",       "generate",   "layer-add",       "layer-add",
    "layer-set", "layer-set", "layer-mask", "layer-merge", "layer-move", "layer-duplicate", "layer-select",
    "road",      "river",     "spline-set", "select",      "fill",       "material-move",   "material-rule",
};

static MrnOperation *draw(GRand *random, const MrnTerrain *terrain)
{
    const char *name = FAVOURITES[g_rand_int_range(random, 0, G_N_ELEMENTS(FAVOURITES))];
    MrnOperation *operation =
        g_rand_boolean(random)
            ? extremes_draw_operation(random, terrain, 0.0)
            : extremes_draw_values(random, mrn_operation_type_find(name, NULL), terrain, 0.0);
    g_autofree char *fresh = g_strdup_printf("layer %u", terrain->last_id);
    bool adds = mrn_operation_find_parameter(operation, "name") &&
                mrn_operation_find_parameter(operation, "name")->optional;
    if (mrn_operation_has(operation, "layer") && g_rand_boolean(random))
        mrn_operation_set(operation, "layer", fresh, NULL);
    else if (!adds && terrain->n_layers > 0)
        mrn_operation_set(operation, "name",
                          terrain->layers[g_rand_int_range(random, 0, terrain->n_layers)].name, NULL);
    if (!mrn_operation_has(operation, "heights") && g_rand_boolean(random))
        mrn_operation_set(operation, "follow", "true", NULL);
    if (g_rand_boolean(random))
        mrn_operation_set(operation, "kind", "paint", NULL);
    return operation;
}

/* Saving, the journal, and an undo step that has been stripped. */
static void take_detour(GRand *random, MrnTerrain **terrain)
{
    int detour = g_rand_int_range(random, 0, 6);
    g_autoptr(MrnTerrain) likeness = mrn_terrain_copy(*terrain);
    if (detour == 0) {
        g_assert_true(mrn_project_save(likeness, "state.moraine", NULL, NULL));
        mrn_terrain_free(*terrain);
        *terrain = mrn_project_load("state.moraine", NULL, NULL);
        g_assert_true(mrn_terrain_equal(*terrain, likeness));
    } else if (detour <= 2 && mrn_cache_forget(*terrain)) {
        mrn_cache_restore(*terrain, detour == 1 ? likeness : NULL);
    } else if (detour == 3) {
        mrn_live_approximate(*terrain, NULL);
    }
}

static void check_run(guint32 seed)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(seed);
    g_autoptr(MrnTerrain) eager = ground_rough(seed % 2 ? 420 : 150, seed % 2 ? 270 : 135, seed);
    alike_apply(eager, "levels from=0:100 to=500:600");
    g_autoptr(MrnTerrain) lazy = mrn_terrain_copy(eager);
    int n_live = 0;
    for (int step = 0; step < N_STEPS; step++) {
        g_autoptr(MrnOperation) operation = draw(random, eager);
        g_autoptr(MrnTerrain) next = mrn_terrain_copy(eager);
        if (mrn_operation_get_type(operation)->history_steps ||
            !mrn_operation_apply(operation, next, NULL, NULL) || !mrn_live_settle(next, NULL, NULL))
            continue;
        g_autofree char *line = mrn_operation_dup_line(operation);
        if (g_test_verbose())
            g_test_message("%s", line);
        mrn_terrain_swap(eager, next);
        n_live += mrn_operation_has(operation, "layer");
        alike_apply(lazy, line);
        take_detour(random, &lazy);

        g_autoptr(MrnTerrain) settled = mrn_terrain_copy(lazy);
        g_assert_true(mrn_live_settle(settled, NULL, NULL));
        g_assert_cmpint(mrn_layers_find_stale(settled), ==, -1);
        if (!alike_show_the_same(settled, eager))
            g_error("seed %u, step %d: %g m after %s", seed, step, trial_compare(settled, eager).largest,
                    line);
        mrn_layers_compose(settled, mrn_terrain_bounds(settled));
        g_assert_true(alike_show_the_same(settled, eager) && mrn_layers_find_stale(settled) < 0);
    }
    g_assert_cmpint(n_live, >, 1);
}

static void test_lazy_equals_eager(void)
{
    for (guint32 seed = 1; seed <= (g_test_thorough() ? 50 * N_RUNS : N_RUNS); seed++)
        check_run(seed);
}

int main(int argc, char **argv)
{
    scratch_init(&argc, &argv);
    g_test_add_func("/live-properties/lazy-equals-eager", test_lazy_equals_eager);
    return g_test_run();
}

/* What must hold after any run of operations, with values drawn from the table's own descriptions. */
#include "support/trial.h"

#include "io/project/project.h"
#include "io/project/settings.h"
#include "ops/live/evaluate.h"
#include "support/extremes.h"
#include "terrain/layers/layers.h"
#include "terrain/weights.h"

#define N_RUNS 4
#define N_STEPS 70

static void assert_sound(const MrnTerrain *terrain)
{
    size_t count = (size_t)terrain->width * terrain->height;
    g_autofree float *heights = ground_dup_heights(terrain);
    g_autofree uint8_t *weights = g_malloc(count * terrain->n_materials);
    mrn_weights_read(terrain, mrn_rect_lattice(mrn_terrain_bounds(terrain)), weights);
    for (size_t i = 0; i < count; i++) {
        int sum = 0;
        for (int material = 0; material < terrain->n_materials; material++)
            sum += weights[material * count + i];
        g_assert_true(sum == 255 && isfinite(heights[i]));
    }
    g_autoptr(MrnTerrain) composed = mrn_terrain_copy(terrain);
    mrn_layers_compose(composed, mrn_terrain_bounds(composed));
    g_assert_true(mrn_terrain_equal(composed, terrain));
}

static void assert_as_declared(const MrnOperation *operation, const MrnTerrain *before,
                               const MrnTerrain *after)
{
    const MrnOperationType *type = mrn_operation_get_type(operation);
    /* Working out a live layer first changes more. */
    if (mrn_operation_has(operation, "layer") || !mrn_live_is_ready_for(operation, before))
        return;
    unsigned declared = type->brush ? type->brush->changes | MRN_CHANGE_WEIGHTS : type->changes;
    unsigned possible = mrn_change_through_rules((MrnChange){.flags = declared}, after).flags;
    if (declared)
        g_assert_cmphex(mrn_change_between(before, after).flags & ~possible, ==, 0);
}

static char *dup_digest(const MrnTerrain *terrain)
{
    g_autoptr(GChecksum) digest = g_checksum_new(G_CHECKSUM_MD5);
    g_autofree char *settings = mrn_settings_to_text(terrain);
    g_checksum_update(digest, (const guchar *)settings, -1);
    g_autoptr(GPtrArray) slots = mrn_terrain_list_grids((MrnTerrain *)terrain);
    for (guint i = 0; i < slots->len; i++) {
        const MrnGrid *grid = *(MrnGrid **)slots->pdata[i];
        size_t size = (size_t)grid->width * grid->height * grid->cell_bytes;
        g_autofree guchar *cells = g_malloc(size);
        mrn_grid_read(grid, mrn_grid_bounds(grid), cells);
        g_checksum_update(digest, cells, (gssize)size);
    }
    return g_strdup(g_checksum_get_string(digest));
}

static void check_run(guint32 seed)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(seed);
    g_autoptr(MrnTerrain) start = ground_rough(150, 135, seed);
    g_autoptr(MrnDocument) document = mrn_document_new(mrn_terrain_copy(start));
    g_autoptr(GPtrArray) digests = g_ptr_array_new_with_free_func(g_free);
    g_ptr_array_add(digests, dup_digest(start));
    for (int step = 0; step < N_STEPS; step++) {
        g_autoptr(MrnOperation) operation =
            extremes_draw_operation(random, mrn_document_get_terrain(document), 0.0);
        g_autofree char *line = mrn_operation_dup_line(operation);
        if (g_test_verbose())
            g_test_message("%s", line);
        g_autoptr(MrnTerrain) before = mrn_terrain_copy(mrn_document_get_terrain(document));
        if (!mrn_operation_run(operation, document, NULL, NULL) ||
            mrn_operation_get_type(operation)->history_steps)
            continue;
        assert_as_declared(operation, before, mrn_document_get_terrain(document));
        assert_sound(mrn_document_get_terrain(document));
        g_ptr_array_set_size(digests, mrn_document_get_position(document));
        g_ptr_array_add(digests, dup_digest(mrn_document_get_terrain(document)));
    }
    g_assert_cmpint(mrn_document_get_position(document), >, N_STEPS / 4);

    const MrnTerrain *live = mrn_document_get_terrain(document);
    g_assert_true(mrn_project_save(live, "state.moraine", NULL, NULL));
    g_autoptr(MrnTerrain) reopened = mrn_project_load("state.moraine", NULL, NULL);
    g_assert_true(mrn_terrain_equal(reopened, live));
    g_autofree char *script = mrn_document_dup_script(document);
    mrn_parallel_limit_threads(1);
    g_autoptr(MrnTerrain) replayed = trial_attempt(start, script, NULL);
    mrn_parallel_limit_threads(0);
    g_assert_true(mrn_live_settle(reopened, NULL, NULL) == (replayed != NULL));
    g_assert_true(!replayed || mrn_terrain_equal(replayed, reopened));

    for (int position = mrn_document_get_position(document); position >= 0; position--) {
        mrn_document_jump(document, position);
        g_autofree char *digest = dup_digest(mrn_document_get_terrain(document));
        g_assert_cmpstr(digest, ==, digests->pdata[position]);
    }
}

static void test_random_operations(void)
{
    for (guint32 seed = 1; seed <= (g_test_thorough() ? 100 * N_RUNS : N_RUNS); seed++)
        check_run(seed);
}

int main(int argc, char **argv)
{
    scratch_init(&argc, &argv);
    g_test_add_func("/properties/random-operations", test_random_operations);
    return g_test_run();
}

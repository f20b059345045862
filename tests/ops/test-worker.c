/* The worker's queue: order, lag, cancelling, and what its snapshots say. */
#include "ops/live/alike.h"
#include "ops/worker/worker.h"

#include <semaphore.h>

/* It never ends within a test, so what is asked for after it is certain to wait. */
#define ENDLESS "smooth path=9,9,1,600;9,9,1,600;9,9,1,600;9,9,1,600;9,9,1,600;9,9,1,600 radius=400"
#define RAISE "raise amount=3"

/* What a window would know. */
typedef struct {
    MrnTerrain *start;
    MrnWorker *worker;
    sem_t published;
    uint64_t n_done;
    MrnDocument *document;
    MrnPyramid *ground;
    MrnGrid *heights; /* kept up to date only within the rectangles of the changes */
    char *message;
} Owner;

static void announce(void *published)
{
    sem_post(published);
}

static const MrnTerrain *get_shown(const Owner *owner)
{
    return mrn_pyramid_get_terrain(owner->ground);
}

static void take(Owner *owner)
{
    g_auto(MrnSnapshot) snapshot = {0};
    while (!mrn_worker_take(owner->worker, &snapshot))
        sem_wait(&owner->published);
    owner->n_done = snapshot.n_done;
    if (snapshot.document) {
        mrn_document_free(owner->document);
        owner->document = g_steal_pointer(&snapshot.document);
    }
    if (snapshot.error) {
        g_free(owner->message);
        owner->message = g_strdup(snapshot.error->message);
    }
    mrn_worker_discard(owner->worker, owner->ground);
    owner->ground = g_steal_pointer(&snapshot.ground);

    const MrnGrid *heights = get_shown(owner)->heights;
    if (snapshot.change.flags & MRN_CHANGE_SHAPE)
        mrn_grid_replace(&owner->heights, mrn_grid_new(heights->width, heights->height, MRN_CELL_FLOAT));
    if (snapshot.change.flags & MRN_CHANGE_HEIGHTS) {
        g_autofree float *cells = g_new(float, mrn_rect_area(snapshot.change.rect));
        mrn_grid_read(heights, snapshot.change.rect, cells);
        mrn_grid_write(owner->heights, snapshot.change.rect, cells);
    }
    g_assert_true(mrn_grid_equal(owner->heights, heights));
    float low = 0.0f, high = 0.0f;
    mrn_grid_find_extremes(heights, &low, &high);
    MrnBounds all = mrn_pyramid_get_node(owner->ground, mrn_pyramid_get_top(owner->ground), 0, 0);
    g_assert_true(all.low == low && all.high == high);
}

static void set_up(Owner *owner, const void *unused)
{
    owner->start = ground_rough(200, 150, 3);
    sem_init(&owner->published, 0, 0);
    owner->worker =
        mrn_worker_new(mrn_terrain_copy(owner->start), MRN_DEFAULT_UNDO_BYTES, announce, &owner->published);
    take(owner);
}

static void tear_down(Owner *owner, const void *unused)
{
    mrn_worker_free(owner->worker);
    sem_destroy(&owner->published);
    mrn_terrain_free(owner->start);
    mrn_document_free(owner->document);
    mrn_pyramid_free(owner->ground);
    mrn_grid_free(owner->heights);
    g_free(owner->message);
}

static void run(const Owner *owner, const char *line, const char *key)
{
    g_autoptr(MrnOperation) operation = mrn_operation_parse(line, NULL);
    mrn_worker_run(owner->worker, operation, key);
}

static void block(const Owner *owner)
{
    run(owner, ENDLESS, NULL);
    while (!mrn_worker_get_delay(owner->worker).type)
        g_usleep(100);
}

static void begin(const Owner *owner, const char *brush, double x, double y)
{
    g_autofree char *line = g_strconcat(brush, " radius=12 path=0,0", NULL);
    g_autoptr(GError) error = NULL;
    g_autoptr(MrnOperation) operation = mrn_operation_parse(line, &error);
    g_assert_no_error(error);
    mrn_worker_begin_stroke(owner->worker, operation, x, y, 1.0);
}

static void settle(Owner *owner)
{
    while (owner->n_done < mrn_worker_count_requests(owner->worker))
        take(owner);
}

/* The script, once all is done and it has been found to give what is on show. */
static char *dup_proven_script(Owner *owner)
{
    settle(owner);
    char *script = mrn_document_dup_script(owner->document);
    g_autoptr(MrnTerrain) replayed = trial_run(owner->start, script);
    g_assert_true(mrn_terrain_equal(replayed, mrn_document_get_terrain(owner->document)));
    g_assert_true(mrn_terrain_equal(replayed, get_shown(owner)));
    return script;
}

static void assert_steps(Owner *owner, const char *pattern)
{
    g_autofree char *script = dup_proven_script(owner);
    if (!g_regex_match_simple(pattern, script, G_REGEX_ANCHORED | G_REGEX_DOLLAR_ENDONLY, 0))
        g_error("“%s” does not match “%s”", script, pattern);
}

static void test_no_sample_is_lost(Owner *owner, const void *unused)
{
    block(owner);
    g_autoptr(GString) path = g_string_new("path=20,20");
    begin(owner, RAISE, 20, 20);
    for (int i = 0; i < 3000; i++) {
        mrn_worker_move_stroke(owner->worker, 20 + i % 150, 20 + i % 7, 1.0);
        mrn_worker_show_stroke(owner->worker);
        g_string_append_printf(path, ";%d,%d", 20 + i % 150, 20 + i % 7);
        /* The second half races with a worker that is catching up. */
        if (i == 1500)
            mrn_worker_cancel(owner->worker);
    }
    begin(owner, "smooth", 50, 20);
    run(owner, "flip", NULL);
    assert_steps(owner, "raise .*\nsmooth .*\nflip.*\n$");
    g_autofree char *script = mrn_document_dup_script(owner->document);
    g_assert_nonnull(strstr(script, path->str));
}

static void test_rests_do_not_pile_up(Owner *owner, const void *unused)
{
    block(owner);
    begin(owner, RAISE, 20, 20);
    for (int i = 0; i < 100; i++)
        mrn_worker_rest_stroke(owner->worker);
    mrn_worker_end_stroke(owner->worker);
    mrn_worker_cancel(owner->worker);
    assert_steps(owner, "raise .*path=20,20,1,0.025\\b");
}

static void test_a_stroke_shows_and_is_cancelled(Owner *owner, const void *unused)
{
    begin(owner, RAISE, 20, 20);
    mrn_worker_move_stroke(owner->worker, 170, 130, 1.0);
    mrn_worker_show_stroke(owner->worker);
    while (trial_at(get_shown(owner), 165, 126) == trial_at(owner->start, 165, 126))
        take(owner);
    g_assert_cmpuint(owner->n_done, ==, 0);
    mrn_worker_cancel_stroke(owner->worker);
    g_assert_false(mrn_worker_is_stroking(owner->worker));
    mrn_worker_move_stroke(owner->worker, 50, 50, 1.0);
    assert_steps(owner, "$");
}

static void test_undo_takes_back_the_newest(Owner *owner, const void *unused)
{
    run(owner, "invert", NULL);
    settle(owner);
    block(owner);
    begin(owner, RAISE, 20, 20);
    run(owner, "flip", NULL);
    for (int i = 0; i < 3; i++)
        mrn_worker_undo(owner->worker);
    assert_steps(owner, "invert\n$");
    mrn_worker_undo(owner->worker);
    mrn_worker_undo(owner->worker);
    mrn_worker_redo(owner->worker);
    assert_steps(owner, "invert\n$");
    mrn_worker_undo(owner->worker);
    begin(owner, RAISE, 20, 20);
    mrn_worker_redo(owner->worker);
    assert_steps(owner, "raise .*\n$");
    g_assert_null(owner->message);
}

static void test_a_key_makes_one_step(Owner *owner, const void *unused)
{
    run(owner, "invert", NULL);
    run(owner, "raise path=30,30 radius=9 amount=1", "drag");
    settle(owner);
    run(owner, "raise path=40,30 radius=9 amount=1", "drag");
    run(owner, "raise path=50,30 radius=9 amount=1", "drag");
    assert_steps(owner, "invert\nraise .*path=50,30.*\n$");
    run(owner, ENDLESS, "drag");
    mrn_worker_undo(owner->worker);
    assert_steps(owner, "invert\n$");
    run(owner, ENDLESS, "another");
    mrn_worker_withdraw(owner->worker, "another");
    assert_steps(owner, "invert\n$");
}

static void test_a_refusal_stops_nothing_else(Owner *owner, const void *unused)
{
    run(owner, "layer-add name=Shut", NULL);
    run(owner, "layer-set name=Shut locked=true", NULL);
    begin(owner, RAISE, 20, 20);
    mrn_worker_move_stroke(owner->worker, 50, 50, 1.0);
    run(owner, "resize size=90x70", NULL);
    assert_steps(owner, "layer-add .*\nlayer-set .*\nresize .*\n$");
    g_assert_nonnull(strstr(owner->message, "Shut"));
}

static void test_a_stale_result_is_made_anew(Owner *owner, const void *unused)
{
    g_autoptr(MrnOperation) flip = mrn_operation_parse("flip", NULL);
    uint64_t revision = mrn_document_get_revision(owner->document);
    MrnTerrain *result = trial_run(owner->start, "flip");
    mrn_worker_commit(owner->worker, flip, mrn_terrain_copy(result), revision);
    settle(owner);
    g_assert_true(mrn_grid_shares_tile(result->heights, get_shown(owner)->heights, 0, 0));
    mrn_worker_commit(owner->worker, flip, result, revision);
    assert_steps(owner, "flip.*\nflip.*\n$");
}

static void test_finishing_keeps_strokes(Owner *owner, const void *unused)
{
    block(owner);
    begin(owner, RAISE, 20, 20);
    mrn_worker_finish(owner->worker);
    take(owner);
    g_assert_cmpuint(owner->n_done, ==, 2);
    assert_steps(owner, "raise .*\n$");
    /* Freeing must not wait for these. */
    block(owner);
    begin(owner, RAISE, 20, 20);
}

static void test_any_order_replays(Owner *owner, const void *unused)
{
    static const char *const brushes[] = {RAISE, "smooth", "flatten height=9", "pinch", "paint material=2"};
    static const char *const lines[] = {"invert", "layer-add", "flip", "spacing spacing=1:2",
                                        "spacing spacing=1:1"};
    g_autoptr(GRand) random = g_rand_new_with_seed(5);
    for (int turn = 0; turn < 600; turn++) {
        int choice = g_rand_int_range(random, 0, 40);
        double x = g_rand_int_range(random, 100, 160), y = g_rand_int_range(random, 100, 150);
        if (choice < 5)
            begin(owner, brushes[choice], x, y);
        else if (choice < 7)
            run(owner, lines[g_rand_int_range(random, 0, G_N_ELEMENTS(lines))], choice == 5 ? "key" : NULL);
        else if (choice < 13)
            (void (*[])(MrnWorker *)){
                mrn_worker_undo,       mrn_worker_redo,        mrn_worker_cancel_stroke,
                mrn_worker_end_stroke, mrn_worker_rest_stroke, mrn_worker_cancel}[choice - 7](owner->worker);
        else if (choice < 16)
            settle(owner);
        else
            mrn_worker_move_stroke(owner->worker, x, y, 0.5);
        mrn_worker_show_stroke(owner->worker);
    }
    begin(owner, RAISE, 20, 20);
    mrn_worker_end_stroke(owner->worker);
    assert_steps(owner, "(.+\n){10,}$");
}

static void catch_up(Owner *owner)
{
    settle(owner);
    while (mrn_layers_find_stale(mrn_document_get_terrain(owner->document)) >= 0)
        take(owner);
}

static void assert_caught_up(Owner *owner)
{
    catch_up(owner);
    g_autofree char *script = mrn_document_dup_script(owner->document);
    g_autoptr(MrnTerrain) replayed = trial_run(owner->start, script);
    g_assert_true(alike_show_the_same(replayed, mrn_document_get_terrain(owner->document)));
    g_assert_true(alike_show_the_same(replayed, get_shown(owner)));
}

/* Erosion is a hundred times as slow under ThreadSanitizer. */
#ifdef __SANITIZE_THREAD__
#define RAINY_SIZE "resize size=380x370"
#define N_LIVE_TURNS 12
#else
#define RAINY_SIZE "resize size=900x700"
#define N_LIVE_TURNS 70
#endif

static void test_new_input_cancels_stale_work(Owner *owner, const void *unused)
{
    run(owner, RAINY_SIZE, NULL);
    run(owner, "thermal talus=10 layer=Scree", NULL);
    run(owner, "erode duration=0.1 layer=Rain", NULL);
    catch_up(owner);
    /* The stroke cancels its approximation or its exact result, whichever is under way. */
    run(owner, "erode duration=100 layer=Rain", NULL);
    settle(owner);
    begin(owner, RAISE, 50, 50);
    run(owner, "erode duration=0.2 layer=Rain", NULL);
    assert_caught_up(owner);
    g_assert_cmpint(mrn_document_get_n_steps(owner->document), ==, 6);
}

static void test_live_layers_catch_up_in_any_order(Owner *owner, const void *unused)
{
    static const char *const brushes[] = {RAISE, "paint material=2", "layer-mask name=Rain",
                                          "tint slope=0:30"};
    static const char *const lines[] = {"erode duration=0.1 layer=Rain",
                                        "erode duration=0.1 seed=2 layer=Rain",
                                        "terrace step=2 layer=Beds",
                                        "terrace step=3 on-material=2 layer=Beds",
                                        "layer-set name=Beds opacity=0.5",
                                        "layer-add",
                                        "layer-select",
                                        "flip"};
    g_autoptr(GRand) random = g_rand_new_with_seed(8);
    run(owner, "resize size=420x400", NULL);
    run(owner, lines[0], NULL);
    for (int turn = 0; turn < N_LIVE_TURNS; turn++) {
        int choice = g_rand_int_range(random, 0, 12);
        if (choice < 4)
            begin(owner, brushes[choice], g_rand_int_range(random, 0, 200), 70);
        else if (choice < 8)
            run(owner, lines[g_rand_int_range(random, 0, G_N_ELEMENTS(lines))], choice == 4 ? "key" : NULL);
        else if (choice < 10 && turn > 20)
            (choice == 8 ? mrn_worker_undo : mrn_worker_redo)(owner->worker);
        mrn_worker_end_stroke(owner->worker);
        settle(owner);
        g_usleep((gulong)g_rand_int_range(random, 0, 4) * 15000);
        if (turn % 23 == 0 || turn == N_LIVE_TURNS - 1)
            assert_caught_up(owner);
    }
}

int main(int argc, char **argv)
{
    scratch_init(&argc, &argv);
    static const struct {
        const char *path;
        void (*run)(Owner *, const void *);
    } tests[] = {
        {"/worker/no-sample-is-lost", test_no_sample_is_lost},
        {"/worker/rests-do-not-pile-up", test_rests_do_not_pile_up},
        {"/worker/a-stroke-shows-and-is-cancelled", test_a_stroke_shows_and_is_cancelled},
        {"/worker/undo-takes-back-the-newest", test_undo_takes_back_the_newest},
        {"/worker/a-key-makes-one-step", test_a_key_makes_one_step},
        {"/worker/a-refusal-stops-nothing-else", test_a_refusal_stops_nothing_else},
        {"/worker/a-stale-result-is-made-anew", test_a_stale_result_is_made_anew},
        {"/worker/finishing-keeps-strokes", test_finishing_keeps_strokes},
        {"/worker/any-order-replays", test_any_order_replays},
        {"/worker/new-input-cancels-stale-work", test_new_input_cancels_stale_work},
        {"/worker/live-layers-catch-up-in-any-order", test_live_layers_catch_up_in_any_order},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(tests); i++)
        g_test_add(tests[i].path, Owner, NULL, set_up, tests[i].run, tear_down);
    return g_test_run();
}

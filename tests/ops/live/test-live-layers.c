/* Operations that stay in the stack. */
#include "ops/live/alike.h"

#include "io/project/journal.h"
#include "io/project/project.h"
#include "ops/live/approximate.h"

#define STROKE "raise path=60,60;180,120 radius=30 amount=25"

static MrnTerrain *new_hills(int width, int height)
{
    MrnTerrain *terrain = ground_rough(width, height, 5);
    alike_apply(terrain, "levels from=0:100 to=100:200");
    return terrain;
}

static void test_every_kind_gives_the_plain_bits(void)
{
    g_autoptr(MrnTerrain) hills = new_hills(200, 150);
    mrn_terrain_set_spacing(hills, 1.0, 1.5);
    for (const MrnOperationType *const *type = mrn_operation_types(); *type; type++) {
        if (!mrn_operation_type_can_stay(*type) || g_str_equal((*type)->name, "place"))
            continue;
        g_autoptr(MrnOperation) operation = mrn_operation_new(*type);
        static const char *const values[][2] = {{"radius", "9"},  {"path", "90,90"},     {"slope", "5:40"},
                                                {"from", "8"},    {"points", "0;0.7;1"}, {"feather", "0.5"},
                                                {"amount", "1.5"}};
        for (size_t i = 0; i < G_N_ELEMENTS(values); i++)
            mrn_operation_set(operation, values[i][0], values[i][1], NULL);
        g_autofree char *line = mrn_operation_dup_line(operation);
        g_autofree char *live = g_strconcat(line, " layer=Live\n" STROKE, NULL);
        g_autofree char *plain = g_strconcat(STROKE "\n", line, NULL);
        alike_assert_scripts(hills, live, plain);
    }
}

static void test_parameters_are_replaced_in_place(void)
{
    g_autoptr(MrnTerrain) hills = new_hills(150, 130);
    alike_assert_scripts(hills, "erode layer=Rain\nterrace step=4 layer=Beds\nthermal talus=20 layer=Rain",
                         "thermal talus=20\nterrace step=4");
    trial_assert_refused(hills, "layer-add name=A\nerode layer=A", "not a live layer");
    trial_assert_refused(hills, "erode layer=A\nlayer-set name=A locked=true\nerode layer=A", "locked");
    trial_assert_refused(hills, "erode layer=A\nlayer-select name=A", "takes no sculpting");
    trial_assert_refused(hills, "erode layer=A on-material=Lava", "no material");
    trial_assert_refused(hills, "stamp path=9,9 radius=9 amount=1 paint=2 layer=A", "no paint");
    trial_assert_refused(hills, "clamp to=5:5\nnormalize layer=Wide", "the layer “Wide”: there is no range");
}

static void test_a_stroke_shows_at_once_and_waits(void)
{
    g_autoptr(MrnTerrain) hills = new_hills(200, 150), eroded = trial_run(hills, "erode layer=Rain");
    g_autoptr(MrnTerrain) terrain = mrn_terrain_copy(eroded);
    for (int stroke = 0; stroke < 20; stroke++)
        alike_apply(terrain, "raise path=60,60 radius=20 amount=1 hardness=0.5");
    g_assert_cmpint(mrn_layers_find_stale(terrain), ==, 0);
    g_assert_cmpfloat_with_epsilon(trial_at(terrain, 60, 60) - trial_at(eroded, 60, 60), 20.0, 1e-3);
    g_assert_cmpfloat(trial_at(terrain, 150, 60), ==, trial_at(eroded, 150, 60));
    g_assert_true(mrn_rect_is_empty(mrn_grid_difference(terrain->layers[0].cache.result[MRN_FORM_HEIGHTS],
                                                        eroded->layers[0].cache.result[MRN_FORM_HEIGHTS])));
}

static void test_brushes_see_the_stack_under_a_live_layer(void)
{
    g_autoptr(MrnTerrain) hills = new_hills(150, 130);
    alike_assert_scripts(hills, "terrace step=4 layer=Beds\nsmooth path=40,40;90,70 radius=25 slope=0:30",
                         "smooth path=40,40;90,70 radius=25 slope=0:30\nterrace step=4");
    /* Above it, and for paint, they see its result. */
    g_assert_cmpfloat(alike_measure_scripts(hills, "erode layer=Rain\nlayer-add\nsmooth path=40,40 radius=25",
                                            "erode\nsmooth path=40,40 radius=25"),
                      <, 1e-4);
    alike_assert_scripts(hills, "erode layer=Rain\npaint path=70,70 radius=60 material=3 flow=0.3:1",
                         "erode\npaint path=70,70 radius=60 material=3 flow=0.3:1");
}

static void test_a_local_filter_redoes_only_what_is_reached(void)
{
    static const char *const filters[] = {"blur radius=30", "terrace step=5 curvature=0:90",
                                          "sharpen radius=4 slope=10:90"};
    g_autoptr(MrnTerrain) hills = new_hills(1100, 900);
    const char *strokes = "raise path=130,250 radius=20 amount=9\nraise path=1090,890 radius=20 amount=9\n";
    for (size_t i = 0; i < G_N_ELEMENTS(filters); i++) {
        g_autofree char *live = g_strconcat(filters[i], " layer=Live", NULL);
        g_autofree char *plain = g_strconcat(strokes, filters[i], NULL);
        g_autoptr(MrnTerrain) before = trial_run(hills, live);
        /* A tile between the strokes that is worked out anew would lose this mark. */
        MrnGrid *result = before->layers[0].cache.result[MRN_FORM_HEIGHTS];
        float mark = 7.0f, right = mrn_grid_get_float(result, 600, 500);
        mrn_grid_write(result, (MrnRect){600, 500, 601, 501}, &mark);
        g_autoptr(MrnTerrain) after = trial_run(before, strokes), wanted = trial_run(hills, plain);
        result = after->layers[0].cache.result[MRN_FORM_HEIGHTS];
        g_assert_cmpfloat(mrn_grid_get_float(result, 600, 500), ==, mark);
        mrn_grid_write(result, (MrnRect){600, 500, 601, 501}, &right);
        g_assert_true(mrn_grid_equal(result, wanted->heights) && alike_show_the_same(after, wanted));
    }
}

static void test_opacity_and_blends(void)
{
    g_autoptr(MrnTerrain) hills = new_hills(140, 130), made = trial_run(hills, "generate heights=80:140");
    static const char *const settings[] = {"opacity=0.25", "blend=add", "blend=highest", "blend=lowest"};
    for (size_t i = 0; i < G_N_ELEMENTS(settings); i++) {
        g_autofree char *script =
            g_strconcat("generate heights=80:140 layer=G\nlayer-set name=G ", settings[i], NULL);
        g_autoptr(MrnTerrain) blended = trial_run(hills, script);
        for (int at = 0; at < 130; at += 3) {
            float under = trial_at(hills, at, at), own = trial_at(made, at, at);
            const float wanted[] = {0.75f * under + 0.25f * own, under + own, MAX(under, own),
                                    MIN(under, own)};
            g_assert_cmpfloat_with_epsilon(trial_at(blended, at, at), wanted[i], 1e-4);
        }
    }
    g_assert_cmpfloat(alike_measure_scripts(hills,
                                            "stamp path=60,60 radius=30 amount=9 mode=blend "
                                            "elevation=105:999 layer=S\nlayer-set name=S blend=add",
                                            "stamp path=60,60 radius=30 amount=9 elevation=105:999"),
                      <, 1e-4);
    trial_assert_refused(hills, "layer-add name=A\nlayer-set name=A blend=add", "not a live layer");
    trial_assert_refused(hills, "invert layer=A\nlayer-set name=A locked=true\nlayer-set name=A blend=add",
                         "locked");
}

static void test_masks_hold_any_layer_back(void)
{
    static const char *const layers[] = {
        "erode layer=L", "layer-add name=L\n" STROKE "\nerode-brush path=64,64 radius=30",
        "road name=L path=0,64;139,64 width=9 falloff=9 material=2",
        "layer-add name=L kind=paint\nfill material=3\ntint path=64,64 radius=9\nhole path=64,64 radius=5"};
    g_autoptr(MrnTerrain) hills = new_hills(140, 130);
    for (size_t i = 0; i < G_N_ELEMENTS(layers); i++) {
        g_autoptr(MrnTerrain) shown = trial_run(hills, layers[i]);
        g_autoptr(MrnTerrain) held = trial_run(shown, "layer-mask name=L path=64,64 radius=300 hardness=1");
        g_assert_true(!alike_show_the_same(shown, hills) && alike_show_the_same(held, hills));
        alike_assert_scripts(held, "layer-mask name=L path=64,64 radius=300 hardness=1 erase=true",
                             "layer-set name=L mask=clear");
        g_autoptr(MrnTerrain) inverted = trial_run(held, "layer-set name=L mask=invert");
        g_assert_true(alike_show_the_same(inverted, shown));
        alike_assert_scripts(shown, "layer-set name=L mask=fill", "layer-set name=L visible=false");
    }
    g_autoptr(MrnTerrain) half =
        trial_run(hills, "layer-add name=L\nlayer-mask name=L path=64,64 radius=300 hardness=1 strength=0.6\n"
                         "raise path=64,64 radius=9 amount=10");
    g_assert_cmpfloat_with_epsilon(trial_at(half, 64, 64) - trial_at(hills, 64, 64), 4.0, 1e-3);
}

static void test_it_keeps_its_selection_and_follows_paint(void)
{
    g_autoptr(MrnTerrain) hills = new_hills(150, 130);
    alike_assert_scripts(
        hills,
        "select path=50,50 radius=30\nblur radius=3 selection=true layer=L\nselection mode=none\n"
        "blur radius=8 selection=true layer=L",
        "select path=50,50 radius=30\nblur radius=8 selection=true\nselection mode=none");
    g_autoptr(MrnTerrain) live = trial_run(hills, "blur radius=8 on-material=Rock layer=L");
    trial_assert_refused(live, "material-remove material=Rock", "“L” needs this material");
    g_autoptr(MrnTerrain) painted =
        trial_run(live, "paint path=50,50 radius=30 material=3\nmaterial-move material=3 to=1");
    g_autoptr(MrnTerrain) plain =
        trial_run(hills, "paint path=50,50 radius=30 material=3\nblur radius=8 on-material=3");
    g_assert_true(mrn_grid_equal(painted->heights, plain->heights) &&
                  !mrn_grid_equal(plain->heights, hills->heights));
}

static void test_a_frozen_layer_keeps_its_result(void)
{
    g_autoptr(MrnTerrain) hills = new_hills(200, 150);
    const char *frozen = "erode layer=L\nlayer-set name=L frozen=true\n" STROKE;
    g_assert_cmpfloat(alike_measure_scripts(hills, frozen, "erode\n" STROKE), <, 1e-4);
    g_autoptr(MrnTerrain) terrain = trial_run(hills, frozen), flipped = trial_run(terrain, "flip\nflip");
    g_assert_true(alike_show_the_same(terrain, flipped));
    g_autoptr(MrnTerrain) thawed = trial_run(terrain, "layer-set name=L frozen=false");
    g_autoptr(MrnTerrain) plain = trial_run(hills, STROKE "\nerode");
    g_assert_true(alike_show_the_same(thawed, plain));
    trial_assert_refused(terrain, "erode seed=2 layer=L", "frozen");
}

static void test_resizing_rebuilds(void)
{
    g_autoptr(MrnTerrain) sketch = mrn_terrain_new(65, 33), fine = mrn_terrain_new_like(sketch, 257, 129);
    mrn_terrain_set_spacing(sketch, 4.0, 4.0);
    g_autoptr(MrnTerrain) rebuilt = trial_run(sketch, "generate layer=A\nerode layer=B\nresize size=257x129");
    g_autoptr(MrnTerrain) direct = trial_run(fine, "generate\nerode");
    g_assert_true(alike_show_the_same(rebuilt, direct));
}

static void test_positions_follow_the_ground(void)
{
    static const char *const moves[] = {"flip",
                                        "flip axis=y",
                                        "rotate",
                                        "rotate angle=270\nflip",
                                        "crop west=20 south=9\nrotate",
                                        "spacing spacing=3\ncrop north=30",
                                        "height-range range=-50:400",
                                        "height-range range=0:900 stretch=false"};
    static const char *const makers[] = {"generate heights=0:30 size=70", "generate kind=hills",
                                         "stamp path=50,40 radius=35 amount=20 angle=25"};
    g_autoptr(MrnTerrain) flat = mrn_terrain_new(150, 110);
    for (size_t maker = 0; maker < G_N_ELEMENTS(makers); maker++) {
        for (size_t move = 0; move < G_N_ELEMENTS(moves); move++) {
            g_autofree char *live = g_strconcat(makers[maker], " layer=L\n", moves[move], NULL);
            g_autofree char *plain = g_strconcat(makers[maker], "\n", moves[move], NULL);
            g_assert_cmpfloat(alike_measure_scripts(flat, live, plain), <, 0.01);
        }
    }
    /* A landscape goes on beyond the old edge. */
    g_assert_cmpfloat(
        alike_measure_scripts(flat, "generate layer=L\ncrop east=50\nextend east=50", "generate"), ==, 0.0);
    g_assert_cmpfloat(alike_measure_scripts(flat, "generate layer=L\nflip\ngenerate seed=2 layer=L",
                                            "generate seed=2\nflip"),
                      <, 0.01);
    trial_assert_refused(flat, "generate frame=0,0;9,9;18,18", "three corners");
}

static void test_merging_bakes(void)
{
    g_autoptr(MrnTerrain) hills = new_hills(200, 150);
    alike_assert_scripts(hills, "erode layer=L\nlayer-merge name=L\n" STROKE, "erode\n" STROKE);
    g_autoptr(MrnTerrain) live =
        trial_run(hills, "thermal talus=15 layer=A\nerode layer=B\nlayer-set name=B opacity=0.6\n"
                         "layer-mask name=B path=50,50 radius=30");
    g_autoptr(MrnTerrain) baked = trial_run(live, "layer-merge name=B");
    g_assert_true(baked->n_layers == 2 && baked->layers[1].kind == MRN_LAYER_SCULPT);
    g_assert_cmpstr(baked->layers[1].name, ==, "B");
    g_assert_cmpfloat(trial_compare(live, baked).largest, <, 1e-4);
    g_assert_true(mrn_grid_equal(live->planes[MRN_PLANE_FLOW], baked->planes[MRN_PLANE_FLOW]));
}

static void test_results_go_only_to_their_own_layer(void)
{
    g_autoptr(MrnTerrain) hills = new_hills(150, 130),
                          made = trial_run(hills, "thermal talus=15 layer=Slide\nerode layer=Rain");
    g_assert_true(mrn_project_save(made, "two.moraine", NULL, NULL));
    g_autoptr(MrnTerrain) opened = mrn_project_load("two.moraine", NULL, NULL);
    /* As after an undo, both copies get one identity, and lie on the same ground. */
    g_autoptr(MrnTerrain) undone =
        trial_run(opened, "layer-duplicate name=Slide as=Copy\nlayer-move name=Copy to=3");
    alike_apply(opened, "layer-duplicate name=Rain as=Copy");
    g_assert_false(mrn_cache_asks_the_same(opened, undone, opened->layers[2].id));
    mrn_cache_adopt(opened, undone);
    g_assert_cmpint(mrn_layers_find_stale(opened), ==, 2);
}

static void test_duplicate_and_solo(void)
{
    g_autoptr(MrnTerrain) hills = new_hills(200, 150);
    alike_assert_scripts(hills, "blur radius=4 layer=A\nterrace layer=B\nlayer-duplicate name=A as=C",
                         "blur radius=4\nblur radius=4\nterrace");
    g_autoptr(MrnTerrain) stack =
        trial_run(hills, "layer-add name=A\n" STROKE "\nblur radius=4 layer=B\nterrace layer=C\n"
                         "invert layer=D\nlayer-set name=D visible=false");
    alike_assert_scripts(stack, "layer-set name=B solo=true", "layer-remove name=C");
    alike_assert_scripts(stack, "layer-set name=B solo=true\nlayer-set name=A solo=true",
                         "layer-remove name=B\nlayer-remove name=C");
    g_autoptr(MrnTerrain) back = trial_run(stack, "layer-set name=A solo=true\nlayer-set name=A solo=false");
    g_assert_true(mrn_terrain_equal(back, stack));
    alike_assert_scripts(stack, "layer-set name=A solo=true\nlayer-remove name=A", "layer-remove name=A");
}

static void test_a_spline_can_follow_the_ground(void)
{
    g_autoptr(MrnTerrain) hills = new_hills(300, 150);
    static const char *const splines[] = {"road path=20,20;100,80;280,90 width=6 falloff=9",
                                          "river path=20,20;100,80;280,90 width=6 falloff=9 depth=2"};
    for (size_t i = 0; i < G_N_ELEMENTS(splines); i++) {
        g_autofree char *following =
            g_strconcat("erode layer=E\n", splines[i], " follow=true\n" STROKE, NULL);
        g_autofree char *later = g_strconcat(STROKE "\nerode\n", splines[i], NULL);
        alike_assert_scripts(hills, following, later);
    }
    g_autoptr(MrnTerrain) road =
        trial_run(hills, "road name=R path=20,20;100,80 width=6 falloff=9 follow=true");
    g_autoptr(MrnTerrain) fixed = trial_run(road, "spline-set name=R follow=false\n" STROKE);
    g_assert_cmpfloat(fixed->layers[0].spline.points[1].height, ==, trial_at(hills, 100, 80));
    trial_assert_refused(road, "spline-set name=R follow=true heights=4", "takes no heights");
}

static void test_a_project_opens_exact(void)
{
    g_autoptr(MrnTerrain) hills = new_hills(200, 150);
    g_autoptr(MrnTerrain) terrain =
        trial_run(hills, "layer-add\n" STROKE "\nerode layer=E\nflip\nblur radius=3 layer=B\n"
                         "road path=9,9;99,99 width=4 falloff=4 follow=true");
    g_assert_true(mrn_project_save(terrain, "live.moraine", NULL, NULL));
    g_autoptr(MrnTerrain) opened = mrn_project_load("live.moraine", NULL, NULL);
    g_assert_true(mrn_terrain_equal(opened, terrain));
    g_assert_cmpint(mrn_layers_find_stale(opened), ==, -1);
}

static void test_a_journal_leaves_results_out(void)
{
    g_autoptr(MrnTerrain) flat = mrn_terrain_new(400, 400);
    g_autoptr(MrnTerrain) terrain = trial_run(flat, "generate layer=G\nlayer-add\n" STROKE "\nerode layer=E");
    MrnJournal *journal = mrn_journal_new("journals");
    mrn_journal_record(journal, terrain, NULL, true);
    mrn_journal_flush(journal);
    mrn_journal_free(journal);
    g_autoptr(GPtrArray) found = mrn_journal_claim_abandoned("journals");
    g_autoptr(MrnTerrain) recovered = mrn_journal_load(found->pdata[0], NULL, NULL);
    g_assert_cmpuint(mrn_grid_unshared_bytes(recovered->heights, NULL), ==,
                     3 * sizeof(float[MRN_TILE_CELLS]));
    g_assert_true(mrn_live_settle(recovered, NULL, NULL) && mrn_terrain_equal(recovered, terrain));
}

static void test_old_steps_lose_results_before_they_are_dropped(void)
{
    g_autoptr(MrnTerrain) hills = new_hills(400, 400), first = trial_run(hills, "erode duration=0.1 layer=E");
    g_autoptr(MrnDocument) document = mrn_document_new(mrn_terrain_copy(first));
    mrn_document_set_budget(document, 12 << 20);
    for (int step = 0; step < 6; step++) {
        g_autoptr(MrnOperation) operation = mrn_operation_parse("raise path=60,60 radius=30 amount=20", NULL);
        g_assert_true(mrn_operation_run(operation, document, NULL, NULL));
        mrn_document_amend(document, trial_run(mrn_document_get_terrain(document), ""));
    }
    g_assert_cmpint(mrn_document_get_oldest(document), ==, 0);
    g_autoptr(MrnTerrain) last = mrn_terrain_copy(mrn_document_get_terrain(document));
    mrn_document_jump(document, 0);
    const MrnTerrain *undone = mrn_document_get_terrain(document);
    g_assert_cmpint(mrn_layers_find_stale(undone), ==, 0);
    /* Meanwhile it is eroded like the state that was left. */
    g_assert_cmpfloat(trial_at(undone, 300, 300), ==, trial_at(last, 300, 300));
    g_assert_cmpfloat(trial_at(undone, 60, 60), <, trial_at(last, 60, 60) - 100);
    g_autoptr(MrnTerrain) settled = trial_run(undone, "");
    g_assert_true(mrn_terrain_equal(settled, first));
}

static void test_a_patch_cuts_gullies_into_a_ridge(void)
{
    g_autoptr(MrnTerrain) flat = mrn_terrain_new(700, 600),
                          terrain = trial_run(flat, "generate kind=plains\nerode layer=E");
    alike_apply(terrain, "raise path=180,190;300,200 radius=60 amount=50 hardness=0");
    g_autoptr(MrnTerrain) stale = mrn_terrain_copy(terrain), exact = trial_run(terrain, "");
    g_assert_false(mrn_live_needs_miniature(terrain));
    g_assert_true(mrn_live_approximate(terrain, NULL));
    g_assert_cmpint(mrn_layers_find_stale(terrain), ==, 0);
    g_assert_cmpfloat(trial_at(terrain, 600, 500), ==, trial_at(stale, 600, 500));
    const MrnTerrain *states[] = {stale, terrain, exact};
    MrnTerrain *crests[3];
    for (int i = 0; i < 3; i++) {
        crests[i] = mrn_terrain_copy(states[i]);
        mrn_layers_flatten(crests[i], 0);
        alike_apply(crests[i], "crop west=180 east=400 north=175 south=385");
    }
    g_assert_cmpfloat(trial_roughness(crests[1]), >, 1.5 * trial_roughness(crests[0]));
    g_assert_cmpfloat(trial_compare(crests[1], crests[2]).mean_size, <,
                      0.7 * trial_compare(crests[0], crests[2]).mean_size);
    for (int i = 0; i < 3; i++)
        mrn_terrain_free(crests[i]);

    alike_apply(terrain, "erode seed=7 layer=E");
    g_assert_true(mrn_live_needs_miniature(terrain));
    g_autoptr(MrnTerrain) miniature = mrn_live_dup_miniature(terrain, NULL), later = trial_run(terrain, "");
    g_assert_true(miniature->width == 351 && mrn_terrain_has_extent(miniature, 699, 599));
    g_assert_cmpfloat(trial_compare(miniature, later).mean_size, <,
                      0.1 * trial_compare(flat, later).mean_size);
}

int main(int argc, char **argv)
{
    scratch_init(&argc, &argv);
    g_test_add_func("/live-layers/every-kind-gives-the-plain-bits", test_every_kind_gives_the_plain_bits);
    g_test_add_func("/live-layers/parameters-are-replaced-in-place", test_parameters_are_replaced_in_place);
    g_test_add_func("/live-layers/a-stroke-shows-at-once-and-waits", test_a_stroke_shows_at_once_and_waits);
    g_test_add_func("/live-layers/brushes-see-the-stack-under-a-live-layer",
                    test_brushes_see_the_stack_under_a_live_layer);
    g_test_add_func("/live-layers/a-local-filter-redoes-only-what-is-reached",
                    test_a_local_filter_redoes_only_what_is_reached);
    g_test_add_func("/live-layers/opacity-and-blends", test_opacity_and_blends);
    g_test_add_func("/live-layers/masks-hold-any-layer-back", test_masks_hold_any_layer_back);
    g_test_add_func("/live-layers/it-keeps-its-selection-and-follows-paint",
                    test_it_keeps_its_selection_and_follows_paint);
    g_test_add_func("/live-layers/a-frozen-layer-keeps-its-result", test_a_frozen_layer_keeps_its_result);
    g_test_add_func("/live-layers/resizing-rebuilds", test_resizing_rebuilds);
    g_test_add_func("/live-layers/positions-follow-the-ground", test_positions_follow_the_ground);
    g_test_add_func("/live-layers/merging-bakes", test_merging_bakes);
    g_test_add_func("/live-layers/results-go-only-to-their-own-layer",
                    test_results_go_only_to_their_own_layer);
    g_test_add_func("/live-layers/duplicate-and-solo", test_duplicate_and_solo);
    g_test_add_func("/live-layers/a-spline-can-follow-the-ground", test_a_spline_can_follow_the_ground);
    g_test_add_func("/live-layers/a-project-opens-exact", test_a_project_opens_exact);
    g_test_add_func("/live-layers/a-journal-leaves-results-out", test_a_journal_leaves_results_out);
    g_test_add_func("/live-layers/old-steps-lose-results-before-they-are-dropped",
                    test_old_steps_lose_results_before_they_are_dropped);
    g_test_add_func("/live-layers/a-patch-cuts-gullies-into-a-ridge", test_a_patch_cuts_gullies_into_a_ridge);
    return g_test_run();
}

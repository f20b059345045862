/* Layers for paint, tint and holes. */
#include "ops/live/alike.h"

#define GROUND                                                                                               \
    "paint path=40,40;140,90 radius=30 material=2 strength=0.7\ntint path=50,50 radius=30 color=ff0000 "     \
    "strength=0.5\nhole path=20,20 radius=5\n"
#define COAT                                                                                                 \
    "paint path=60,60 radius=40 material=3 strength=0.6\ntint path=60,60 radius=30 color=0000ff "            \
    "strength=0.5\nhole path=130,100 radius=6\n"
#define LAYER "layer-add name=P kind=paint\n"

static int compare_bytes(const MrnGrid *a, const MrnGrid *b)
{
    size_t size = mrn_rect_area(mrn_grid_bounds(a)) * a->cell_bytes;
    g_autofree uint8_t *first = g_malloc(size), *second = g_malloc(size);
    mrn_grid_read(a, mrn_grid_bounds(a), first);
    mrn_grid_read(b, mrn_grid_bounds(a), second);
    int most = 0;
    /* The colour of a pixel that hardly shows is only roughly known. */
    for (size_t i = 0; i < size; i++)
        if (a->type == MRN_CELL_BYTE || i % 4 == 3 || first[i | 3] > 60)
            most = MAX(most, ABS(first[i] - second[i]));
    return most;
}

static void assert_nearly_alike(const MrnTerrain *a, const MrnTerrain *b)
{
    g_assert_cmpint(alike_compare_weights(a, b), <=, 2);
    g_assert_cmpint(compare_bytes(a->color, b->color), <=, 4);
    g_assert_true(mrn_grid_equal(a->planes[MRN_PLANE_HOLES], b->planes[MRN_PLANE_HOLES]));
}

static void test_it_shows_like_paint_on_the_ground(void)
{
    g_autoptr(MrnTerrain) hills = ground_rough(170, 140, 1), ground = trial_run(hills, GROUND);
    g_autoptr(MrnTerrain) layered = trial_run(ground, LAYER COAT), plain = trial_run(ground, COAT);
    g_assert_cmpint(alike_compare_weights(layered, ground), >, 100);
    assert_nearly_alike(layered, plain);
    static const char *const gone[] = {"layer-set name=P visible=false", "layer-set name=P opacity=0",
                                       "layer-remove name=P"};
    for (size_t i = 0; i < G_N_ELEMENTS(gone); i++) {
        g_autoptr(MrnTerrain) without = trial_run(layered, gone[i]);
        g_assert_true(alike_show_the_same(without, ground));
    }
}

static void test_merging_keeps_the_look(void)
{
    g_autoptr(MrnTerrain) hills = ground_rough(170, 140, 1);
    g_autoptr(MrnTerrain) stack =
        trial_run(hills, "layer-add name=Q kind=paint\n" GROUND LAYER COAT
                         "layer-set name=P opacity=0.7\nlayer-mask name=P path=40,60 radius=20");
    g_autoptr(MrnTerrain) once = trial_run(stack, "layer-merge name=P"),
                          twice = trial_run(once, "layer-merge name=Q");
    assert_nearly_alike(stack, once);
    assert_nearly_alike(stack, twice);
    g_assert_true(once->paint_layer == once->layers[0].id && !twice->ground_holes && !twice->ground);
}

static void test_what_goes_where(void)
{
    g_autoptr(MrnTerrain) hills = ground_rough(170, 140, 1);
    alike_assert_scripts(hills, LAYER "raise path=9,9 radius=20 amount=3 paint=3\nlayer-remove name=P",
                         "raise path=9,9 radius=20 amount=3");
    alike_assert_scripts(hills, LAYER "layer-select\n" GROUND "layer-remove name=P", GROUND);
    alike_assert_scripts(
        hills, GROUND LAYER "fill material=4\nclear-paint\nhole path=20,20 radius=9 erase=true", GROUND);
    static const char *const edits[] = {"paint path=9,9 radius=9 material=2", "tint path=9,9 radius=9",
                                        "hole path=9,9 radius=9", "fill material=2",
                                        "raise path=9,9 radius=9 amount=1 paint=2"};
    g_autoptr(MrnTerrain) locked = trial_run(hills, LAYER "layer-set name=P locked=true");
    for (size_t i = 0; i < G_N_ELEMENTS(edits); i++)
        trial_assert_refused(locked, edits[i], "“P” is locked");
    alike_assert_scripts(
        hills, "layer-add\n" LAYER "layer-add name=S\nraise path=9,9 radius=20 amount=3\nlayer-merge name=S",
        "layer-add\nraise path=9,9 radius=20 amount=3");
    /* It covers a road that lies under it. */
    g_autoptr(MrnTerrain) road =
        trial_run(hills, "road path=0,50;160,50 width=9 falloff=2 material=2\n" LAYER "fill material=4");
    g_assert_cmpint(mrn_weights_strongest_at(road, 80, 50), ==, 3);
}

static void test_it_follows_materials_and_the_grid(void)
{
    static const char *const changes[] = {
        "material-move material=3 to=1", "material-add\npaint path=70,70 radius=9 material=5",
        "rotate\nflip\ncrop west=7", "extend east=40", "material-remove material=1"};
    g_autoptr(MrnTerrain) hills = ground_rough(170, 140, 1);
    g_autoptr(MrnTerrain) layered = trial_run(hills, GROUND LAYER COAT),
                          plain = trial_run(hills, GROUND COAT);
    for (size_t i = 0; i < G_N_ELEMENTS(changes); i++) {
        g_autoptr(MrnTerrain) a = trial_run(layered, changes[i]), b = trial_run(plain, changes[i]);
        assert_nearly_alike(a, b);
    }
    /* Taking the colour map away leaves the layer's tint. */
    g_autoptr(MrnTerrain) bare = trial_run(layered, "color-map remove=true"), own = trial_run(hills, COAT);
    g_assert_cmpint(compare_bytes(bare->color, own->color), <=, 1);
}

int main(int argc, char **argv)
{
    scratch_init(&argc, &argv);
    g_test_add_func("/paint-layers/it-shows-like-paint-on-the-ground",
                    test_it_shows_like_paint_on_the_ground);
    g_test_add_func("/paint-layers/merging-keeps-the-look", test_merging_keeps_the_look);
    g_test_add_func("/paint-layers/what-goes-where", test_what_goes_where);
    g_test_add_func("/paint-layers/it-follows-materials-and-the-grid",
                    test_it_follows_materials_and_the_grid);
    return g_test_run();
}

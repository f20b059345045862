#include "support/trial.h"

#include "io/export/export.h"
#include "terrain/weights.h"

static int weight_at(const MrnTerrain *terrain, int material, int x, int y)
{
    uint8_t weights[MRN_MAX_MATERIALS];
    mrn_weights_read(terrain, (MrnLattice){x, y, 1, 1, 1}, weights);
    return weights[material - 1];
}

/* Level at 0 up to column 50, rising at 45 degrees, and level at 30 from column 80. */
static MrnTerrain *on_step(const char *script)
{
    g_autoptr(MrnTerrain) step = mrn_terrain_new(141, 60);
    step->range_max = 40.0;
    for (int x = 50; x < 141; x++)
        trial_fill(step, (MrnRect){x, 0, x + 1, 60}, (float)MIN(x - 50, 30));
    return trial_run(step, script);
}

static void test_paint_shrinks_the_rest_in_proportion(void)
{
    g_autoptr(MrnTerrain) terrain =
        on_step("fill material=2 strength=0.4\npaint path=20,20 radius=9 material=snow strength=0.2");
    g_assert_cmpint(weight_at(terrain, 4, 20, 20), ==, 51);
    g_assert_cmpint(weight_at(terrain, 2, 20, 20), ==, 82);
    g_assert_cmpint(weight_at(terrain, 1, 20, 20), ==, 122);
    g_assert_cmpint(weight_at(terrain, 3, 20, 20), ==, 0);
}

static void test_masks(void)
{
    g_autoptr(MrnTerrain) terrain =
        on_step("fill material=2 slope=40:50\nfill material=3 on-material=2 elevation=20:99\n"
                "fill material=4 curvature=10:90");
    static const int expected[][2] = {{30, 0}, {60, 1}, {75, 2}, {80, 3}, {50, 0}, {100, 0}};
    for (size_t i = 0; i < G_N_ELEMENTS(expected); i++)
        g_assert_cmpint(mrn_weights_strongest_at(terrain, expected[i][0], 30), ==, expected[i][1]);

    g_autoptr(MrnTerrain) feathered = on_step("fill material=2 elevation=20:99 feather=1");
    g_assert_cmpint(weight_at(feathered, 2, 70, 9), ==, 255);
    g_assert_cmpint(weight_at(feathered, 2, 65, 9), ==, 127);
    g_assert_cmpint(weight_at(feathered, 2, 60, 9), ==, 0);

    g_autoptr(MrnTerrain) filtered = on_step("clamp to=0:5 elevation=25:99");
    g_assert_cmpfloat(trial_at(filtered, 70, 9), ==, 20.0f);
    g_assert_cmpfloat(trial_at(filtered, 100, 9), ==, 5.0f);
}

static void test_rules_follow_the_ground_under_the_paint(void)
{
    g_autoptr(MrnTerrain) terrain =
        on_step("material-rule material=4 elevation=25:1000\npaint path=120,30 radius=9 material=2\n"
                "raise path=20,30 radius=9 amount=26");
    g_assert_cmpint(weight_at(terrain, 4, 20, 30), ==, 255);
    g_assert_cmpint(weight_at(terrain, 4, 100, 30), ==, 255);
    g_assert_cmpint(weight_at(terrain, 2, 120, 30), ==, 255);
    g_autoptr(MrnTerrain) uncovered = trial_run(terrain, "paint path=120,30 radius=9 material=1 erase=true");
    g_assert_cmpint(weight_at(uncovered, 4, 120, 30), ==, 255);
    g_autoptr(MrnTerrain) bare = trial_run(terrain, "material-rule material=4\nclear-paint");
    g_assert_cmpint(weight_at(bare, 1, 120, 30), ==, 255);
    trial_assert_refused(terrain, "material-rule material=2 on-material=1", "on-material");
}

static void test_auto_texture(void)
{
    g_autoptr(MrnTerrain) terrain = on_step("material-remove material=Rock\nauto-texture rock=0.4 snow=0");
    g_assert_cmpstr(terrain->materials[mrn_weights_strongest_at(terrain, 65, 30)].name, ==, "Rock");
    g_assert_cmpstr(terrain->materials[mrn_weights_strongest_at(terrain, 20, 30)].name, ==, "Grass");
    g_autoptr(MrnTerrain) flat = mrn_terrain_new(65, 65), meadow = trial_run(flat, "auto-texture");
    g_assert_cmpint(weight_at(meadow, 1, 30, 30), ==, 255);
    g_autoptr(MrnTerrain) peak = trial_run(meadow, "flatten path=30,30 radius=20 height=8");
    g_assert_cmpint(weight_at(peak, 4, 30, 30), ==, 255);
}

static void test_reordering_and_removing(void)
{
    g_autoptr(MrnTerrain) moved =
        on_step("paint path=20,20 radius=9 material=2\nroad path=90,30;130,30 width=6 falloff=2 material=3\n"
                "material-move material=1 to=4\nmaterial-set material=Soil name=Mud");
    g_assert_cmpstr(moved->materials[mrn_weights_strongest_at(moved, 20, 20)].name, ==, "Mud");
    g_assert_cmpstr(moved->materials[mrn_weights_strongest_at(moved, 110, 30)].name, ==, "Rock");
    g_assert_cmpint(weight_at(moved, 4, 5, 50), ==, 255);
    g_autoptr(MrnTerrain) fewer =
        trial_run(moved, "material-remove material=Mud\nmaterial-remove material=Rock");
    g_assert_cmpint(fewer->n_materials, ==, 2);
    g_assert_cmpint(weight_at(fewer, 2, 20, 20), ==, 255);
    g_assert_cmpint(weight_at(fewer, 2, 110, 30), ==, 255);
    trial_assert_refused(fewer, "material-remove material=1\nmaterial-remove material=1",
                         "the last material");
    trial_assert_refused(fewer, "material-move material=1 to=3", "to=3");
    trial_assert_refused(fewer, "fill material=Lava", "no material “Lava”");
}

static void test_sixteen_is_the_limit(void)
{
    g_autoptr(GString) script = g_string_new(NULL);
    for (int added = 0; added < 12; added++)
        g_string_append(script, "material-add\n");
    g_autoptr(MrnTerrain) full = on_step(script->str);
    g_assert_cmpint(full->n_materials, ==, 16);
    trial_assert_refused(full, "material-add", "limited to 16");
}

static void test_pictures(void)
{
    g_autoptr(MrnTerrain) source = on_step("fill material=3");
    MrnExportOptions options = {0};
    g_assert_true(mrn_export_options_set(&options, "map", "weights", NULL));
    g_assert_true(mrn_export(source, "blue.png", &options, NULL, NULL, NULL));
    g_autoptr(MrnTerrain) terrain = on_step("weights files=blue.png\ncolor-map file=blue.png balance=0.25\n"
                                            "material-set material=1 texture=blue.png");
    g_assert_cmpint(weight_at(terrain, 3, 9, 9), ==, 255);
    g_assert_cmpmem(mrn_grid_get_cell(terrain->color, 3, 3), 3, "\0\0\xff", 3);
    g_assert_cmpfloat(terrain->color_balance, ==, 0.25f);
    g_assert_cmpmem(g_bytes_get_data(terrain->materials[0].texture, NULL), 4, "\0\0\xff\x80", 4);
    g_autoptr(MrnTerrain) plain =
        trial_run(terrain, "color-map remove=true\nmaterial-set material=1 pattern=sand");
    g_assert_true(!plain->color && !plain->materials[0].texture);
    trial_assert_refused(terrain, "material-set material=1 texture=absent.jpg", "absent.jpg");
}

int main(int argc, char **argv)
{
    scratch_init(&argc, &argv);
    g_test_add_func("/materials/paint-shrinks-the-rest-in-proportion",
                    test_paint_shrinks_the_rest_in_proportion);
    g_test_add_func("/materials/masks", test_masks);
    g_test_add_func("/materials/rules-follow-the-ground-under-the-paint",
                    test_rules_follow_the_ground_under_the_paint);
    g_test_add_func("/materials/auto-texture", test_auto_texture);
    g_test_add_func("/materials/reordering-and-removing", test_reordering_and_removing);
    g_test_add_func("/materials/sixteen-is-the-limit", test_sixteen_is_the_limit);
    g_test_add_func("/materials/pictures", test_pictures);
    return g_test_run();
}

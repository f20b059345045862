/* Resizing to a spacing. */
#include "support/trial.h"

static MrnTerrain *new_oblong(void)
{
    MrnTerrain *terrain = ground_plane(150, 70, 100.0f, 1.5f, 6.0f);
    mrn_terrain_set_spacing(terrain, 15.0, 30.0);
    mrn_terrain_set_georeference(terrain, (double[]){10, 0.001, 0, 60, 0, -0.001}, NULL);
    return terrain;
}

static void test_the_ground_stays_where_it_is(void)
{
    static const double spacings[] = {7, 15, 30, 47.5, 2070};
    g_autoptr(MrnTerrain) oblong = new_oblong();
    for (size_t i = 0; i < G_N_ELEMENTS(spacings); i++) {
        double spacing = spacings[i];
        g_autofree char *script = g_strdup_printf("resize spacing=%g", spacing);
        g_autoptr(MrnTerrain) terrain = trial_run(oblong, script);
        g_assert_true(terrain->spacing_x == spacing && terrain->spacing_y == spacing);
        g_assert_true(terrain->width == (int)(149 * 15 / spacing) + 1 &&
                      terrain->height == (int)(69 * 30 / spacing) + 1);
        for (int y = 0; y < terrain->height; y++)
            for (int x = 0; x < terrain->width; x++)
                g_assert_cmpfloat_with_epsilon(trial_at(terrain, x, y), 100 + (0.1 * x + 0.2 * y) * spacing,
                                               0.01);
        double corner[2] = {terrain->width - 0.5, terrain->height - 0.5};
        mrn_transform_apply(terrain->georeference.transform, corner);
        g_assert_cmpfloat_with_epsilon(corner[0], 10.0005 + mrn_terrain_extent_x(terrain) / 15000, 1e-10);
        g_assert_cmpfloat_with_epsilon(corner[1], 59.9995 - mrn_terrain_extent_y(terrain) / 30000, 1e-10);
    }
}

static void test_layers_and_colour_follow(void)
{
    g_autoptr(MrnTerrain) oblong = new_oblong();
    g_autoptr(MrnTerrain) before =
        trial_run(oblong, "tint path=1800,1800 radius=100 hardness=1 color=ff0000\nterrace layer=Steps\n"
                          "road path=100,1760;2000,1760 width=400 falloff=0 heights=50");
    g_autoptr(MrnTerrain) terrain = trial_run(before, "resize spacing=110");
    g_assert_cmpfloat(terrain->layers[1].spline.points[1].x, ==, 2000);
    g_assert_cmpfloat_with_epsilon(trial_at(terrain, 10, 16), 50, 10);
    g_assert_cmpfloat_with_epsilon((double)terrain->color->height / before->color->height, 1980 / 2070.0,
                                   0.01);
    int x = (int)(1800.0 / 2200 * terrain->color->width), y = (int)(1800.0 / 1980 * terrain->color->height);
    g_assert_cmpint(((const uint8_t *)mrn_grid_get_cell(terrain->color, x, y))[3], >, 200);

    g_autoptr(MrnTerrain) live = trial_run(oblong, "blur radius=90 layer=Soft\nresize spacing=22");
    g_autoptr(MrnTerrain) plain = trial_run(oblong, "resize spacing=22\nblur radius=90");
    g_assert_true(mrn_grid_equal(live->heights, plain->heights));
}

static void test_a_spacing_that_fits_is_a_size(void)
{
    g_autoptr(MrnTerrain) rough = ground_rough(129, 65, 1);
    g_autoptr(MrnTerrain) spaced = trial_run(rough, "resize spacing=0.5"),
                          sized = trial_run(rough, "resize size=257x129");
    g_assert_true(mrn_terrain_equal(spaced, sized));
    g_autoptr(MrnTerrain) tenths = trial_run(rough, "spacing spacing=0.3\nresize spacing=0.1");
    g_assert_true(tenths->width == 385 && tenths->height == 193);
}

static void test_refusals(void)
{
    g_autoptr(MrnTerrain) oblong = new_oblong();
    trial_assert_refused(oblong, "resize", "either");
    trial_assert_refused(oblong, "resize size=9x9 spacing=2", "either");
    trial_assert_refused(oblong, "resize spacing=2100", "larger than the terrain");
    trial_assert_refused(oblong, "resize spacing=1e-6", "65537");
}

int main(int argc, char **argv)
{
    scratch_init(&argc, &argv);
    g_test_add_func("/resize/the-ground-stays-where-it-is", test_the_ground_stays_where_it_is);
    g_test_add_func("/resize/layers-and-colour-follow", test_layers_and_colour_follow);
    g_test_add_func("/resize/a-spacing-that-fits-is-a-size", test_a_spacing_that_fits_is_a_size);
    g_test_add_func("/resize/refusals", test_refusals);
    return g_test_run();
}

#include "support/trial.h"

static MrnTerrain *make_dome(int side)
{
    MrnTerrain *terrain = mrn_terrain_new(side, side);
    terrain->spacing_x = terrain->spacing_y = 2048.0 / (side - 1);
    for (int y = 0; y < side; y++)
        for (int x = 0; x < side; x++) {
            double distance = hypot(x / (side - 1.0) - 0.5, y / (side - 1.0) - 0.5);
            trial_fill(terrain, (MrnRect){x, y, x + 1, y + 1},
                       300.0f * mrn_ease((float)(1.0 - distance / 0.45)));
        }
    return terrain;
}

static void test_drains_within_the_extremes(void)
{
    g_autoptr(MrnTerrain) before = ground_rough(257, 193, 4);
    g_autoptr(MrnTerrain) after = trial_run(before, "erode");
    float low, high, lowest, highest;
    mrn_grid_find_extremes(before->heights, &low, &high);
    mrn_grid_find_extremes(after->heights, &lowest, &highest);
    g_assert_cmpfloat(lowest, >=, low);
    g_assert_cmpfloat(highest, <=, high);
    g_assert_cmpfloat(highest - lowest, >, 0.6 * (high - low));
    g_assert_cmpint(trial_count_pits(before), >, 50);
    g_assert_cmpint(trial_count_pits(after), ==, 0);
    g_assert_cmpfloat(trial_roughness(after), >, 0.3 * trial_roughness(before));
}

static void test_duration_counts(void)
{
    g_autoptr(MrnTerrain) before = make_dome(129);
    g_autoptr(MrnTerrain) none = trial_run(before, "erode duration=0");
    g_autoptr(MrnTerrain) brief = trial_run(before, "erode duration=0.1");
    g_autoptr(MrnTerrain) usual = trial_run(before, "erode");
    g_assert_true(mrn_terrain_equal(before, none));
    g_assert_cmpfloat(trial_compare(brief, before).mean_size, >, 0.1);
    g_assert_cmpfloat(trial_compare(usual, before).mean_size, >, 2 * trial_compare(brief, before).mean_size);
}

static void test_rounding_smooths(void)
{
    g_autoptr(MrnTerrain) before = make_dome(129);
    g_autoptr(MrnTerrain) sharp = trial_run(before, "erode");
    g_autoptr(MrnTerrain) rounded = trial_run(before, "erode rounding=1");
    g_assert_cmpfloat(trial_roughness(rounded), <, 0.75 * trial_roughness(sharp));
}

static void test_resolutions_agree(void)
{
    g_autoptr(MrnTerrain) before = make_dome(257);
    g_autoptr(MrnTerrain) fine = trial_run(before, "erode size=1024");
    g_autoptr(MrnTerrain) coarse = trial_run(before, "resize size=129x129\nerode size=1024");
    g_autoptr(MrnTerrain) other = trial_run(before, "erode size=1024 seed=2");
    g_assert_cmpfloat(trial_compare(coarse, fine).mean_size, <, 0.4 * trial_compare(other, fine).mean_size);
}

static void test_slopes_face_every_way(void)
{
    g_autoptr(MrnTerrain) before = make_dome(257);
    g_autoptr(MrnTerrain) after = trial_run(before, "erode");
    double along_axes = 0, all = 0;
    for (int y = 1; y < 256; y++)
        for (int x = 1; x < 256; x++) {
            double east = fabsf(trial_at(after, x + 1, y) - trial_at(after, x - 1, y));
            double south = fabsf(trial_at(after, x, y + 1) - trial_at(after, x, y - 1));
            all += hypot(east, south);
            along_axes += MIN(east, south) < tan(G_PI / 8) * MAX(east, south) ? hypot(east, south) : 0;
        }
    g_assert_cmpfloat_with_epsilon(along_axes / all, 0.5, 0.05);
}

static void test_sea_stays(void)
{
    g_autoptr(MrnTerrain) before = make_dome(129);
    g_autoptr(MrnTerrain) level = trial_run(before, "erode");
    g_autoptr(MrnTerrain) flooded = trial_run(before, "erode sea-level=100");
    for (int y = 0; y < 129; y++)
        for (int x = 0; x < 129; x++) {
            float height = trial_at(before, x, y);
            if (height == 0)
                g_assert_cmpfloat(trial_at(level, x, y), ==, 0);
            if (height <= 100)
                g_assert_cmpfloat(trial_at(flooded, x, y), ==, height);
            else
                g_assert_cmpfloat(trial_at(flooded, x, y), >=, 100);
        }
}

static void test_crater_keeps_its_rim(void)
{
    g_autoptr(MrnTerrain) dome = make_dome(129);
    g_autoptr(MrnTerrain) before = trial_run(dome, "raise path=1024,1024 radius=300 amount=-220");
    g_autoptr(MrnTerrain) after = trial_run(before, "erode duration=0.1");
    g_assert_cmpfloat(trial_compare(after, before).largest, <, 40);
    g_assert_cmpint(trial_count_pits(after), <=, 1);
}

/* The mean Laplacian of the heights where a plane is strong: above 0 in hollows. */
static double hollowness_under(const MrnTerrain *terrain, MrnPlane plane)
{
    double sum = 0;
    int count = 0;
    for (int y = 2; y < terrain->height - 2; y++)
        for (int x = 2; x < terrain->width - 2; x++)
            if (*(const uint8_t *)mrn_grid_get_cell(terrain->planes[plane], x, y) > 128) {
                sum += trial_at(terrain, x - 2, y) + trial_at(terrain, x + 2, y) +
                       trial_at(terrain, x, y - 2) + trial_at(terrain, x, y + 2) -
                       4.0f * trial_at(terrain, x, y);
                count++;
            }
    g_assert_cmpint(count, >, 200);
    g_assert_cmpint(count, <, terrain->width * terrain->height / 2);
    return sum / count;
}

static void test_traces_lie_in_the_valleys(void)
{
    g_autoptr(MrnTerrain) flat = mrn_terrain_new(257, 257);
    g_autoptr(MrnTerrain) after = trial_run(flat, "generate\nerode");
    for (MrnPlane plane = MRN_PLANE_FLOW; plane <= MRN_PLANE_SEDIMENT; plane++)
        g_assert_cmpfloat(hollowness_under(after, plane), >, 0.05);
}

static void test_brush_stays_under_its_path(void)
{
    g_autoptr(MrnTerrain) before = make_dome(257);
    g_autoptr(MrnTerrain) after = trial_run(before, "erode-brush path=600,800;600,1200;600,800 radius=280");
    g_assert_cmpfloat(trial_compare(after, before).mean, <, 0);
    g_assert_cmpfloat(trial_roughness(after), >, 1.5 * trial_roughness(before));
    for (int y = 0; y < 257; y++)
        for (int x = 111; x < 257; x++)
            g_assert_cmpfloat(trial_at(after, x, y), ==, trial_at(before, x, y));
}

int main(int argc, char **argv)
{
    scratch_init(&argc, &argv);
    g_test_add_func("/erode/drains-within-the-extremes", test_drains_within_the_extremes);
    g_test_add_func("/erode/duration-counts", test_duration_counts);
    g_test_add_func("/erode/rounding-smooths", test_rounding_smooths);
    g_test_add_func("/erode/resolutions-agree", test_resolutions_agree);
    g_test_add_func("/erode/slopes-face-every-way", test_slopes_face_every_way);
    g_test_add_func("/erode/sea-stays", test_sea_stays);
    g_test_add_func("/erode/crater-keeps-its-rim", test_crater_keeps_its_rim);
    g_test_add_func("/erode/traces-lie-in-the-valleys", test_traces_lie_in_the_valleys);
    g_test_add_func("/erode/brush-stays-under-its-path", test_brush_stays_under_its_path);
    return g_test_run();
}

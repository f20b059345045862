#include "support/trial.h"

#define SIDE 257

static MrnTerrain *make_ground(const char *script)
{
    g_autoptr(MrnTerrain) flat = mrn_terrain_new(SIDE, SIDE);
    flat->spacing_x = flat->spacing_y = 16;
    return trial_run(flat, script);
}

static void test_canyon_stays_a_canyon(void)
{
    g_autoptr(MrnTerrain) before = make_ground("generate kind=canyon seed=3 heights=0:500");
    g_autoptr(MrnTerrain) soft = trial_run(before, "erode duration=3");
    g_autoptr(MrnTerrain) hard = trial_run(before, "erode duration=3 strata=1");
    double plateau = trial_share(before, 400, 0, 0.1);
    g_assert_cmpfloat(plateau, >, 0.15);
    g_assert_cmpfloat(trial_share(soft, 400, 0, 0.1), <, 0.3 * plateau);
    g_assert_cmpfloat(trial_share(hard, 400, 0, 0.1), >, 0.7 * plateau);
    g_assert_cmpfloat(trial_share(hard, 0, 1.5, INFINITY), >, 2 * trial_share(soft, 0, 1.5, INFINITY));
    g_assert_cmpfloat(trial_compare(hard, before).mean_size, >, 10);
    g_assert_cmpint(trial_count_pits(hard), ==, 0);
}

/* Between the steepest and the gentlest band of heights, on beds that sink by `dip` to the east. */
static double find_banding(const MrnTerrain *terrain, double dip)
{
    double sums[40] = {0}, counts[40] = {0}, least = INFINITY, most = 0;
    for (int y = 0; y < SIDE; y++)
        for (int x = 0; x < SIDE; x++) {
            int band = (int)floor((trial_at(terrain, x, y) + dip * 16 * (x - 128) - 150) / 10);
            if (band >= 0 && band < 40) {
                sums[band] += trial_gradient_at(terrain, x, y);
                counts[band]++;
            }
        }
    for (int band = 0; band < 40; band++) {
        least = MIN(least, sums[band] / counts[band]);
        most = MAX(most, sums[band] / counts[band]);
    }
    return most / least;
}

static void test_cliffs_follow_the_beds(void)
{
    g_autoptr(MrnTerrain) before = make_ground("generate heights=0:800");
    g_autoptr(MrnTerrain) even = trial_run(before, "erode");
    g_autoptr(MrnTerrain) level = trial_run(before, "erode strata=1 bed=200");
    g_autoptr(MrnTerrain) tilted = trial_run(before, "erode strata=1 bed=200 dip=10 dip-direction=90");
    double dip = tan(10 / MRN_DEGREES_PER_RADIAN);
    g_assert_cmpfloat(find_banding(level, 0), >, 1.5 * find_banding(even, 0));
    g_assert_cmpfloat(find_banding(tilted, dip), >, 1.3 * find_banding(tilted, -dip));
}

/* How much the roughness differs from square to square, against its mean. */
static double find_unevenness(const MrnTerrain *terrain)
{
    double sum = 0, squares = 0;
    for (int square = 0; square < 64; square++) {
        double rough = 0;
        for (int y = square / 8 * 32; y < square / 8 * 32 + 32; y++)
            for (int x = square % 8 * 32; x < square % 8 * 32 + 32; x++)
                rough += fabsf(trial_at(terrain, x - 1, y) + trial_at(terrain, x + 1, y) -
                               2 * trial_at(terrain, x, y));
        sum += rough / 64;
        squares += rough * rough / 64;
    }
    return sqrt(squares - sum * sum) / sum;
}

static void test_patches_make_it_uneven(void)
{
    g_autoptr(MrnTerrain) before = make_ground("generate heights=0:600");
    g_autoptr(MrnTerrain) even = trial_run(before, "erode deposit=0");
    g_autoptr(MrnTerrain) patchy = trial_run(before, "erode deposit=0 patches=1");
    g_assert_cmpfloat(find_unevenness(patchy), >, 1.2 * find_unevenness(even));
}

static void test_painted_rock_stands_out(void)
{
    g_autoptr(MrnTerrain) before = make_ground(
        "generate heights=0:600\npaint path=1000,2048;3000,2048 radius=400 hardness=0.9 material=3");
    g_autoptr(MrnTerrain) even = trial_run(before, "erode");
    g_autoptr(MrnTerrain) unpainted = trial_run(before, "erode hard-material=2");
    g_autoptr(MrnTerrain) painted = trial_run(before, "erode hard-material=3");
    g_assert_true(mrn_grid_equal(unpainted->heights, even->heights));
    double higher = 0;
    for (int x = 64; x < 192; x++)
        higher += (trial_at(painted, x, 128) - trial_at(even, x, 128)) / 128;
    g_assert_cmpfloat(higher, >, 30);
}

static void test_hard_rock_does_not_slide(void)
{
    g_autoptr(MrnTerrain) before =
        make_ground("paint path=1024,0;1024,4096 radius=1000 hardness=0.9 material=3");
    trial_fill(before, (MrnRect){40, 80, 216, 176}, 300);
    g_autoptr(MrnTerrain) painted = trial_run(before, "thermal hard-material=3");
    g_assert_cmpfloat(trial_at(painted, 64, 80), ==, 300);
    g_assert_cmpfloat(trial_at(painted, 190, 80), <, 200);
}

static void test_sliding_leaves_ledges(void)
{
    g_autoptr(MrnTerrain) before = mrn_terrain_new(SIDE, SIDE);
    trial_fill(before, (MrnRect){70, 70, 186, 186}, 60);
    g_autoptr(MrnTerrain) loose = trial_run(before, "thermal");
    g_autoptr(MrnTerrain) layered = trial_run(before, "thermal strata=1 bed=20");
    g_assert_cmpfloat(trial_share(loose, 0, 1.5, INFINITY), ==, 0);
    g_assert_cmpfloat(trial_share(layered, 0, 1.5, INFINITY), >, 0.03);
    g_assert_cmpfloat(trial_share(layered, 0, 0.5, 0.8), >, 0.1);
    g_assert_cmpfloat(trial_share(layered, 59, 0, 0.1), >, 2 * trial_share(loose, 59, 0, 0.1));
    g_assert_cmpfloat(fabs(trial_compare(layered, before).mean), <, 0.02);
}

int main(int argc, char **argv)
{
    scratch_init(&argc, &argv);
    g_test_add_func("/rock/canyon-stays-a-canyon", test_canyon_stays_a_canyon);
    g_test_add_func("/rock/cliffs-follow-the-beds", test_cliffs_follow_the_beds);
    g_test_add_func("/rock/patches-make-it-uneven", test_patches_make_it_uneven);
    g_test_add_func("/rock/painted-rock-stands-out", test_painted_rock_stands_out);
    g_test_add_func("/rock/hard-rock-does-not-slide", test_hard_rock_does_not_slide);
    g_test_add_func("/rock/sliding-leaves-ledges", test_sliding_leaves_ledges);
    return g_test_run();
}

/* Heights whose digits are the channels of a picture. */
#include "support/samples.h"
#include "support/scratch.h"

#include <math.h>

#define SIDE 64

/* The hill, counted from `low` to `high` in 24 bits that are then shifted up. */
static const char *save(double low, double high, int shift, bool with_void)
{
    static uint8_t pixels[SIDE * SIDE][3];
    for (int i = 0; i < SIDE * SIDE; i++) {
        uint32_t number = (uint32_t)lround(low + (high - low) * samples_hill(i % SIDE, i / SIDE)) << shift;
        number = with_void && i == 10 * SIDE + 10 ? 0x800000 : number;
        for (int c = 0; c < 3; c++)
            pixels[i][c] = (uint8_t)(number >> (16 - 8 * c));
    }
    MrnRaster raster = samples_raster(SIDE, SIDE, 3, MRN_SAMPLE_U8, pixels);
    samples_write("packed.png", MRN_RASTER_PNG, &raster);
    return "packed.png";
}

static void assert_suggested(const char *path, MrnChannel channel)
{
    g_auto(MrnImportReport) report = {0};
    mrn_terrain_free(samples_open(path, "", &report));
    g_assert_cmpint(report.suggested_channel, ==, channel);
}

static void test_gsi(void)
{
    static const double ranges[][2] = {{320, 380}, {-4, 30}, {2900, 3000}};
    for (size_t i = 0; i < G_N_ELEMENTS(ranges); i++) {
        assert_suggested(save(100 * ranges[i][0], 100 * ranges[i][1], 0, false), MRN_CHANNEL_GSI);
        g_autoptr(MrnTerrain) terrain = samples_open("packed.png", "channel=gsi", NULL);
        samples_assert_hill(terrain, ranges[i][0], ranges[i][1], 0.006);
    }
    g_auto(MrnImportReport) report = {0};
    g_autoptr(MrnTerrain) terrain = samples_open(save(32000, 38000, 0, true), "channel=gsi", &report);
    g_assert_cmpint(report.voids, ==, 1);
    samples_assert_hill(terrain, 320, 380, 0.5);
}

static void test_red_and_green(void)
{
    assert_suggested(save(1000, 5000, 8, false), MRN_CHANNEL_RG16);
    g_autoptr(MrnTerrain) terrain = samples_open("packed.png", "channel=rg16 height-range=0:65535", NULL);
    samples_assert_hill(terrain, 1000, 5000, 0.501);
}

static void test_grey_has_no_packing(void)
{
    samples_assert_refused(samples_save("grey.pgm", samples_pgm(9, 9, 255, false)), "channel=gsi",
                           "needs a colour picture");
}

int main(int argc, char **argv)
{
    scratch_init(&argc, &argv);
    g_test_add_func("/packed-heights/gsi", test_gsi);
    g_test_add_func("/packed-heights/red-and-green", test_red_and_green);
    g_test_add_func("/packed-heights/grey-has-no-packing", test_grey_has_no_packing);
    return g_test_run();
}

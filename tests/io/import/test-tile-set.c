#include "support/samples.h"
#include "support/scratch.h"

#include <glib/gstdio.h>
#include <math.h>

#define COLUMNS 3
#define ROWS 2
#define SIDE 33

typedef struct {
    const char *stem, *first, *second; /* the name is stem, first, number, second, number */
    int overlap;
    bool rows_first, from_south, own_ranges;
} Naming;

/* Returns the name of the last tile. */
static char *save_tiles(Naming naming)
{
    char *path = NULL;
    for (int tile = 0; tile < COLUMNS * ROWS; tile++) {
        int column = tile % COLUMNS, row = tile / COLUMNS, number = naming.from_south ? ROWS - 1 - row : row;
        MrnRasterScale scale = {2, 2, -tile, 100 + 10 * tile};
        double low = naming.own_ranges ? scale.range_min : 0,
               high = naming.own_ranges ? scale.range_max : 100;
        uint16_t samples[SIDE * SIDE];
        for (int i = 0; i < SIDE * SIDE; i++) {
            double metres = 100 * samples_hill(column * (SIDE - naming.overlap) + i % SIDE,
                                               row * (SIDE - naming.overlap) + i / SIDE);
            samples[i] = (uint16_t)lround((metres - low) / (high - low) * 65535);
        }
        MrnRaster raster = samples_raster(SIDE, SIDE, 1, MRN_SAMPLE_U16, samples);
        raster.scale = naming.own_ranges ? &scale : NULL;
        g_free(path);
        path =
            g_strdup_printf("%s%s%d%s%d.png", naming.stem, naming.first, naming.rows_first ? number : column,
                            naming.second, naming.rows_first ? column : number);
        samples_write(path, MRN_RASTER_PNG, &raster);
    }
    return path;
}

static void test_joining(void)
{
    static const Naming namings[] = {
        {"a", "_x", "_y", 1},
        {"b_7", "_X", "_Y", 0, .from_south = true},
        {"c", "_", "_", 0},
        {"d", "_", "_", 1, .rows_first = true},
        {"e", "_y", "_x", 1, .rows_first = true},
        {"지형", "-", "-", 1, .own_ranges = true},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(namings); i++) {
        g_autofree char *path = save_tiles(namings[i]);
        g_auto(MrnImportReport) report = {0};
        g_autoptr(MrnTerrain) terrain = samples_open(
            path, namings[i].own_ranges ? "join-tiles" : "join-tiles height-range=0:100", &report);
        g_assert_cmpint(terrain->width, ==, COLUMNS * SIDE - (COLUMNS - 1) * namings[i].overlap);
        g_assert_cmpint(terrain->height, ==, ROWS * SIDE - namings[i].overlap);
        g_assert_true(report.tile_columns == COLUMNS &&
                      terrain->spacing_x == (namings[i].own_ranges ? 2 : 1));
        samples_assert_hill(terrain, 0, 100, 0.002);
    }
}

static void test_alone_and_overruled(void)
{
    g_autofree char *path = save_tiles((Naming){"one", "_x", "_y", 1});
    g_auto(MrnImportReport) report = {0};
    g_autoptr(MrnTerrain) alone = samples_open(path, "", &report);
    g_assert_true(alone->width == SIDE && (report.guessed & MRN_GUESSED_TILES) &&
                  samples_has_note(&report, "3 × 2 tiles"));
    g_autoptr(MrnTerrain) apart = samples_open(path, "join-tiles tile-edges=separate", NULL);
    g_assert_cmpint(apart->width, ==, COLUMNS * SIDE);

    samples_save("survey_2024_01.pgm", samples_pgm(9, 9, 255, false));
    mrn_terrain_free(
        samples_open(samples_save("survey_2024_02.pgm", samples_pgm(9, 9, 255, false)), "", &report));
    g_assert_false(report.guessed & MRN_GUESSED_TILES);
}

static void test_broken_sets(void)
{
    g_autofree char *path = save_tiles((Naming){"bad", "_x", "_y", 1});
    samples_save("bad_x1_y0.png", samples_pgm(9, 9, 65535, false));
    samples_assert_refused(path, "join-tiles", "do not fit");
    samples_save("bad_x1_y0.png", samples_pgm(SIDE, SIDE, 255, false));
    samples_assert_refused(path, "join-tiles", "bad_x1_y0.png: its samples are of another kind");
    g_unlink("bad_x1_y0.png");
    samples_assert_refused(path, "join-tiles", "tile 1, 0 of the set is missing");
    samples_assert_refused(samples_save("plain.pgm", samples_pgm(9, 9, 255, false)), "join-tiles",
                           "needs a name like");
}

int main(int argc, char **argv)
{
    scratch_init(&argc, &argv);
    g_test_add_func("/tile-set/joining", test_joining);
    g_test_add_func("/tile-set/alone-and-overruled", test_alone_and_overruled);
    g_test_add_func("/tile-set/broken-sets", test_broken_sets);
    return g_test_run();
}

/* Opening and converting files, as whole processes, beside gdal_translate where that is on PATH.
 * The argument is the path of moraine-cli. */
#include "bench/process.h"
#include "support/ground.h"
#include "support/samples.h"
#include "support/scratch.h"

#include <glib/gstdio.h>
#include <unistd.h>

#define RUNS 5
#define SIDE 4097
#define SRTM_SIDE 3601

#define MEASURE(...) BENCH_RUN(RUNS, __VA_ARGS__)

static uint16_t *make_levels(int side, double white)
{
    g_autoptr(MrnTerrain) terrain = ground_rough(side, side, 7);
    g_autofree float *heights = ground_dup_heights(terrain);
    float lowest, highest;
    mrn_grid_find_extremes(terrain->heights, &lowest, &highest);
    uint16_t *levels = g_new(uint16_t, (size_t)side * (size_t)side);
    for (int i = 0; i < side * side; i++)
        levels[i] = (uint16_t)((heights[i] - lowest) / (highest - lowest) * white + 0.5);
    return levels;
}

static void make_files(void)
{
    g_autofree uint16_t *levels = make_levels(SIDE, 65535);
    MrnRaster raster = samples_raster(SIDE, SIDE, 1, MRN_SAMPLE_U16, levels);
    samples_write("own.png", MRN_RASTER_PNG, &raster);

    const int count = SRTM_SIDE * SRTM_SIDE;
    g_autofree uint16_t *tile = make_levels(SRTM_SIDE, 3000);
    for (int i = 0; i < count; i++)
        tile[i] = GUINT16_TO_BE(tile[i]);
    samples_save("N40E001.hgt", g_bytes_new(tile, sizeof *tile * (size_t)count));
    for (int i = 0; i < count; i++)
        tile[i] = i % SRTM_SIDE > SRTM_SIDE / 2 ? GUINT16_TO_BE(0x8000) : tile[i];
    samples_save("N40E002.hgt", g_bytes_new(tile, sizeof *tile * (size_t)count));
    /* Voids of 16 x 16 samples in every tile, as on a chessboard. */
    for (int i = 0; i < count; i++)
        tile[i] = (i % SRTM_SIDE / 16 + i / SRTM_SIDE / 16) % 2 ? GUINT16_TO_BE(0x8000)
                                                                : GUINT16_TO_BE(levels[i] / 32);
    samples_save("N40E003.hgt", g_bytes_new(tile, sizeof *tile * (size_t)count));
}

static double file_size(const char *path)
{
    GStatBuf status;
    g_assert_cmpint(g_stat(path, &status), ==, 0);
    return (double)status.st_size;
}

static void report_opening(const char *cli, const char *path, int side)
{
    BenchCost cost = MEASURE(cli, "info", path);
    g_autofree char *time = g_strdup_printf("open %s, %d x %d", path, side, side);
    bench_report(time, cost.milliseconds, "ms");
    bench_report("  peak memory / (1.3 x the heights + 60 MB)",
                 cost.megabytes / (1.3 * 4 * side * side / 1048576 + 60), "");
}

static void compare_png(const char *cli, const char *gdal)
{
    /* The input is as libpng writes it, not as we do. */
    MEASURE(gdal, "own.png", "gdal.png");
    double decoding = MEASURE(gdal, "-of", "MEM", "gdal.png", "unused").milliseconds;
    bench_report("decode a 16-bit PNG: gdal_translate -of MEM / ours",
                 decoding / MEASURE(cli, "info", "gdal.png").milliseconds, "x");
    double theirs = MEASURE(gdal, "gdal.png", "theirs.png").milliseconds;
    bench_report("PNG to PNG: gdal_translate / ours",
                 theirs / MEASURE(cli, "convert", "gdal.png", "ours.png").milliseconds, "x");
    bench_report("PNG to PNG: our size / gdal_translate's", file_size("ours.png") / file_size("theirs.png"),
                 "");
}

#ifdef MRN_GDAL_MODULE
/* With the compression and the predictor that we use. */
static void compare_geotiff(const char *cli, const char *gdal)
{
    MEASURE(gdal, "own.tif", "plain.tif");
    double theirs = MEASURE(gdal, "-co", "COMPRESS=DEFLATE", "-co", "PREDICTOR=3", "plain.tif", "theirs.tif")
                        .milliseconds;
    bench_report("GeoTIFF to Deflate GeoTIFF: gdal_translate / ours",
                 theirs / MEASURE(cli, "convert", "plain.tif", "ours.tif").milliseconds, "x");
    bench_report("  our size / gdal_translate's", file_size("ours.tif") / file_size("theirs.tif"), "");
}
#endif

int main(int argc, char **argv)
{
    g_assert_cmpint(argc, ==, 2);
    g_autofree char *cli = g_canonicalize_filename(argv[1], NULL),
                    *gdal = g_find_program_in_path("gdal_translate");
    scratch_init(&argc, &argv);
    /* A child's peak of memory starts from its parent's, so the files are made by another process. */
    pid_t maker = fork();
    if (maker == 0) {
        make_files();
        _exit(0);
    }
    waitpid(maker, NULL, 0);

    report_opening(cli, "own.png", SIDE);
    static const char *const others[] = {
        "own.r16",
        "own.exr",
        "own.asc",
#ifdef MRN_GDAL_MODULE
        "own.tif",
#endif
    };
    for (size_t i = 0; i < G_N_ELEMENTS(others); i++) {
        g_autofree char *what = g_strconcat("convert own.png to ", others[i], NULL);
        bench_report(what, MEASURE(cli, "convert", "own.png", others[i]).milliseconds, "ms");
        report_opening(cli, others[i], SIDE);
    }
    double whole = MEASURE(cli, "info", "N40E001.hgt").milliseconds;
    report_opening(cli, "N40E002.hgt", SRTM_SIDE);
    bench_report("SRTM tile: east half void / no voids",
                 MEASURE(cli, "info", "N40E002.hgt").milliseconds / whole, "x");
    bench_report("SRTM tile: half void in small patches / no voids",
                 MEASURE(cli, "info", "N40E003.hgt").milliseconds / whole, "x");
    if (gdal)
        compare_png(cli, gdal);
#ifdef MRN_GDAL_MODULE
    if (gdal)
        compare_geotiff(cli, gdal);
#endif
    return 0;
}

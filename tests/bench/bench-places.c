/* Joining tiles beside gdalwarp, and reading a part of a file, as whole processes. The argument is the path
 * of moraine-cli; GDAL's programs must be on PATH. */
#include "bench/process.h"
#include "support/scratch.h"

#include <glib/gstdio.h>
#include <stdbool.h>

#define RUNS 5
#define TILES 16
#define TILE_SIDE 1000

/* For a command whose words have no blanks in them. */
static BenchCost run(int runs, const char *program, const char *format, ...) G_GNUC_PRINTF(3, 4);
static BenchCost run(int runs, const char *program, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *line = g_strdup_vprintf(format, arguments), *all = g_strconcat("- ", line, NULL);
    va_end(arguments);
    g_auto(GStrv) words = g_strsplit(all, " ", -1);
    g_free(words[0]);
    words[0] = g_strdup(program);
    return bench_run(runs, (const char *const *)words);
}

/* With `is_mixed`, the eastern half lies in the next zone. Returns the paths. */
static char *cut_tiles(const char *folder, bool is_mixed)
{
    GString *paths = g_string_new(NULL);
    g_mkdir(folder, 0777);
    for (int i = 0; i < TILES; i++) {
        g_autofree char *path = g_strdup_printf("%s/%d.tif", folder, i);
        bool is_foreign = is_mixed && i % 4 >= 2;
        run(1, "gdal_translate", "-srcwin %d %d %d %d -co COMPRESS=DEFLATE whole.tif %s", i % 4 * TILE_SIDE,
            i / 4 * TILE_SIDE, TILE_SIDE, TILE_SIDE, is_foreign ? "near.tif" : path);
        if (is_foreign)
            run(1, "gdalwarp", "-t_srs EPSG:32633 -tr 1 1 -dstnodata -9999 -co COMPRESS=DEFLATE near.tif %s",
                path);
        g_string_append_printf(paths, "%s%s", i ? " " : "", path);
    }
    return g_string_free(paths, false);
}

/* Both write bare floats, so that no compressor is measured. */
static void compare_joining(const char *cli, const char *folder, const char *what, const char *options)
{
    g_autofree char *paths = cut_tiles(folder, *options != '\0');
    double theirs = run(RUNS, "gdalwarp",
                        "-overwrite -multi -wo NUM_THREADS=ALL_CPUS -of ENVI %s%s theirs.img", options, paths)
                        .milliseconds;
    bench_report(what, theirs / run(RUNS, cli, "convert %s ours.r32", folder).milliseconds, "x");
}

int main(int argc, char **argv)
{
    g_assert_cmpint(argc, ==, 2);
    g_autofree char *cli = g_canonicalize_filename(argv[1], NULL), *gdal = g_find_program_in_path("gdalwarp");
    if (!gdal)
        return 77;
    scratch_init(&argc, &argv);
    g_assert_true(g_file_set_contents("ground.txt", "generate\n", -1, NULL));
    run(1, cli, "new ground.tif --size 4000x4000 --script ground.txt");
    run(1, "gdal_translate",
        "-a_srs EPSG:32632 -a_ullr 720000 5200000 724000 5196000 -mo Moraine= ground.tif whole.tif");
    compare_joining(cli, "alike", "join 16 GeoTIFFs of 1000 x 1000: gdalwarp / ours", "");
    compare_joining(cli, "mixed", "  half of them in another zone: gdalwarp -r cubic / ours",
                    "-r cubic -t_srs EPSG:32632 -tr 1 1 ");

    run(1, "gdal_translate",
        "-outsize 400%% 400%% -ot Int16 -co TILED=YES -co COMPRESS=DEFLATE whole.tif large.tif");
    run(1, "gdal_translate",
        "-srcwin 4000 4000 1000 1000 -co TILED=YES -co COMPRESS=DEFLATE large.tif small.tif");
    bench_report("1000 x 1000 of 16000 x 16000 by --bounds / as a file of its own",
                 run(RUNS, cli, "info large.tif --bounds=721000,5198750,721250,5199000").milliseconds /
                     run(RUNS, cli, "info small.tif").milliseconds,
                 "x");
    return 0;
}

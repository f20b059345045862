/* Exports against their peers: whole processes, one after the other, the best of three runs each.
 * Its argument is the path of moraine-cli. */
#include "bench.h"
#include "io/export/export.h"
#include "support/ground.h"
#include "support/scratch.h"

#include <glib/gstdio.h>
#include <math.h>
#include <string.h>

#define RUNS 3

static const char blender_script[] = "import bpy, time\n"
                                     "bpy.ops.wm.read_factory_settings(use_empty=True)\n"
                                     "bpy.ops.wm.obj_import(filepath='ours.obj')\n"
                                     "start = time.perf_counter()\n"
                                     "bpy.ops.wm.obj_export(filepath='theirs.obj')\n"
                                     "print('milliseconds:', 1000 * (time.perf_counter() - start))\n";

static char *run(const char *const *words)
{
    char *output = NULL;
    int status = 0;
    g_autoptr(GError) error = NULL;
    if (!g_spawn_sync(NULL, (char **)words, NULL, G_SPAWN_SEARCH_PATH | G_SPAWN_STDERR_TO_DEV_NULL, NULL,
                      NULL, &output, NULL, &status, &error) ||
        !g_spawn_check_wait_status(status, &error))
        g_error("%s: %s", words[0], error->message);
    return output;
}

static double time_command(const char *what, const char *const *words)
{
    double best = INFINITY;
    for (int i = 0; i < RUNS; i++) {
        double start = bench_now_ms();
        g_free(run(words));
        best = fmin(best, bench_now_ms() - start);
    }
    bench_report(what, best, "ms");
    return best;
}
#define TIME(what, ...) time_command(what, (const char *const[]){__VA_ARGS__, NULL})

static bool have_peer(const char *name)
{
    g_autofree char *path = g_find_program_in_path(name);
    if (!path)
        printf("%s is not on PATH\n", name);
    return path != NULL;
}

static double get_size(const char *path)
{
    GStatBuf status;
    return g_stat(path, &status) == 0 ? (double)status.st_size : NAN;
}

static double count_triangles(const char *path)
{
    return (get_size(path) - 84) / 50;
}

/* Black and white are the lowest and the highest ground. */
static void write_source(const char *path, int side)
{
    g_autoptr(MrnTerrain) terrain = ground_rough(side, side, 7);
    float lowest = 0.0f, highest = 0.0f;
    mrn_grid_find_extremes(terrain->heights, &lowest, &highest);
    terrain->range_min = lowest;
    terrain->range_max = highest;
    if (!mrn_export(terrain, path, NULL, NULL, NULL, NULL))
        g_error("%s cannot be written", path);
}

static void compare_adaptive(const char *cli)
{
    double ours = TIME("4097² PNG to STL within 0.3 % of the range", cli, "convert", "large.png", "ours.stl",
                       "--height-range=0:1000", "--max-error=3");
    bench_report("  triangles", count_triangles("ours.stl"), "");
    if (!have_peer("hmm"))
        return;
    double theirs = TIME("  hmm", "hmm", "large.png", "theirs.stl", "-z", "1000", "-e", "0.003");
    bench_report("  hmm's time / ours", theirs / ours, "x");
    bench_report("  our triangles / hmm's", count_triangles("ours.stl") / count_triangles("theirs.stl"), "x");

    ours = TIME("4097² PNG to STL of 500,000 triangles", cli, "convert", "large.png", "ours.stl",
                "--max-triangles=500000");
    theirs = TIME("  hmm", "hmm", "large.png", "theirs.stl", "-z", "1000", "-e", "0", "-t", "500000");
    bench_report("  hmm's time / ours", theirs / ours, "x");
}

static void compare_obj(const char *cli)
{
    double ours =
        TIME("1025² PNG to a full OBJ, with its baked texture", cli, "convert", "small.png", "ours.obj");
    if (!have_peer("blender"))
        return;
    double theirs = INFINITY;
    for (int i = 0; i < RUNS; i++) {
        g_autofree char *output =
            run((const char *const[]){"blender", "--background", "--factory-startup", "--python-exit-code",
                                      "1", "--python-expr", blender_script, NULL});
        theirs =
            fmin(theirs, g_ascii_strtod(strstr(output, "milliseconds:") + strlen("milliseconds:"), NULL));
    }
    bench_report("  Blender, the export alone", theirs, "ms");
    bench_report("  Blender's time / ours", theirs / ours, "x");
}

int main(int argc, char **argv)
{
    g_return_val_if_fail(argc == 2, 2);
    g_autofree char *cli = g_canonicalize_filename(argv[1], NULL);
    scratch_init(&argc, &argv);
    write_source("large.png", 4097);
    write_source("small.png", 1025);
    compare_adaptive(cli);
    compare_obj(cli);
    return 0;
}

/* Generating and eroding. The peer is fastscape_RB+PQ.exe of r-barnes/Barnes2018-Landscape, if it is on the
 * PATH. */
#include "bench.h"
#include "ops/nature/landform.h"
#include "ops/nature/water/rivers.h"
#include "ops/operation.h"

#include <string.h>
#include <sys/resource.h>

#define SIDE 1025
#define LARGE_SIDE 4097
#define RUNS 5
#define STEPS 21

/* The same source file, built without vector instructions. */
__typeof__(mrn_landform_generate) scalar_landform_generate;

static double time_operation(const char *line, MrnTerrain *terrain)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(MrnOperation) operation = mrn_operation_parse(line, &error);
    double start = bench_now_ms();
    if (!operation || !mrn_operation_apply(operation, terrain, NULL, &error))
        g_error("%s", error->message);
    return bench_now_ms() - start;
}

static double time_on_copies(const char *line, const MrnTerrain *terrain)
{
    double times[RUNS];
    for (int run = 0; run < RUNS; run++) {
        g_autoptr(MrnTerrain) copy = mrn_terrain_copy(terrain);
        times[run] = time_operation(line, copy);
    }
    return bench_median(times, RUNS);
}

static double time_generator(__typeof__(mrn_landform_generate) generate, const MrnTerrain *terrain)
{
    MrnLandform landform = {
        MRN_LANDFORM_MOUNTAINS,       1, 640, 0.5, 0.5, 0, 128, mrn_terrain_extent_x(terrain),
        mrn_terrain_extent_y(terrain)};
    double times[RUNS];
    for (int run = 0; run < RUNS; run++) {
        double start = bench_now_ms();
        mrn_grid_free(generate(&landform, terrain, mrn_terrain_bounds(terrain), NULL, NULL));
        times[run] = bench_now_ms() - start;
    }
    return bench_median(times, RUNS);
}

/* Routing, ordering, accumulation and the implicit cut, as in the peer, and the hillsides as well. The
 * ground is drained first, so that the rivers are as long as they get. */
static double time_step(const MrnTerrain *terrain)
{
    g_autoptr(MrnRivers) rivers = mrn_rivers_new(SIDE, SIDE, 1, 1);
    mrn_grid_read(terrain->heights, mrn_terrain_bounds(terrain), rivers->heights.cells);
    MrnRiverLaw law = {0.03f, 1e5f, 0.02f, 0.8f, 1, 0.1f, 0};
    mrn_rivers_drain(rivers, &law, 0.3f, NULL, NULL);
    double times[STEPS];
    for (uint32_t step = 0; step < STEPS; step++) {
        double start = bench_now_ms();
        mrn_rivers_step(rivers, &law, step);
        times[step] = bench_now_ms() - start;
    }
    return bench_median(times, STEPS);
}

/* By the peer's own clock, which leaves out writing its result. */
static double time_peer(const char *program, const char *steps)
{
    const char *arguments[] = {program, G_STRINGIFY(SIDE), steps, "/dev/null", "1", NULL};
    g_autofree char *output = NULL;
    g_spawn_sync(NULL, (char **)arguments, NULL, G_SPAWN_DEFAULT, NULL, NULL, &output, NULL, NULL, NULL);
    const char *line = output ? strstr(output, "t Overall") : NULL, *equals = line ? strchr(line, '=') : NULL;
    if (!equals)
        g_error("%s printed no time", program);
    return g_ascii_strtod(equals + 1, NULL) / 1000.0;
}

/* Both on the same ground: a survey of every eighth sample, enlarged. */
static void time_amplifying(const MrnTerrain *terrain)
{
    g_autoptr(MrnTerrain) enlarged = mrn_terrain_copy(terrain);
    time_operation("resize size=129x129", enlarged);
    time_operation("resize size=1025x1025", enlarged);
    double amplifying = time_on_copies("amplify", enlarged);
    bench_report("amplify, 129² to 1025²", amplifying, "ms");
    bench_report("  of the time that erode takes", amplifying / time_on_copies("erode", enlarged), "x");
}

int main(void)
{
    g_autoptr(MrnTerrain) terrain = mrn_terrain_new(SIDE, SIDE);
    double generating = time_generator(mrn_landform_generate, terrain);
    mrn_parallel_limit_threads(1);
    double scalar = time_generator(scalar_landform_generate, terrain);
    mrn_parallel_limit_threads(0);
    bench_report("generate mountains, 1025²", generating, "ms");
    bench_report("  faster than its scalar form on one thread", scalar / generating, "x");

    time_operation("generate", terrain);
    double step = time_step(terrain), eroding = time_on_copies("erode", terrain);
    bench_report("one step of erosion, 1025²", step, "ms");
    bench_report("erode, 1025²", eroding, "ms");
    g_autofree char *peer = g_find_program_in_path("fastscape_RB+PQ.exe");
    if (peer) {
        /* The difference of two runs leaves out its setting up. */
        double peer_step = (time_peer(peer, "30") - time_peer(peer, "10")) / 20;
        bench_report("one step of Barnes's RB+PQ, 1025²", peer_step, "ms");
        bench_report("  our step is faster", peer_step / step, "x");
        bench_report("  erode takes", eroding / peer_step, "of its steps");
    }
    bench_report("erode with strata and patches, 1025²", time_on_copies("erode strata=1 patches=1", terrain),
                 "ms");
    bench_report("valley-floors, 1025²", time_on_copies("valley-floors", terrain), "ms");
    time_amplifying(terrain);
    bench_report("thermal, 1025²", time_on_copies("thermal talus=25", terrain), "ms");
    bench_report("unstep, 1025²", time_on_copies("unstep", terrain), "ms");

    g_autoptr(MrnTerrain) large = mrn_terrain_new(LARGE_SIDE, LARGE_SIDE);
    time_operation("generate", large);
    double eroding_large = time_operation("erode", large);
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    bench_report("erode, 4097²", eroding_large, "ms");
    bench_report("  longer than 1025²", eroding_large / eroding, "x");
    bench_report("  peak memory of the process", 1024.0 * (double)usage.ru_maxrss / LARGE_SIDE / LARGE_SIDE,
                 "bytes a sample");
    return 0;
}

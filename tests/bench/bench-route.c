/* Routes through eroded mountains, from the operation's start to the road in its layer. */
#include "bench.h"
#include "ops/route/measure.h"
#include "support/trial.h"

#define N_ROUTES 15
#define EXTENT 4096.0

static void time_routes(const MrnTerrain *terrain)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    double times[N_ROUTES], lengths[N_ROUTES] = {0}, found = 0;
    for (int route = 0; route < N_ROUTES; route++) {
        int ends[4];
        for (int i = 0; i < 4; i++)
            ends[i] = (int)g_rand_double_range(random, 0, EXTENT);
        g_autofree char *line = g_strdup_printf("route from=%d,%d to=%d,%d width=6 falloff=6 grade=8",
                                                ends[0], ends[1], ends[2], ends[3]);
        double start = bench_now_ms();
        g_autoptr(MrnTerrain) routed = trial_attempt(terrain, line, NULL);
        times[route] = bench_now_ms() - start;
        MrnRoadMeasures measures;
        if (routed && mrn_road_measure(routed, 0, &measures, NULL, NULL)) {
            lengths[route] = measures.length;
            found++;
        }
    }
    g_autofree char *what = g_strdup_printf("route between random points, %d², median", terrain->width);
    bench_report(what, bench_median(times, N_ROUTES), "ms");
    bench_report("  the slowest", times[N_ROUTES - 1], "ms");
    bench_report("  found", 100.0 * found / N_ROUTES, "%");
    bench_report("  median length", bench_median(lengths, N_ROUTES), "m");
}

int main(void)
{
    for (int side = 1025; side <= 4097; side = 4 * side - 3) {
        g_autoptr(MrnTerrain) flat = mrn_terrain_new(side, side);
        mrn_terrain_set_spacing(flat, EXTENT / (side - 1), EXTENT / (side - 1));
        g_autoptr(MrnTerrain) mountains = trial_run(flat, "generate size=2560 heights=0:512\nerode");
        time_routes(mountains);
    }
    return 0;
}

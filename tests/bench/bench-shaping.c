/* Glaciers, shores and snow, against the water erosion of the same ground. */
#include "bench.h"
#include "support/trial.h"

#define RUNS 3

static double time_line(const MrnTerrain *terrain, const char *line)
{
    double times[RUNS];
    for (int run = 0; run < RUNS; run++) {
        double start = bench_now_ms();
        mrn_terrain_free(trial_run(terrain, line));
        times[run] = bench_now_ms() - start;
    }
    return bench_median(times, RUNS);
}

int main(void)
{
    static const char *const lines[] = {"glacier", "shore", "snow"};
    for (int side = 257; side <= 4097; side = 4 * side - 3) {
        g_autoptr(MrnTerrain) flat = mrn_terrain_new(side, side),
                              terrain = trial_run(flat, "generate\nerode");
        double eroding = time_line(terrain, "erode");
        for (size_t i = 0; i < G_N_ELEMENTS(lines); i++) {
            g_autofree char *what = g_strdup_printf("%s, %d²", lines[i], side);
            double time = time_line(terrain, lines[i]);
            bench_report(what, time, "ms");
            bench_report("  against erode", time / eroding, "x");
        }
    }
    return 0;
}

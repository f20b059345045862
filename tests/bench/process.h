/* The cost of a whole process. */
#pragma once

#include "bench/bench.h"

#include <sys/resource.h>
#include <sys/wait.h>

typedef struct {
    double milliseconds, megabytes;
} BenchCost;

/* The median time and the highest peak of memory. The arguments end in NULL. A child's peak is at least the
 * memory that this process has when it starts it. */
static inline BenchCost bench_run(int runs, const char *const *arguments)
{
    g_autofree double *times = g_new(double, runs);
    double peak = 0;
    for (int run = 0; run < runs; run++) {
        GPid child = 0;
        int status = 0;
        struct rusage usage;
        double start = bench_now_ms();
        g_assert_true(g_spawn_async(NULL, (char **)arguments, NULL,
                                    G_SPAWN_SEARCH_PATH | G_SPAWN_DO_NOT_REAP_CHILD |
                                        G_SPAWN_STDOUT_TO_DEV_NULL | G_SPAWN_STDERR_TO_DEV_NULL,
                                    NULL, NULL, &child, NULL));
        g_assert_true(wait4(child, &status, 0, &usage) == child && status == 0);
        times[run] = bench_now_ms() - start;
        peak = MAX(peak, (double)usage.ru_maxrss / 1024);
    }
    return (BenchCost){bench_median(times, runs), peak};
}

#define BENCH_RUN(runs, ...) bench_run(runs, (const char *const[]){__VA_ARGS__, NULL})

/* Timing and printing for the benchmarks. */
#pragma once

#include <glib.h>
#include <stdio.h>
#include <stdlib.h>

static inline double bench_now_ms(void)
{
    return (double)g_get_monotonic_time() / 1000.0;
}

static inline int bench_compare(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* Sorts `values`. */
static inline double bench_median(double *values, int count)
{
    qsort(values, count, sizeof *values, bench_compare);
    return values[count / 2];
}

static inline void bench_report(const char *what, double value, const char *unit)
{
    printf("%-68s %10.2f %s\n", what, value, unit);
    fflush(stdout);
}

/* What an edit under a live layer costs, by the size of the terrain. */
#include "bench/bench.h"
#include "ops/live/alike.h"
#include "ops/live/approximate.h"
#include "terrain/pyramid.h"

#define EXTENT 4096.0
#define N_RUNS 5

static MrnTerrain *new_landscape(int side, const char *layer)
{
    g_autoptr(MrnTerrain) flat = mrn_terrain_new(side, side);
    mrn_terrain_set_spacing(flat, EXTENT / (side - 1), EXTENT / (side - 1));
    flat->range_max = 700;
    g_autofree char *script = g_strconcat("generate layer=Landscape\nlayer-add\n", layer, NULL);
    return trial_run(flat, script);
}

typedef void (*Work)(MrnTerrain *terrain, MrnPyramid *shown);

/* From the end of the edit to a pyramid that the view can draw. */
static double time_after(const MrnTerrain *start, const char *edit, Work work)
{
    double times[N_RUNS];
    for (int run = 0; run < N_RUNS; run++) {
        g_autoptr(MrnTerrain) terrain = mrn_terrain_copy(start);
        alike_apply(terrain, edit);
        g_autoptr(MrnPyramid) shown = mrn_pyramid_new(terrain);
        double begun = bench_now_ms();
        work(terrain, shown);
        mrn_pyramid_update(shown, terrain, mrn_change_between(mrn_pyramid_get_terrain(shown), terrain));
        times[run] = bench_now_ms() - begun;
    }
    return bench_median(times, N_RUNS);
}

static void settle(MrnTerrain *terrain, MrnPyramid *shown)
{
    g_assert_true(mrn_live_settle(terrain, NULL, NULL));
}

static void approximate(MrnTerrain *terrain, MrnPyramid *shown)
{
    if (!mrn_live_needs_miniature(terrain)) {
        g_assert_true(mrn_live_approximate(terrain, NULL));
        return;
    }
    g_autoptr(MrnTerrain) miniature = mrn_live_dup_miniature(terrain, NULL);
    mrn_pyramid_free(mrn_pyramid_new(miniature));
}

static void report(const char *what, int side, double value, const char *unit)
{
    g_autofree char *label = g_strdup_printf("%s, %d²", what, side);
    bench_report(label, value, unit);
}

static void bench_local_filter(void)
{
    double smallest = 0.0;
    for (int side = 1025; side <= 16385; side = 4 * side - 3) {
        double cell = EXTENT / (side - 1);
        g_autofree char *blur = g_strdup_printf("blur radius=%f layer=Blur", 8 * cell);
        g_autofree char *stroke =
            g_strdup_printf("raise path=%f,%f radius=%f amount=5", 448 * cell, 448 * cell, 50 * cell);
        g_autoptr(MrnTerrain) terrain = new_landscape(side, blur);
        double time = time_after(terrain, stroke, settle);
        smallest = smallest > 0.0 ? smallest : time;
        report("a dab under a blur", side, time, "ms");
        report("  against the smallest", side, time / smallest, "x");
    }
}

static void bench_erosion(void)
{
    static const int sides[] = {1025, 4097, 8193};
    for (size_t i = 0; i < G_N_ELEMENTS(sides); i++) {
        int side = sides[i];
        g_autoptr(MrnTerrain) terrain = new_landscape(side, "erode layer=Erosion");
        const char *ridge = "raise path=1500,2000;2400,2100 radius=200 amount=150";
        double coarse = time_after(terrain, ridge, approximate);
        report("a ridge under erosion: coarse", side, coarse, "ms");
        report("another seed for the erosion: coarse", side,
               time_after(terrain, "erode seed=2 layer=Erosion", approximate), "ms");
        alike_apply(terrain, ridge);
        double begun = bench_now_ms();
        settle(terrain, NULL);
        report("the ridge: exact / coarse", side, (bench_now_ms() - begun) / coarse, "x");
    }
}

static double time_script(const MrnTerrain *terrain, const char *before, const char *strokes,
                          const char *after)
{
    g_autofree char *script = g_strconcat(before, strokes, after, NULL);
    double begun = bench_now_ms();
    mrn_terrain_free(trial_run(terrain, script));
    return bench_now_ms() - begun;
}

static void bench_script(void)
{
    g_autoptr(MrnTerrain) hills = ground_rough(1025, 1025, 1);
    g_autoptr(GString) strokes = g_string_new(NULL);
    for (int stroke = 0; stroke < 1000; stroke++)
        g_string_append_printf(strokes, "raise path=%d,%d radius=30 amount=2\n", stroke * 37 % 1024,
                               stroke * 61 % 1024);
    report("1,000 strokes under erosion / the strokes, then erode", 1025,
           time_script(hills, "erode layer=Erosion\n", strokes->str, "") /
               time_script(hills, "", strokes->str, "erode"),
           "x");
}

int main(void)
{
    bench_local_filter();
    bench_erosion();
    bench_script();
    return 0;
}

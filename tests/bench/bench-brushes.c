/* One step of a large brush, with the normals of what it changed, against copying the same square. */
#include "bench/bench.h"
#include "ops/stroke/stroke.h"
#include "support/trial.h"
#include "terrain/normals.h"

#define SIDE 8193
#define RADIUS 512
#define N_STEPS 101

static double time_copy(void)
{
    size_t bytes = sizeof(float) * (2 * RADIUS + 1) * (2 * RADIUS + 1);
    g_autofree char *from = g_malloc0(bytes), *to = g_malloc0(bytes);
    memset(from, 1, bytes);
    double times[N_STEPS];
    for (int run = 0; run < N_STEPS; run++) {
        double start = bench_now_ms();
        memcpy(to, from, bytes);
        __asm__ volatile("" : : "r"(to) : "memory");
        times[run] = bench_now_ms() - start;
    }
    return bench_median(times, N_STEPS);
}

static void find_normals(const MrnTilePart *part, void *terrain)
{
    _Alignas(64) float east[MRN_TILE_CELLS], south[MRN_TILE_CELLS];
    mrn_gradients_read(terrain, mrn_rect_lattice(part->rect), east, south);
}

/* The mean over a stroke, so that the steps that meet new tiles count, and the end of the stroke too. */
static double time_stroke(const MrnTerrain *start, const char *brush)
{
    g_autofree char *line = g_strdup_printf("%s radius=%d build-up=true", brush, RADIUS);
    g_autoptr(MrnOperation) operation = mrn_operation_parse(line, NULL);
    g_autoptr(MrnTerrain) terrain = mrn_terrain_copy(start);
    g_autoptr(MrnStroke) stroke = mrn_stroke_new(operation, terrain, 1000, 4000, NULL);
    double begun = bench_now_ms();
    for (int step = 0; step < N_STEPS; step++) {
        mrn_stroke_move(stroke, 1000 + step * (0.1 * RADIUS + 1e-6), 4000, 1.0);
        MrnChange change = mrn_stroke_take_change(stroke);
        if (change.flags & MRN_CHANGE_HEIGHTS)
            mrn_grid_each_tile(terrain->heights, mrn_rect_grow(change.rect, 1), find_normals, terrain, NULL,
                               NULL);
    }
    mrn_stroke_finish(stroke, NULL);
    return (bench_now_ms() - begun) / N_STEPS;
}

static double time_step(const MrnTerrain *start, const char *brush)
{
    double times[5];
    for (size_t run = 0; run < G_N_ELEMENTS(times); run++)
        times[run] = time_stroke(start, brush);
    return bench_median(times, G_N_ELEMENTS(times));
}

int main(void)
{
    static const char *const brushes[] = {"raise amount=5", "flatten height=50", "paint material=2",
                                          "smooth",         "smooth width=4",    "smooth width=800"};
    g_autoptr(MrnTerrain) terrain = ground_rough(SIDE, SIDE, 1);
    double copy = time_copy();
    bench_report("memcpy of 1025² floats", copy, "ms");
    for (size_t i = 0; i < G_N_ELEMENTS(brushes); i++) {
        double step = time_step(terrain, brushes[i]);
        bench_report(brushes[i], step, "ms a step");
        bench_report("  against memcpy", step / copy, "times");
    }
    g_autoptr(GString) script = g_string_new(NULL);
    for (int layer = 0; layer < 8; layer++)
        g_string_append(script, "layer-add\nraise path=500,4000;7000,4000 radius=600 amount=3\n");
    g_autoptr(MrnTerrain) layered = trial_run(terrain, script->str);
    bench_report("raise through eight layers against none",
                 time_step(layered, brushes[0]) / time_step(terrain, brushes[0]), "times");
    return 0;
}

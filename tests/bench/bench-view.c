/* The view at 1280x720 on rough ground that four materials cover by rule: each method's whole frame, and a
 * stroke's frame at three sizes. Frames are timed until their pixels are finished. */
#include "bench.h"
#include "ops/stroke/stroke.h"
#include "render/offscreen.h"
#include "render/renderer.h"
#include "support/ground.h"

#include <sys/resource.h>

#define WIDTH 1280
#define HEIGHT 720
#define BRUSH_PIXELS 150.0
#define FRAMES 31
#define SLOW_FRAMES 3
#define STROKE_FRAMES 61
/* Pixels that the pointer moves from one frame of a stroke to the next. */
#define STROKE_SPEED 8.0

typedef struct {
    MrnTerrain *terrain;
    MrnScene *scene;
    MrnRenderer *renderer;
} Bench;

static void G_GNUC_PRINTF(3, 4) report(double value, const char *unit, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *what = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    bench_report(what, value, unit);
}

static void draw(const Bench *bench, double draft_scale)
{
    g_autoptr(GError) error = NULL;
    if (!mrn_renderer_draw(bench->renderer, bench->scene, (MrnFrameRequest){WIDTH, HEIGHT, draft_scale},
                           &error))
        g_error("%s", error->message);
    glFinish();
}

static Bench open_bench(int side)
{
    Bench bench = {ground_rough(side, side, 7), mrn_scene_new(), mrn_renderer_new(NULL)};
    g_autoptr(MrnOperation) texturing = mrn_operation_new_named("auto-texture");
    mrn_operation_apply(texturing, bench.terrain, NULL, NULL);
    double start = bench_now_ms();
    mrn_scene_set_terrain(bench.scene, bench.terrain, mrn_change_everything(bench.terrain));
    mrn_camera_frame(&bench.scene->camera, bench.scene->ground, (double)WIDTH / HEIGHT);
    draw(&bench, 0.0);
    report(bench_now_ms() - start, "ms", "%d²: from the terrain to its first picture", side);
    return bench;
}

static void close_bench(Bench *bench)
{
    mrn_renderer_free(bench->renderer);
    mrn_scene_free(bench->scene);
    mrn_terrain_free(bench->terrain);
}

/* The camera circles by a degree a frame, onward to views that it has not had. */
static double time_orbit(const Bench *bench, int frames, double draft_scale)
{
    double times[FRAMES];
    draw(bench, draft_scale);
    for (int frame = 0; frame < frames; frame++) {
        bench->scene->camera.heading++;
        double start = bench_now_ms();
        draw(bench, draft_scale);
        times[frame] = bench_now_ms() - start;
    }
    return bench_median(times, frames);
}

/* From picking, through the brush, to finished pixels. `ending` gets the frame in which shadows catch up. */
static double time_stroke(const Bench *bench, double *ending)
{
    MrnScene *scene = bench->scene;
    MrnLens lens = mrn_lens_make(&scene->camera, bench->terrain, WIDTH, HEIGHT);
    double point[3], times[STROKE_FRAMES], left = (WIDTH - STROKE_SPEED * STROKE_FRAMES) / 2.0;
    draw(bench, 0.0);
    if (!mrn_scene_pick(scene, &lens, WIDTH / 2.0, HEIGHT / 2.0, point))
        g_error("no ground in the middle of the picture");
    double depth = mrn_dot(point, lens.pose.forward) - mrn_dot(lens.pose.eye, lens.pose.forward);
    double radius = BRUSH_PIXELS / 2.0 * depth / lens.focal;
    g_autoptr(MrnOperation) raise = mrn_operation_new_named("raise");
    mrn_operation_set_number(raise, "radius", radius, NULL);
    mrn_operation_set_number(raise, "amount", radius / 5.0, NULL);
    g_autoptr(MrnStroke) stroke = mrn_stroke_new(raise, bench->terrain, point[0], point[1], NULL);
    mrn_scene_hold(scene, true);
    for (int frame = 0; frame < STROKE_FRAMES; frame++) {
        double start = bench_now_ms();
        MrnChange change = {0};
        /* Dabs fall at fixed distances, and a frame without one would cost nothing. */
        mrn_scene_pick(scene, &lens, left + STROKE_SPEED * frame, HEIGHT / 2.0, point);
        mrn_stroke_move(stroke, point[0], point[1], 1.0);
        while (!(change = mrn_stroke_take_change(stroke)).flags)
            mrn_stroke_rest(stroke);
        mrn_scene_set_terrain(scene, bench->terrain, change);
        draw(bench, 0.0);
        times[frame] = bench_now_ms() - start;
    }
    double start = bench_now_ms();
    mrn_scene_hold(scene, false);
    draw(bench, 0.0);
    *ending = bench_now_ms() - start;
    return bench_median(times, STROKE_FRAMES);
}

/* The least that a frame of this size can cost: one triangle over it, and one filtered look-up a pixel. */
static double time_quad(void)
{
    static const char *const sources[] = {
        "#version 300 es\nout vec2 at; void main() { at = 2.0 * vec2(gl_VertexID & 1, gl_VertexID >> 1);"
        "gl_Position = vec4(2.0 * at - 1.0, 0.0, 1.0); }",
        "#version 300 es\nprecision highp float; in vec2 at; uniform sampler2D picture; out vec4 pixel;"
        "void main() { pixel = texture(picture, at * 0.93); }"};
    GLuint program = glCreateProgram(), framebuffer = 0;
    for (int stage = 0; stage < 2; stage++) {
        GLuint shader = glCreateShader(stage ? GL_FRAGMENT_SHADER : GL_VERTEX_SHADER);
        glShaderSource(shader, 1, &sources[stage], NULL);
        glCompileShader(shader);
        glAttachShader(program, shader);
        glDeleteShader(shader);
    }
    glLinkProgram(program);
    glUseProgram(program);
    MrnGl gl = {0};
    MrnTexture target = {0}, picture = {0};
    mrn_texture_make(&gl, &target, (MrnTexture){MRN_SAMPLER_TARGET, MRN_TEXELS_RGBA, WIDTH, HEIGHT});
    mrn_texture_make(&gl, &picture, (MrnTexture){0, MRN_TEXELS_RGBA, WIDTH, HEIGHT});
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, target.name, 0);
    glViewport(0, 0, WIDTH, HEIGHT);
    double times[FRAMES];
    for (int frame = 0; frame < FRAMES; frame++) {
        double start = bench_now_ms();
        glDrawArrays(GL_TRIANGLES, 0, 3);
        glFinish();
        times[frame] = bench_now_ms() - start;
    }
    g_assert_cmpuint(glGetError(), ==, GL_NO_ERROR);
    glDeleteFramebuffers(1, &framebuffer);
    glDeleteProgram(program);
    mrn_texture_clear(&gl, &target);
    mrn_texture_clear(&gl, &picture);
    return bench_median(times, FRAMES);
}

static void compare_methods(Bench *bench)
{
    double frames[MRN_N_LODS];
    printf("\n%-10s %10s %10s %12s %11s %8s\n", "4097²", "frame ms", "stroke ms", "triangles", "draw calls",
           "GL MB");
    for (MrnLod lod = 0; lod < MRN_N_LODS; lod++) {
        mrn_renderer_free(bench->renderer);
        double ending = 0.0;
        bench->renderer = mrn_renderer_new(NULL);
        bench->scene->settings.lod = lod;
        bench->scene->camera.heading = 0.0;
        frames[lod] = time_orbit(bench, lod <= MRN_LOD_STRIPS ? SLOW_FRAMES : FRAMES, 0.0);
        MrnRenderStatistics drawn = mrn_renderer_get_statistics(bench->renderer);

        g_autoptr(MrnTerrain) untouched = mrn_terrain_copy(bench->terrain);
        g_autofree char *stroke =
            lod <= MRN_LOD_STRIPS ? g_strdup("-") : g_strdup_printf("%.2f", time_stroke(bench, &ending));
        printf("%-9s %10.1f %10s %12lld %11d %8.1f\n", mrn_lod_names[lod], frames[lod], stroke,
               (long long)drawn.triangles, drawn.draw_calls, (double)drawn.held / (1 << 20));
        mrn_terrain_swap(bench->terrain, untouched);
        mrn_scene_set_terrain(bench->scene, bench->terrain, mrn_change_between(untouched, bench->terrain));
    }
    bench->scene->settings = mrn_view_settings_default();
    bench_report("4097²: brute force frame / default frame",
                 frames[MRN_LOD_BRUTE] / frames[bench->scene->settings.lod], "x");
    printf("\n");
}

/* Returns the time of a stroke's frame from 1000 m, where the brush covers as many samples at every size. */
static double measure_size(Bench *bench)
{
    int side = bench->terrain->width;
    double ending = 0.0, near = 0.0;
    for (int close = 0; close < 2; close++) {
        const char *where = close ? "from 1000 m" : "all in view";
        double middle = side / 2.0;
        if (close)
            bench->scene->camera =
                (MrnCamera){.target = {middle, middle, mrn_terrain_height_at(bench->terrain, middle, middle)},
                            .pitch = 50.0,
                            .distance = 1000.0};
        double whole = time_orbit(bench, FRAMES, 0.0);
        /* The first turn bakes the pages. */
        double warming = time_orbit(bench, FRAMES, 1.0), moving = time_orbit(bench, FRAMES, 1.0),
               quad = time_quad();
        report(whole, "ms", "%d², %s: whole frame, still", side, where);
        report(warming, "ms", "%d², %s: whole frame, starting to orbit", side, where);
        report(moving, "ms", "%d², %s: whole frame, orbiting", side, where);
        report(quad, "ms", "%d², %s: one look-up a pixel", side, where);
        report(whole / quad, "x", "%d², %s: still frame / one look-up", side, where);
        report(moving / quad, "x", "%d², %s: orbiting frame / one look-up", side, where);
        near = time_stroke(bench, &ending);
        report(near, "ms", "%d², %s: stroke frame", side, where);
        report(whole / near, "x", "%d², %s: whole frame / stroke frame", side, where);
        report(ending, "ms", "%d², %s: frame that ends the stroke", side, where);
    }
    return near;
}

/* With an argument it measures only that side, and no other method. */
int main(int argc, char **argv)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(MrnOffscreen) context = mrn_offscreen_new(MRN_API_ANY, &error);
    if (!context)
        g_error("%s", error->message);
    printf("%s\n", glGetString(GL_RENDERER));
    if (argc > 1) {
        Bench bench = open_bench((int)g_ascii_strtoll(argv[1], NULL, 10));
        measure_size(&bench);
        close_bench(&bench);
        return 0;
    }
    double strokes[3];
    for (int size = 0; size < 3; size++) {
        Bench bench = open_bench((1024 << 2 * size) + 1);
        if (size == 1)
            compare_methods(&bench);
        strokes[size] = measure_size(&bench);
        close_bench(&bench);
    }
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    bench_report("stroke frame from 1000 m: 4097² / 1025²", strokes[1] / strokes[0], "x");
    bench_report("stroke frame from 1000 m: 16385² / 1025²", strokes[2] / strokes[0], "x");
    bench_report("peak memory, which 16385² sets", (double)usage.ru_maxrss / 1024, "MB");
    return 0;
}

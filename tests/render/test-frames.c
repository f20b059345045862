/* The kinds of frame against each other: moving and still, each quality, and light from the background. */
#include "render/stopwatch.h"
#include "render/studio.h"
#include "support/ground.h"

#include <math.h>

static const MrnFrameRequest still = {STUDIO_WIDTH, STUDIO_HEIGHT};
static const MrnFrameRequest moving = {STUDIO_WIDTH, STUDIO_HEIGHT, .draft_scale = 1.0, .patient = true};

static uint8_t *shoot(Studio *studio, MrnFrameRequest request)
{
    g_autoptr(GError) error = NULL;
    mrn_renderer_draw(studio->renderer, studio->scene, request, &error);
    g_assert_no_error(error);
    return mrn_renderer_dup_pixels(studio->renderer);
}

static int count_outline_differences(const uint8_t *a, const uint8_t *b)
{
    int count = 0;
    for (int i = 0; i < STUDIO_PIXELS; i++)
        count += studio_is_background(a + 3 * i) != studio_is_background(b + 3 * i);
    return count;
}

static void assert_moving_is_like_still(Studio *studio)
{
    g_free(shoot(studio, moving));
    studio->scene->camera.heading += 1.0;
    g_autofree uint8_t *baked = shoot(studio, moving);
    bool used = mrn_renderer_get_statistics(studio->renderer).baked;
    g_autofree uint8_t *exact = shoot(studio, still);
    g_assert_true(used == mrn_renderer_is_software(studio->renderer));
    g_assert_cmpint(count_outline_differences(baked, exact), ==, 0);
    g_assert_cmpfloat(studio_mean_difference(baked, exact), <, 1.5);
    g_assert_true(!used || studio_count_differences(baked, exact) > STUDIO_PIXELS / 50);
}

static void test_baked_pages_follow_every_change(int unused)
{
    g_auto(Studio) studio = studio_open(studio_make_terrain());
    MrnTerrain *terrain = studio.terrain;
    MrnViewSettings *settings = &studio.scene->settings;
    assert_moving_is_like_still(&studio);
    studio_fill(&studio, terrain->materials[3].painted, (MrnRect){20, 20, 200, 190}, 255, MRN_CHANGE_WEIGHTS);
    assert_moving_is_like_still(&studio);
    studio_raise(&studio, 150, 100, 90, 60.0f);
    assert_moving_is_like_still(&studio);
    terrain->materials[3].tint = 0xff2000;
    studio_sync(&studio);
    assert_moving_is_like_still(&studio);
    studio_fill(&studio, terrain->planes[MRN_PLANE_HOLES], (MrnRect){200, 120, 260, 180}, 255,
                MRN_CHANGE_HOLES);
    assert_moving_is_like_still(&studio);
    studio_fill(&studio, terrain->planes[MRN_PLANE_SELECTION], (MrnRect){0, 100, 300, 211}, 255,
                MRN_CHANGE_MASKS);
    assert_moving_is_like_still(&studio);
    settings->sun_azimuth = 70.0;
    assert_moving_is_like_still(&studio);
    settings->water = true;
    settings->water_level = 18.0;
    settings->contour_interval = 5.0;
    assert_moving_is_like_still(&studio);
}

/* Brute force draws its depths with OpenGL. */
static void test_depths_are_those_of_opengl(int lod)
{
    g_auto(Studio) ours = studio_open(studio_make_terrain()), brute = studio_open(studio_make_terrain());
    ours.scene->settings.lod = lod;
    ours.scene->settings.pixel_error = MRN_MIN_PIXEL_ERROR;
    brute.scene->settings.lod = MRN_LOD_BRUTE;
    g_autoptr(GRand) random = g_rand_new_with_seed(3);
    for (int view = 0; view < 6; view++) {
        int x = g_rand_int_range(random, 10, 280), y = g_rand_int_range(random, 10, 190);
        double up = mrn_grid_get_float(ours.terrain->heights, x, y) + 3.0 * (1 << view);
        for (Studio *const *each = (Studio *const[]){&ours, &brute, NULL}; *each; each++) {
            studio_fill(*each, (*each)->terrain->planes[MRN_PLANE_HOLES], (MrnRect){x, y, x + 19, y + 13},
                        255, MRN_CHANGE_HOLES);
            studio_look(*each, x, 1.4 * y, up, (double[]){150, 140, 10});
        }
        g_autofree uint8_t *pixels = studio_shoot(&ours), *truth = studio_shoot(&brute);
        g_assert_cmpint(count_outline_differences(pixels, truth), <, STUDIO_PIXELS / 200);
        g_assert_cmpfloat(studio_mean_difference(pixels, truth), <, 1.0);
    }
}

static int find_skyline(const uint8_t *pixels)
{
    int first = 0;
    while (first < STUDIO_PIXELS && studio_is_background(pixels + 3 * first))
        first++;
    return first / STUDIO_WIDTH;
}

/* A wall two samples thick, between the points of every coarser grid. A clipmap needs one as thick as the
 * error. */
static void test_cliffs_keep_the_pixel_error(int lod)
{
    int skylines[2];
    for (int i = 0; i < 2; i++) {
        g_auto(Studio) studio = studio_open(mrn_terrain_new(257, 257));
        for (int x = 60; x < 200; x++)
            for (int y = lod == MRN_LOD_CLIPMAP ? 83 : 101; y < 103; y++)
                mrn_grid_write(studio.terrain->heights, (MrnRect){x, y, x + 1, y + 1}, &(float){90.0f});
        studio_sync(&studio);
        studio.scene->settings.lod = i ? (MrnLod)lod : MRN_LOD_BRUTE;
        studio_look(&studio, 128, 500, 30, (double[]){128, 100, 30});
        g_autofree uint8_t *pixels = studio_shoot(&studio);
        skylines[i] = find_skyline(pixels);
    }
    g_assert_cmpint(skylines[0], <, STUDIO_HEIGHT / 2 - 20);
    g_assert_cmpint(abs(skylines[1] - skylines[0]), <=, (int)mrn_view_settings_default().pixel_error);
}

/* Depths that are too coarse would move the edge of the selection. */
static void test_far_ground_has_fine_depths(int lod)
{
    g_auto(Studio) studio = studio_open(ground_plane(129, 129, 0.0f, 0.0f, 0.0f));
    studio.terrain->spacing_x = studio.terrain->spacing_y = 1000.0;
    studio_sync(&studio);
    studio_fill(&studio, studio.terrain->planes[MRN_PLANE_SELECTION], (MrnRect){0, 0, 129, 64}, 255,
                MRN_CHANGE_MASKS);
    studio.scene->settings.lod = lod;
    studio.scene->settings.shading = MRN_SHADING_CLAY;
    studio_look(&studio, 64000, 200000, 120000, (double[]){64000, 64000, 0});
    g_autofree uint8_t *truth = studio_shoot(&studio);
    /* The same picture, with the target, and so the near plane, close to the eye. */
    studio_look(&studio, 64000, 200000, 120000, (double[]){64000, 200000 - 1.36, 120000 - 1.2});
    g_autofree uint8_t *pixels = studio_shoot(&studio);
    for (int i = 0; i < 3 * STUDIO_PIXELS; i++)
        if (!studio_is_background(truth + i / 3 * 3) && !studio_is_background(pixels + i / 3 * 3))
            g_assert_cmpint(abs(pixels[i] - truth[i]), <=, 3);
}

static void test_qualities_come_closer(int unused)
{
    g_auto(Studio) studio = studio_open(studio_make_terrain());
    studio.scene->settings.pixel_error = MRN_MIN_PIXEL_ERROR;
    MrnFrameRequest request = still;
    request.quality = MRN_QUALITY_FINE;
    g_autofree uint8_t *truth = shoot(&studio, request);
    studio.scene->settings.pixel_error = mrn_view_settings_default().pixel_error;
    double last = INFINITY;
    for (request.quality = 0; request.quality < MRN_N_QUALITIES; request.quality++) {
        g_autofree uint8_t *pixels = shoot(&studio, request);
        g_assert_cmpfloat(studio_mean_difference(pixels, truth), <, last);
        last = studio_mean_difference(pixels, truth);
        g_assert_true(mrn_renderer_is_rough(studio.renderer) == (request.quality != MRN_QUALITY_FINE));
    }
}

static void push(void *queue)
{
    g_async_queue_push(queue, queue);
}

static void test_the_latest_light_wins(int unused)
{
    g_autoptr(GAsyncQueue) bakes = g_async_queue_new();
    g_auto(Studio) studio = studio_open(studio_make_terrain());
    mrn_renderer_set_notify(studio.renderer, push, bakes);
    studio_draw(&studio);
    g_assert_false(mrn_renderer_awaits_light(studio.renderer));
    for (int step = 0; step < 6; step++) {
        studio.scene->settings.sun_azimuth = 50.0 * step;
        studio_raise(&studio, 50 * step, 100, 25, 30.0f);
        studio_draw(&studio);
        g_assert_true(mrn_renderer_awaits_light(studio.renderer));
    }
    while (mrn_renderer_awaits_light(studio.renderer)) {
        g_async_queue_pop(bakes);
        studio_draw(&studio);
    }
    studio_assert_as_afresh(&studio);

    /* It may be freed while one is under way. */
    studio.scene->settings.sun_altitude = 10.0;
    studio_draw(&studio);
}

static void test_stopwatch(int has_clock)
{
    MrnStopwatch stopwatch = {.started = !has_clock};
    double milliseconds = 0.0;
    int laps = 0;
    for (int frame = 0; frame < 16; frame++) {
        mrn_stopwatch_start(&stopwatch);
        g_usleep(2000);
        int lap = mrn_stopwatch_stop(&stopwatch);
        glFinish();
        g_assert_cmpint(mrn_stopwatch_read(&stopwatch, &milliseconds), ==, lap);
        g_assert_true(lap < 0 || milliseconds >= 1.9);
        laps += lap >= 0;
    }
    g_assert_cmpint(laps, ==, stopwatch.queries[0] ? 16 : 2);
    mrn_stopwatch_clear(&stopwatch);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    studio_add_test("baked-pages", test_baked_pages_follow_every_change, 0);
    studio_add_test("depths/patches", test_depths_are_those_of_opengl, MRN_LOD_PATCHES);
    studio_add_test("depths/quadtree", test_depths_are_those_of_opengl, MRN_LOD_QUADTREE);
    studio_add_test("cliffs/patches", test_cliffs_keep_the_pixel_error, MRN_LOD_PATCHES);
    studio_add_test("cliffs/quadtree", test_cliffs_keep_the_pixel_error, MRN_LOD_QUADTREE);
    studio_add_test("cliffs/clipmap", test_cliffs_keep_the_pixel_error, MRN_LOD_CLIPMAP);
    studio_add_test("cliffs/roam", test_cliffs_keep_the_pixel_error, MRN_LOD_ROAM);
    studio_add_test("far/brute", test_far_ground_has_fine_depths, MRN_LOD_BRUTE);
    studio_add_test("far/quadtree", test_far_ground_has_fine_depths, MRN_LOD_QUADTREE);
    studio_add_test("qualities", test_qualities_come_closer, 0);
    studio_add_test("latest-light", test_the_latest_light_wins, 0);
    studio_add_test("stopwatch/clock", test_stopwatch, true);
    studio_add_test("stopwatch/waiting", test_stopwatch, false);
    return g_test_run();
}

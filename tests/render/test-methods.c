/* Each method against brute force, and against itself after edits. */
#include "render/lod/full-grid.h"
#include "render/studio.h"
#include "support/ground.h"
#include "support/scratch.h"

#include <math.h>

#define PIXEL_ERROR 2

/* Whether all pixels within the error of one are background, or all are not. */
static bool is_uniform_around(const uint8_t *pixels, int x, int y)
{
    bool background = studio_is_background(pixels + 3 * (y * STUDIO_WIDTH + x));
    for (int row = MAX(y - PIXEL_ERROR, 0); row <= MIN(y + PIXEL_ERROR, STUDIO_HEIGHT - 1); row++)
        for (int column = MAX(x - PIXEL_ERROR, 0); column <= MIN(x + PIXEL_ERROR, STUDIO_WIDTH - 1); column++)
            if (studio_is_background(pixels + 3 * (row * STUDIO_WIDTH + column)) != background)
                return false;
    return true;
}

static void assert_like(const uint8_t *pixels, const uint8_t *truth)
{
    int ground = 0;
    for (int i = 0; i < STUDIO_PIXELS; i++) {
        ground += !studio_is_background(truth + 3 * i);
        if (studio_is_background(pixels + 3 * i) != studio_is_background(truth + 3 * i))
            g_assert_false(is_uniform_around(truth, i % STUDIO_WIDTH, i / STUDIO_WIDTH));
    }
    g_assert_cmpint(ground, >, STUDIO_PIXELS / 5);
    g_assert_cmpfloat(studio_mean_difference(pixels, truth), <, 4.0);
}

static Studio open_with(MrnLod lod, MrnTerrain *terrain)
{
    Studio studio = studio_open(terrain);
    studio.scene->settings.lod = lod;
    studio.scene->settings.shading = MRN_SHADING_CLAY;
    studio.scene->settings.pixel_error = PIXEL_ERROR;
    return studio;
}

static void compare_views(Studio *studio, Studio *brute)
{
    const MrnCamera cameras[] = {
        brute->scene->camera,
        mrn_camera_look_at((double[]){20, 280, 62}, (double[]){200, 60, 5}),
        mrn_camera_look_at((double[]){340, -30, 50}, (double[]){150, 150, 15}),
        {MRN_CAMERA_TOP, {150, 150, 0}, 30.0, 0.0, 380.0},
    };
    for (int i = G_N_ELEMENTS(cameras) - 1; i >= 0; i--) {
        studio->scene->camera = brute->scene->camera = cameras[i];
        g_autofree uint8_t *pixels = studio_shoot(studio), *truth = studio_shoot(brute);
        assert_like(pixels, truth);
    }
}

static void test_like_brute_force(int lod)
{
    g_auto(Studio) studio = open_with(lod, studio_make_terrain());
    g_auto(Studio) brute = open_with(MRN_LOD_BRUTE, studio_make_terrain());
    compare_views(&studio, &brute);
    int64_t all = mrn_renderer_get_statistics(brute.renderer).triangles;
    g_assert_cmpint(all, ==, 2 * 299 * 210);
    if (lod > MRN_LOD_STRIPS)
        g_assert_cmpint(mrn_renderer_get_statistics(studio.renderer).triangles, <, all / 2);
    for (int i = 0; i < 2; i++) {
        studio_raise(i ? &studio : &brute, 170, 90, 30, 45.0f);
        studio_raise(i ? &studio : &brute, 295, 205, 20, -12.0f);
    }
    compare_views(&studio, &brute);
}

/* Shadows and the choice of pages wait for the end of a stroke, so until then the truth is a whole redraw
 * by the same renderer. */
static void test_strokes_redraw_what_changes(int lod)
{
    g_auto(Studio) studio = open_with(lod, studio_make_terrain());
    g_autoptr(GRand) random = g_rand_new_with_seed(lod);
    studio.scene->settings.pixel_error = 6.0;
    studio_draw(&studio);
    mrn_scene_hold(studio.scene, true);
    size_t redrawn = 0;
    const int steps = lod <= MRN_LOD_STRIPS ? 6 : 30;
    for (int step = 0; step < steps; step++) {
        int x = g_rand_int_range(random, 0, 300), y = step % 3 ? g_rand_int_range(random, 0, 211) : 210;
        studio_raise(&studio, x, y, g_rand_int_range(random, 0, 14),
                     (float)g_rand_double_range(random, -8, 20));
        g_autofree uint8_t *local = studio_shoot(&studio);
        redrawn += mrn_rect_area(mrn_renderer_get_statistics(studio.renderer).redrawn);
        mrn_renderer_invalidate(studio.renderer);
        g_autofree uint8_t *whole = studio_shoot(&studio);
        g_assert_cmpint(studio_count_differences(local, whole), ==, 0);
    }
    g_assert_cmpuint(redrawn, <, (size_t)steps * STUDIO_PIXELS / 3);

    mrn_scene_hold(studio.scene, false);
    studio_draw(&studio);
    /* Of the meshes that meet the error, which one ROAM has depends on what came before. */
    if (lod != MRN_LOD_ROAM)
        studio_assert_as_afresh(&studio);
    g_assert_true(mrn_rect_is_empty(studio_draw(&studio).redrawn));
}

static void test_moving_equals_starting_there(int lod)
{
    g_auto(Studio) studio = open_with(lod, studio_make_terrain());
    studio.scene->settings.pixel_error = 8.0;
    for (int step = 0; step < 6; step++) {
        studio_look(&studio, 20 + 45 * step, 260 - 30 * step, 60, (double[]){150, 60, 10});
        studio_draw(&studio);
    }
    studio_assert_as_afresh(&studio);

    int64_t toward = mrn_renderer_get_statistics(studio.renderer).triangles;
    studio_look(&studio, 320, 110, 60, (double[]){600, 110, 60});
    g_assert_cmpint(studio_draw(&studio).triangles, <, toward / 10);
}

static void test_smallest_terrains(int lod)
{
    const int sizes[][2] = {{2, 2}, {3, 2}, {2, 70}, {18, 17}};
    g_auto(Studio) studio = open_with(lod, mrn_terrain_new(2, 2));
    for (size_t i = 0; i < G_N_ELEMENTS(sizes); i++) {
        mrn_terrain_free(studio.terrain);
        studio.terrain = ground_plane(sizes[i][0], sizes[i][1], 5.0f, 0.1f, 0.0f);
        studio_sync(&studio);
        studio.scene->camera.kind = MRN_CAMERA_TOP;
        mrn_camera_frame(&studio.scene->camera, studio.scene->ground, 1.6);
        g_autofree uint8_t *pixels = studio_shoot(&studio);
        g_assert_false(studio_is_background(pixels + 3 * (STUDIO_PIXELS / 2 + STUDIO_WIDTH / 2)));
        g_assert_true(studio_is_background(pixels));
    }
}

static uint64_t upload_stroke(MrnLod lod, int side)
{
    g_auto(Studio) studio = open_with(lod, mrn_terrain_new(side, side));
    studio_look(&studio, 100, 150, 70, (double[]){100, 100, 0});
    studio_draw(&studio);
    mrn_scene_hold(studio.scene, true);
    uint64_t bytes = 0;
    for (int step = 0; step < 4; step++) {
        studio_raise(&studio, 90 + 5 * step, 100, 12, 0.5f);
        bytes += studio_draw(&studio).uploaded;
    }
    return bytes;
}

static void test_uploads_ignore_size(int lod)
{
    uint64_t small = upload_stroke(lod, 257), large = upload_stroke(lod, lod <= MRN_LOD_STRIPS ? 513 : 2049);
    g_assert_cmpuint(small, >, 4 * 25 * 25 * sizeof(float));
    g_assert_cmpuint(large, ==, small);
}

static void test_vertex_buffer_equals_heights(int unused)
{
    g_auto(Studio) studio = studio_open(studio_make_terrain());
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    MrnGl gl;
    g_assert_true(mrn_gl_init(&gl, NULL));
    MrnFullGrid *grid = mrn_full_grid_create(&gl, studio.terrain, NULL);
    for (int step = 0; step < 40; step++) {
        studio.scene->pending = (MrnChange){0};
        studio_raise(&studio, g_rand_int_range(random, 0, 300), g_rand_int_range(random, 0, 211),
                     step == 20 ? 400 : g_rand_int_range(random, 0, 30), 3.0f);
        MrnRect rect = studio.scene->pending.rect;
        uint64_t before = gl.uploaded;
        mrn_full_grid_update(
            grid, &(MrnLodFrame){&gl, studio.scene->ground, studio.terrain, .moved = true, .edited = rect});
        g_assert_cmpuint(gl.uploaded - before, ==, mrn_rect_area(rect) * sizeof(float));
    }
    g_autofree float *heights = ground_dup_heights(studio.terrain);
    const void *stored =
        glMapBufferRange(GL_ARRAY_BUFFER, 0, (GLsizeiptr)grid->heights.bytes, GL_MAP_READ_BIT);
    g_assert_cmpmem(stored, grid->heights.bytes, heights, sizeof(float) * 300 * 211);
    glUnmapBuffer(GL_ARRAY_BUFFER);
    mrn_full_grid_destroy(grid);
    g_assert_cmpuint(gl.held, ==, 0);
    mrn_gl_clear(&gl);
}

static void test_full_grids_decline(int lod)
{
    g_auto(Studio) studio = open_with(lod, mrn_terrain_new(4098, 4097));
    g_autoptr(GError) error = NULL;
    g_assert_false(mrn_renderer_draw(studio.renderer, studio.scene, (MrnFrameRequest){8, 8}, &error));
    g_assert_error(error, MRN_ERROR, MRN_ERROR_LIMIT);
    assert_error_says(error, "4097 × 4097");
    studio.scene->settings.lod = MRN_LOD_QUADTREE;
    g_assert_cmpint(studio_draw(&studio).triangles, >, 0);
}

static void test_roam_keeps_its_budget(int unused)
{
    g_auto(Studio) studio = open_with(MRN_LOD_ROAM, studio_make_terrain());
    studio.scene->settings.pixel_error = 0.2;
    g_assert_cmpint(studio_draw(&studio).triangles, >, 20000);
    g_autofree uint8_t *truth = studio_shoot(&studio);
    studio.scene->settings.triangle_budget = 6000;
    for (int turn = 3; turn >= 0; turn--) {
        studio.scene->camera.heading = 40.0 * turn;
        int64_t triangles = studio_draw(&studio).triangles;
        g_assert_cmpint(triangles, <=, 6000);
        g_assert_cmpint(triangles, >, 4500);
    }
    g_autofree uint8_t *pixels = studio_shoot(&studio);
    assert_like(pixels, truth);
}

/* A split without a morph would move the picture by a good part of the error in one step. */
static void test_quadtree_morphs(int unused)
{
    double worst[2] = {0};
    for (int i = 0; i < 2; i++) {
        g_auto(Studio) studio = open_with(i ? MRN_LOD_QUADTREE : MRN_LOD_PATCHES, ground_rough(33, 33, 2));
        g_autofree uint8_t *last = NULL;
        for (int step = 0; step < 80; step++) {
            studio.scene->settings.pixel_error = 30.0 * pow(0.96, step);
            uint8_t *pixels = studio_shoot(&studio);
            worst[i] = last ? fmax(worst[i], studio_mean_difference(last, pixels)) : 0.0;
            g_free(last);
            last = pixels;
        }
    }
    g_assert_cmpfloat(worst[1], >, 0.0);
    g_assert_cmpfloat(worst[1], <, worst[0] / 2.0);
}

static void add_for(const char *name, void (*test)(int lod), MrnLod first, MrnLod last)
{
    for (MrnLod lod = first; lod <= last; lod++) {
        g_autofree char *path = g_strdup_printf("%s/%s", mrn_lod_names[lod], name);
        studio_add_test(path, test, lod);
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    add_for("like-brute-force", test_like_brute_force, MRN_LOD_STRIPS, MRN_LOD_ROAM);
    add_for("strokes", test_strokes_redraw_what_changes, MRN_LOD_BRUTE, MRN_LOD_ROAM);
    add_for("moving", test_moving_equals_starting_there, MRN_LOD_PATCHES, MRN_LOD_ROAM);
    add_for("smallest", test_smallest_terrains, MRN_LOD_BRUTE, MRN_LOD_ROAM);
    add_for("uploads", test_uploads_ignore_size, MRN_LOD_BRUTE, MRN_LOD_BRUTE);
    add_for("uploads", test_uploads_ignore_size, MRN_LOD_QUADTREE, MRN_LOD_QUADTREE);
    add_for("vertex-buffer", test_vertex_buffer_equals_heights, MRN_LOD_BRUTE, MRN_LOD_BRUTE);
    add_for("declines", test_full_grids_decline, MRN_LOD_BRUTE, MRN_LOD_BRUTE);
    add_for("budget", test_roam_keeps_its_budget, MRN_LOD_ROAM, MRN_LOD_ROAM);
    add_for("morphs", test_quadtree_morphs, MRN_LOD_QUADTREE, MRN_LOD_QUADTREE);
    return g_test_run();
}

/* What the picture shows of a terrain and of the settings. */
#include "render/studio.h"
#include "support/ground.h"
#include "support/scratch.h"

#include <math.h>

static Studio open_from_above(MrnTerrain *terrain)
{
    Studio studio = studio_open(terrain);
    studio.scene->camera.kind = MRN_CAMERA_TOP;
    mrn_camera_frame(&studio.scene->camera, studio.scene->ground, (double)STUDIO_WIDTH / STUDIO_HEIGHT);
    return studio;
}

static int brightness(const uint8_t *pixel)
{
    return pixel[0] + pixel[1] + pixel[2];
}

static bool is_mostly(const uint8_t *pixel, int channel)
{
    return pixel[channel] > 2 * pixel[(channel + 1) % 3] && pixel[channel] > 2 * pixel[(channel + 2) % 3];
}

static void test_sixteen_materials(int unused)
{
    g_auto(Studio) studio = open_from_above(mrn_terrain_new(161, 101));
    MrnTerrain *terrain = studio.terrain;
    studio_draw(&studio);
    for (int index = terrain->n_materials; index < MRN_MAX_MATERIALS; index++)
        mrn_terrain_add_material(terrain, "", MRN_PATTERN_SNOW)->tint = 0xff0000u >> 8 * (index % 3);
    studio_sync(&studio);
    for (int i = 4; i < MRN_MAX_MATERIALS; i++) {
        studio_draw(&studio);
        studio_fill(&studio, terrain->materials[i].painted, (MrnRect){10 * i, 20, 10 * i + 10, 50}, 255,
                    MRN_CHANGE_WEIGHTS);
    }
    g_autofree uint8_t *pixels = studio_shoot(&studio);
    g_assert_cmpuint(mrn_rect_area(mrn_renderer_get_statistics(studio.renderer).redrawn), <,
                     STUDIO_PIXELS / 10);
    for (int i = 4; i < MRN_MAX_MATERIALS; i++)
        g_assert_true(is_mostly(studio_find_pixel(&studio, pixels, 10 * i + 5, 35), i % 3));
    studio_assert_as_afresh(&studio);
}

/* Red in the first half of each row, and blue in the second. */
static GBytes *make_stripes(void)
{
    size_t count = (size_t)MRN_TEXTURE_SIZE * MRN_TEXTURE_SIZE;
    uint8_t *texels = g_malloc0(4 * count);
    for (size_t i = 0; i < count; i++) {
        texels[4 * i + (i % MRN_TEXTURE_SIZE < MRN_TEXTURE_SIZE / 2 ? 0 : 2)] = 200;
        texels[4 * i + 3] = 128;
    }
    return g_bytes_new_take(texels, 4 * count);
}

static void test_own_texture_and_tile_size(int unused)
{
    g_auto(Studio) studio = open_from_above(mrn_terrain_new(161, 101));
    studio_draw(&studio);
    studio.terrain->materials[0].texture = make_stripes();
    for (int size = 200; size <= 300; size += 100) {
        studio.terrain->materials[0].tile_size = size;
        studio_sync(&studio);
        g_autofree uint8_t *pixels = studio_shoot(&studio);
        const uint8_t *before = studio_find_pixel(&studio, pixels, size / 2 - 6, 50);
        const uint8_t *after = studio_find_pixel(&studio, pixels, size / 2 + 6, 50);
        g_assert_cmpint(before[0] - after[0], >, 80);
        g_assert_cmpint(after[2] - before[2], >, 60);
    }
}

static void test_rules_follow_strokes(int unused)
{
    g_auto(Studio) studio = open_from_above(mrn_terrain_new(161, 101));
    studio.terrain->materials[3].has_rule = true;
    studio.terrain->materials[3].rule.bands[MRN_MEASURE_ELEVATION] = (MrnBand){true, 1.0f, 100.0f};
    studio_sync(&studio);
    g_autofree uint8_t *green = studio_shoot(&studio);
    studio_raise(&studio, 60, 40, 30, 2.0f);
    g_autofree uint8_t *white = studio_shoot(&studio);
    g_assert_cmpint(studio_find_pixel(&studio, green, 60, 40)[2], <, 100);
    g_assert_cmpint(studio_find_pixel(&studio, white, 60, 40)[2], >, 180);
    studio_assert_as_afresh(&studio);
}

/* Close by, a stroke passes over the coarse pages under the fine ones. */
static void test_coarse_pages_catch_up(int unused)
{
    g_auto(Studio) studio = open_from_above(mrn_terrain_new(1025, 700));
    MrnCamera far = studio.scene->camera;
    studio_draw(&studio);
    studio.scene->camera.distance = 150.0;
    studio_draw(&studio);
    studio_fill(&studio, studio.terrain->materials[3].painted, (MrnRect){490, 330, 530, 370}, 255,
                MRN_CHANGE_WEIGHTS);
    studio_draw(&studio);
    studio.scene->camera = far;
    g_autofree uint8_t *pixels = studio_shoot(&studio);
    g_assert_cmpint(studio_find_pixel(&studio, pixels, 510, 350)[2], >, 180);
}

static void paint_color(MrnGrid *grid, MrnRect rect, int channel)
{
    g_autofree uint8_t *pixels = g_malloc0(4 * mrn_rect_area(rect));
    for (size_t i = 0; i < mrn_rect_area(rect); i++)
        pixels[4 * i + channel] = pixels[4 * i + 3] = 255;
    mrn_grid_write(grid, rect, pixels);
}

/* The map is wider than any texture, and has 256 pixels to a cell. */
static void test_color_map_is_paged(int unused)
{
    g_auto(Studio) studio = open_from_above(mrn_terrain_new(129, 3));
    MrnTerrain *terrain = studio.terrain;
    terrain->color = mrn_grid_new(32768, 512, MRN_CELL_RGBA);
    terrain->color_balance = 1.0f;
    paint_color(terrain->color, (MrnRect){25000, 0, 26000, 512}, 0);
    studio_sync(&studio);
    g_autofree uint8_t *far = studio_shoot(&studio);
    g_assert_true(is_mostly(studio_find_pixel(&studio, far, 100, 1), 0));
    g_assert_false(is_mostly(studio_find_pixel(&studio, far, 50, 1), 0));

    studio.scene->camera = (MrnCamera){MRN_CAMERA_TOP, {100.0, 1.0, 0.0}, .distance = 0.4};
    studio_draw(&studio);
    paint_color(terrain->color, (MrnRect){25598, 254, 25602, 258}, 2);
    studio_sync(&studio);
    g_autofree uint8_t *near = studio_shoot(&studio);
    g_assert_true(is_mostly(studio_find_pixel(&studio, near, 100, 1), 2));
    g_assert_true(is_mostly(studio_find_pixel(&studio, near, 100, 1) + 3 * 8, 0));
    g_assert_cmpuint(mrn_renderer_get_statistics(studio.renderer).held, <, 48 << 20);

    terrain->color_balance = 0.0f;
    studio_sync(&studio);
    g_autofree uint8_t *none = studio_shoot(&studio);
    g_assert_cmpint(studio_find_pixel(&studio, none, 100, 1)[1], >,
                    studio_find_pixel(&studio, none, 100, 1)[2]);
}

static void test_holes_selection_and_masks(int unused)
{
    g_auto(Studio) studio = open_from_above(ground_plane(161, 101, 0.0f, 0.1f, 0.0f));
    MrnTerrain *terrain = studio.terrain;
    g_autofree uint8_t *plain = studio_shoot(&studio);
    studio_fill(&studio, terrain->planes[MRN_PLANE_HOLES], (MrnRect){20, 20, 30, 30}, 128, MRN_CHANGE_HOLES);
    studio_draw(&studio);
    studio_fill(&studio, terrain->planes[MRN_PLANE_HOLES], (MrnRect){20, 60, 30, 70}, 127, MRN_CHANGE_HOLES);
    studio_fill(&studio, terrain->planes[MRN_PLANE_SELECTION], (MrnRect){60, 20, 70, 30}, 255,
                MRN_CHANGE_MASKS);
    g_autofree uint8_t *marked = studio_shoot(&studio);
    g_assert_true(studio_is_background(studio_find_pixel(&studio, marked, 25, 25)));
    g_assert_false(studio_is_background(studio_find_pixel(&studio, marked, 25, 65)));
    g_assert_cmpint(studio_find_pixel(&studio, marked, 65, 25)[0], >,
                    studio_find_pixel(&studio, plain, 65, 25)[0] + 50);
    studio_assert_as_afresh(&studio);

    studio.scene->settings.tint.bands[MRN_MEASURE_ELEVATION] = (MrnBand){true, 12.0f, 20.0f};
    g_autofree uint8_t *masked = studio_shoot(&studio);
    g_assert_cmpmem(studio_find_pixel(&studio, masked, 65, 25), 3, studio_find_pixel(&studio, plain, 65, 25),
                    3);
    g_assert_cmpint(studio_find_pixel(&studio, masked, 140, 25)[0], >,
                    studio_find_pixel(&studio, plain, 140, 25)[0] + 50);
}

static int count_ground_pixels(Studio *studio)
{
    g_autofree uint8_t *pixels = studio_shoot(studio);
    int count = 0;
    for (size_t i = 0; i < (size_t)STUDIO_PIXELS; i++)
        count += !studio_is_background(pixels + 3 * i);
    return count;
}

static void test_holes_take_their_walls_along(int unused)
{
    g_auto(Studio) studio = studio_open(ground_plane(161, 101, 0.0f, 0.1f, 0.0f));
    studio_look(&studio, 240, 220, 90, (const double[]){80, 50, 0});
    g_assert_cmpint(count_ground_pixels(&studio), >, 1000);
    MrnGrid *holes = studio.terrain->planes[MRN_PLANE_HOLES];
    studio_fill(&studio, holes, (MrnRect){20, 20, 30, 30}, 255, MRN_CHANGE_HOLES);
    studio_draw(&studio);
    studio_fill(&studio, holes, (MrnRect){60, 95, 90, 101}, 255, MRN_CHANGE_HOLES);
    studio_assert_as_afresh(&studio);
    studio_fill(&studio, holes, (MrnRect){0, 0, 161, 101}, 255, MRN_CHANGE_HOLES);
    g_assert_cmpint(count_ground_pixels(&studio), ==, 0);
}

/* A cone 20 m high under a sun at 20 degrees casts a shadow 55 m long. */
static void test_shadows_fall_away_from_the_sun(int unused)
{
    g_auto(Studio) studio = open_from_above(mrn_terrain_new(161, 161));
    MrnViewSettings *settings = &studio.scene->settings;
    settings->shading = MRN_SHADING_CLAY;
    settings->sun_altitude = 20.0;
    studio_raise(&studio, 80, 80, 16, 20.0f);
    for (int azimuth = 0; azimuth < 360; azimuth += 50) {
        settings->sun_azimuth = azimuth;
        g_autofree uint8_t *pixels = studio_shoot(&studio);
        int seen[3];
        const double away[3] = {-32.0, 32.0, 68.0};
        for (int i = 0; i < 3; i++)
            seen[i] = brightness(studio_find_pixel(&studio, pixels,
                                                   (int)lround(80 - away[i] * sin(mrn_radians(azimuth))),
                                                   (int)lround(80 + away[i] * cos(mrn_radians(azimuth)))));
        g_assert_cmpint(seen[1], <, seen[0] * 4 / 5);
        g_assert_cmpint(abs(seen[2] - seen[0]), <, 20);
    }
    settings->sun_azimuth = 270.0;
    settings->shadows = false;
    g_autofree uint8_t *lit = studio_shoot(&studio);
    g_assert_cmpint(brightness(studio_find_pixel(&studio, lit, 112, 80)), ==,
                    brightness(studio_find_pixel(&studio, lit, 48, 80)));
}

static int count_runs(const uint8_t *plain, const uint8_t *ruled)
{
    int runs = 0;
    bool inside = false;
    for (int i = 3 * STUDIO_WIDTH * 70; i < 3 * STUDIO_WIDTH * 71; i += 3) {
        bool differs = abs(brightness(plain + i) - brightness(ruled + i)) > 12;
        runs += differs && !inside;
        inside = differs;
    }
    return runs;
}

static void test_water_and_lines(int unused)
{
    g_auto(Studio) studio = open_from_above(ground_plane(161, 101, 1.0f, 0.1f, 0.0f));
    MrnViewSettings *settings = &studio.scene->settings;
    settings->shading = MRN_SHADING_CLAY;
    g_autofree uint8_t *plain = studio_shoot(&studio);
    settings->contour_interval = 2.0;
    g_autofree uint8_t *contours = studio_shoot(&studio);
    g_assert_cmpint(count_runs(plain, contours), ==, 8);
    settings->contour_interval = 0.0;
    settings->grid_interval = 35.0;
    g_autofree uint8_t *grid = studio_shoot(&studio);
    /* At 35, 70, 105 and 140 m; that on the western edge is half outside. */
    g_assert_cmpint(count_runs(plain, grid), >=, 4);
    g_assert_cmpint(count_runs(plain, grid), <=, 5);

    settings->grid_interval = 0.0;
    settings->water = true;
    settings->water_level = 9.0;
    g_autofree uint8_t *flooded = studio_shoot(&studio);
    const uint8_t *deep = studio_find_pixel(&studio, flooded, 20, 50);
    g_assert_cmpint(deep[2], >, deep[0] + 20);
    g_assert_cmpmem(studio_find_pixel(&studio, flooded, 83, 50), 3, studio_find_pixel(&studio, plain, 83, 50),
                    3);
    g_assert_true(studio_is_background(flooded));
}

/* The hollow is far smaller than a triangle may be wrong. */
static void test_shores_ignore_the_triangles(int unused)
{
    g_auto(Studio) studio = open_from_above(ground_plane(161, 101, 1.0f, 0.0f, 0.0f));
    MrnViewSettings *settings = &studio.scene->settings;
    settings->pixel_error = MRN_MAX_PIXEL_ERROR;
    settings->shading = MRN_SHADING_CLAY;
    settings->water = true;
    studio_draw(&studio);
    studio_raise(&studio, 72, 56, 7, -3.0f);
    g_autofree uint8_t *pixels = studio_shoot(&studio);
    const uint8_t *pond = studio_find_pixel(&studio, pixels, 72, 56),
                  *bank = studio_find_pixel(&studio, pixels, 79, 56);
    g_assert_cmpint(pond[2], >, pond[0] + 20);
    g_assert_cmpint(bank[2], <, bank[0]);
}

static void test_shadings_differ(int unused)
{
    g_auto(Studio) studio = studio_open(ground_rough(17, 17, 1));
    studio.scene->settings.plain = false;
    uint8_t *pixels[MRN_N_SHADINGS];
    for (int shading = 0; shading < MRN_N_SHADINGS; shading++) {
        studio.scene->settings.shading = shading;
        pixels[shading] = studio_shoot(&studio);
        for (int other = 0; other < shading; other++)
            g_assert_cmpfloat(studio_mean_difference(pixels[shading], pixels[other]), >, 2.0);
    }
    for (int shading = 0; shading < MRN_N_SHADINGS; shading++)
        g_free(pixels[shading]);
}

static uint8_t *shoot_smooth(Studio *studio)
{
    studio_draw(studio);
    while (mrn_renderer_is_rough(studio->renderer))
        g_assert_true(mrn_renderer_refine(studio->renderer, studio->scene, NULL));
    return mrn_renderer_dup_pixels(studio->renderer);
}

static void test_edges_are_smoothed_at_rest(int unused)
{
    g_auto(Studio) studio = studio_open(studio_make_terrain());
    g_autofree uint8_t *rough = studio_shoot(&studio), *smooth = shoot_smooth(&studio);
    int blended = 0;
    for (int i = 0; i < 3 * STUDIO_PIXELS; i += 3)
        blended += studio_is_background(rough + i) && !studio_is_background(smooth + i);
    g_assert_cmpint(blended, >, 50);
    g_assert_cmpint(blended, <, 600);

    /* An edit in the middle of smoothing, and then a draft frame, leave no trace of their own. */
    studio_raise(&studio, 100, 100, 9, 2.0f);
    studio_draw(&studio);
    g_assert_true(mrn_renderer_refine(studio.renderer, studio.scene, NULL));
    studio_raise(&studio, 200, 150, 9, 2.0f);
    g_autofree uint8_t *local = shoot_smooth(&studio);
    MrnFrameRequest draft = {STUDIO_WIDTH, STUDIO_HEIGHT, 0.5};
    g_assert_true(mrn_renderer_draw(studio.renderer, studio.scene, draft, NULL));
    g_assert_cmpuint(mrn_rect_area(mrn_renderer_get_statistics(studio.renderer).redrawn), ==,
                     STUDIO_PIXELS / 4);
    g_autofree uint8_t *whole = shoot_smooth(&studio);
    g_assert_cmpint(studio_count_differences(local, whole), ==, 0);
}

static void test_marks_lie_on_the_ground(int unused)
{
    g_auto(Studio) studio = studio_open(ground_plane(161, 101, 0.0f, 0.1f, -0.1f));
    g_autofree uint8_t *plain = studio_shoot(&studio);
    GLuint framebuffer = 0, target = 0;
    glGenRenderbuffers(1, &target);
    glBindRenderbuffer(GL_RENDERBUFFER, target);
    glRenderbufferStorage(GL_RENDERBUFFER, GL_RGBA8, STUDIO_WIDTH, STUDIO_HEIGHT);
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, target);

    /* The image's north half, turned a quarter clockwise, is on the east. */
    g_autoptr(GBytes) image = g_bytes_new((uint8_t[]){255, 255, 0, 0}, 4);
    MrnBrushCursor cursor = {50.0, 60.0, 30.0, 0.0, 0x0000ff, image, 2, 90.0};
    MrnGuide guide = {(double[]){110.0, 20.0, 140.0, 80.0}, 2, 0xff0000, true, true};
    g_assert_true(mrn_renderer_present(studio.renderer, studio.scene, framebuffer,
                                       &(MrnMarks){&cursor, &guide, 1, 1.5}, NULL));
    g_autofree uint8_t *pixels = mrn_gl_dup_pixels(framebuffer, STUDIO_WIDTH, STUDIO_HEIGHT);
    g_assert_true(is_mostly(studio_find_pixel(&studio, pixels, 20, 60), 2));
    g_assert_cmpint(studio_find_pixel(&studio, pixels, 68, 60)[2], >, 130);
    g_assert_cmpmem(studio_find_pixel(&studio, pixels, 32, 60), 3, studio_find_pixel(&studio, plain, 32, 60),
                    3);
    g_assert_true(is_mostly(studio_find_pixel(&studio, pixels, 125, 50), 0));
    g_assert_true(is_mostly(studio_find_pixel(&studio, pixels, 142, 80), 0));
    g_autofree uint8_t *kept = studio_shoot(&studio);
    g_assert_cmpint(studio_count_differences(kept, plain), ==, 0);
    glDeleteFramebuffers(1, &framebuffer);
    glDeleteRenderbuffers(1, &target);
}

static void test_failing_shader(void)
{
    if (!g_test_subprocess()) {
        g_autofree char *folder = g_get_current_dir();
        g_autofree char *overlay =
            g_strdup_printf("/org/moraine/Moraine/shaders/sky.frag=%s/broken.frag", folder);
        g_assert_true(g_file_set_contents("broken.frag", "void main() { nonsense; }", -1, NULL));
        g_setenv("G_RESOURCE_OVERLAYS", overlay, TRUE);
        g_test_trap_subprocess(NULL, 0, G_TEST_SUBPROCESS_DEFAULT);
        g_unsetenv("G_RESOURCE_OVERLAYS");
        g_test_trap_assert_passed();
        return;
    }
    g_autoptr(MrnOffscreen) context = mrn_offscreen_new(MRN_API_ANY, NULL);
    g_auto(Studio) studio = studio_open(mrn_terrain_new(9, 9));
    g_autoptr(GError) error = NULL;
    g_assert_false(mrn_renderer_draw(studio.renderer, studio.scene, (MrnFrameRequest){8, 8}, &error));
    g_assert_null(strchr(error->message, '\n'));
    assert_error_says(error, "sky.frag");
}

int main(int argc, char **argv)
{
    scratch_init(&argc, &argv);
    g_test_add_func("/failing-shader", test_failing_shader);
    studio_add_test("holes-and-walls", test_holes_take_their_walls_along, 0);
    studio_add_test("sixteen-materials", test_sixteen_materials, 0);
    studio_add_test("own-texture", test_own_texture_and_tile_size, 0);
    studio_add_test("rules", test_rules_follow_strokes, 0);
    studio_add_test("coarse-pages", test_coarse_pages_catch_up, 0);
    studio_add_test("color-map", test_color_map_is_paged, 0);
    studio_add_test("holes-and-tints", test_holes_selection_and_masks, 0);
    studio_add_test("shadows", test_shadows_fall_away_from_the_sun, 0);
    studio_add_test("water-and-lines", test_water_and_lines, 0);
    studio_add_test("shores", test_shores_ignore_the_triangles, 0);
    studio_add_test("shadings", test_shadings_differ, 0);
    studio_add_test("smoothing", test_edges_are_smoothed_at_rest, 0);
    studio_add_test("marks", test_marks_lie_on_the_ground, 0);
    return g_test_run();
}

#include "render/studio.h"

#include "support/ground.h"

#include <math.h>
#include <string.h>

#define MOST_CASES 128

typedef struct {
    MrnApi api;
    void (*test)(int variant);
    int variant;
} Case;

static void run_case(const void *data)
{
    const Case *each = data;
    g_autoptr(GError) error = NULL;
    g_autoptr(MrnOffscreen) context = mrn_offscreen_new(each->api, &error);
    g_assert_no_error(error);
    g_assert_true(epoxy_is_desktop_gl() == (each->api == MRN_API_DESKTOP));
    each->test(each->variant);
    g_assert_cmpuint(glGetError(), ==, GL_NO_ERROR);
}

void studio_add_test(const char *name, void (*test)(int variant), int variant)
{
    /* GLib does not free the data of tests that are not run. */
    static Case cases[MOST_CASES];
    static int count;
    for (MrnApi api = MRN_API_DESKTOP; api <= MRN_API_ES; api++) {
        g_autofree char *path = g_strdup_printf("/%s/%s", api == MRN_API_ES ? "gles" : "gl", name);
        g_assert_cmpint(count, <, MOST_CASES);
        cases[count] = (Case){api, test, variant};
        g_test_add_data_func(path, &cases[count++], run_case);
    }
}

Studio studio_open(MrnTerrain *terrain)
{
    Studio studio = {terrain, mrn_scene_new(), mrn_renderer_new(NULL)};
    g_assert_nonnull(studio.renderer);
    studio.scene->settings.plain = true;
    studio.scene->settings.background = 0xff00ff;
    mrn_scene_set_terrain(studio.scene, terrain, mrn_change_everything(terrain));
    mrn_camera_frame(&studio.scene->camera, studio.scene->ground, (double)STUDIO_WIDTH / STUDIO_HEIGHT);
    return studio;
}

void studio_close(Studio *studio)
{
    mrn_renderer_free(studio->renderer);
    mrn_scene_free(studio->scene);
    mrn_terrain_free(studio->terrain);
}

MrnTerrain *studio_make_terrain(void)
{
    MrnTerrain *terrain = ground_rough(300, 211, 5);
    terrain->spacing_y = 1.4;
    return terrain;
}

void studio_look(Studio *studio, double east, double south, double up, const double target[3])
{
    studio->scene->camera = mrn_camera_look_at((double[]){east, south, up}, target);
}

MrnLens studio_get_lens(const Studio *studio)
{
    return mrn_lens_make(&studio->scene->camera, studio->terrain, STUDIO_WIDTH, STUDIO_HEIGHT);
}

void studio_raise(Studio *studio, int x, int y, int radius, float amount)
{
    MrnRect rect = mrn_rect_intersect(mrn_rect_grow((MrnRect){x, y, x + 1, y + 1}, radius),
                                      mrn_terrain_bounds(studio->terrain));
    g_autofree float *heights = g_new(float, mrn_rect_area(rect));
    mrn_grid_read(studio->terrain->heights, rect, heights);
    float *height = heights;
    for (int row = rect.y0; row < rect.y1; row++)
        for (int column = rect.x0; column < rect.x1; column++)
            *height++ +=
                amount *
                fmaxf(1.0f - hypotf((float)(column - x), (float)(row - y)) / (float)(radius + 1), 0.0f);
    mrn_grid_write(studio->terrain->heights, rect, heights);
    mrn_scene_set_terrain(studio->scene, studio->terrain,
                          mrn_change_through_rules((MrnChange){MRN_CHANGE_HEIGHTS, rect}, studio->terrain));
}

void studio_fill(Studio *studio, MrnGrid *grid, MrnRect rect, uint8_t value, MrnChangeFlags flag)
{
    g_autofree uint8_t *bytes = memset(g_malloc(mrn_rect_area(rect)), value, mrn_rect_area(rect));
    mrn_grid_write(grid, rect, bytes);
    mrn_scene_set_terrain(studio->scene, studio->terrain, (MrnChange){flag, rect});
}

void studio_sync(Studio *studio)
{
    mrn_scene_set_terrain(studio->scene, studio->terrain,
                          mrn_change_between(studio->scene->terrain, studio->terrain));
}

MrnRenderStatistics studio_draw(Studio *studio)
{
    g_autoptr(GError) error = NULL;
    mrn_renderer_draw(studio->renderer, studio->scene, (MrnFrameRequest){STUDIO_WIDTH, STUDIO_HEIGHT},
                      &error);
    g_assert_no_error(error);
    return mrn_renderer_get_statistics(studio->renderer);
}

uint8_t *studio_shoot(Studio *studio)
{
    studio_draw(studio);
    return mrn_renderer_dup_pixels(studio->renderer);
}

void studio_assert_as_afresh(Studio *studio)
{
    g_auto(Studio) fresh = studio_open(mrn_terrain_copy(studio->terrain));
    fresh.scene->camera = studio->scene->camera;
    fresh.scene->settings = studio->scene->settings;
    g_autofree uint8_t *pixels = studio_shoot(studio), *truth = studio_shoot(&fresh);
    g_assert_cmpint(studio_count_differences(pixels, truth), <, STUDIO_PIXELS / 500);
    for (int i = 0; i < 3 * STUDIO_PIXELS; i++)
        g_assert_cmpint(abs(pixels[i] - truth[i]), <=, 3);
}

const uint8_t *studio_find_pixel(const Studio *studio, const uint8_t *pixels, int x, int y)
{
    const MrnTerrain *terrain = studio->terrain;
    double point[3] = {x * terrain->spacing_x, y * terrain->spacing_y,
                       mrn_grid_get_float(terrain->heights, x, y)};
    double left = 0.0, top = 0.0;
    MrnLens lens = studio_get_lens(studio);
    g_assert_true(mrn_lens_project(&lens, point, &left, &top));
    g_assert_true(left >= 0.0 && left < STUDIO_WIDTH && top >= 0.0 && top < STUDIO_HEIGHT);
    return pixels + 3 * ((int)top * STUDIO_WIDTH + (int)left);
}

bool studio_is_background(const uint8_t *pixel)
{
    return pixel[0] == 255 && pixel[1] == 0 && pixel[2] == 255;
}

double studio_mean_difference(const uint8_t *a, const uint8_t *b)
{
    double sum = 0.0;
    for (int i = 0; i < 3 * STUDIO_PIXELS; i++)
        sum += abs(a[i] - b[i]);
    return sum / (3 * STUDIO_PIXELS);
}

int studio_count_differences(const uint8_t *a, const uint8_t *b)
{
    int count = 0;
    for (int i = 0; i < STUDIO_PIXELS; i++)
        count += memcmp(a + 3 * i, b + 3 * i, 3) != 0;
    return count;
}

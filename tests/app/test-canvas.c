/* The canvas on different machines: renderers, scales, kinds of OpenGL, and their failures. */
#include "app/rig.h"
#include "app/settings.h"
#include "app/view/display.h"
#include "render/shading/uniforms.h"
#include "support/ground.h"

#include <epoxy/egl.h>
#include <unistd.h>

static double seconds_asleep;

/* The linker puts this in place of the real one. */
double fake_seconds_asleep(void) __asm__("__wrap_mrn_display_get_seconds_asleep");
double fake_seconds_asleep(void)
{
    return seconds_asleep;
}

/* Xvfb has only software OpenGL, for which the editor chooses cairo. */
static void use_cairo(bool cairo)
{
    g_object_set_data(G_OBJECT(gdk_display_get_default()), "gsk-renderer", NULL);
    if (cairo)
        mrn_display_prepare(gdk_display_get_default());
}

/* Runs the test again in a process with that variable, and returns whether this is that process. */
static bool is_run_with(const char *name, const char *value)
{
    if (g_test_subprocess())
        return true;
    g_setenv(name, value, TRUE);
    g_test_trap_subprocess(NULL, 0, G_TEST_SUBPROCESS_DEFAULT);
    g_unsetenv(name);
    g_test_trap_assert_passed();
    return false;
}

static GtkGLArea *get_area(const Rig *rig)
{
    return desk_find(rig->canvas, GTK_TYPE_GL_AREA);
}

/* What GTK is given to show, `scale` pixels to a unit. */
static cairo_surface_t *shoot_widget(const Rig *rig, int scale)
{
    GtkWidget *canvas = GTK_WIDGET(rig->canvas);
    int width = gtk_widget_get_width(canvas), height = gtk_widget_get_height(canvas);
    g_autoptr(GdkPaintable) paintable = gtk_widget_paintable_new(canvas);
    GtkSnapshot *snapshot = gtk_snapshot_new();
    gdk_paintable_snapshot(paintable, snapshot, width, height);
    g_autoptr(GskRenderNode) node = gtk_snapshot_free_to_node(snapshot);
    cairo_surface_t *surface = cairo_image_surface_create(CAIRO_FORMAT_ARGB32, width * scale, height * scale);
    cairo_t *cairo = cairo_create(surface);
    cairo_scale(cairo, scale, scale);
    gsk_render_node_draw(node, cairo);
    cairo_destroy(cairo);
    cairo_surface_flush(surface);
    return surface;
}

static void assert_shows_its_picture(const Rig *rig)
{
    g_autoptr(GBytes) picture = take_picture(rig);
    await_frame(rig);
    int scale = gtk_widget_get_scale_factor(rig->window);
    cairo_surface_t *surface = shoot_widget(rig, scale);
    const uint32_t *shown = (const uint32_t *)cairo_image_surface_get_data(surface);
    const uint8_t *rgb = g_bytes_get_data(picture, NULL);
    for (int i = 0; i < WIDTH * HEIGHT * scale * scale; i++, rgb += 3)
        g_assert_cmphex(shown[i], ==, 0xff000000U | rgb[0] << 16 | rgb[1] << 8 | rgb[2]);
    cairo_surface_destroy(surface);
}

static void raise_spike(const Rig *rig)
{
    g_autoptr(MrnTerrain) edited = mrn_terrain_copy(rig->scene->terrain);
    MrnRect spot = {30, 40, 31, 41};
    mrn_grid_write(edited->heights, spot, &(float){9.0f});
    show(rig->viewport, edited, (MrnChange){MRN_CHANGE_HEIGHTS, spot});
}

/* Through tiles with cairo, and through the area's texture with OpenGL. */
static void test_window_shows_the_picture(void)
{
    for (int cairo = 1; cairo >= 0; cairo--) {
        use_cairo(cairo);
        g_auto(Rig) rig = open_rig(ground_rough(65, 65, 1));
        if (!g_getenv("GSK_RENDERER"))
            g_assert_true(GSK_IS_CAIRO_RENDERER(gtk_native_get_renderer(GTK_NATIVE(rig.window))) == cairo);
        assert_shows_its_picture(&rig);
        raise_spike(&rig);
        assert_shows_its_picture(&rig);
    }
}

static void test_scale_2(void)
{
    if (!is_run_with("GDK_SCALE", "2"))
        return;
    test_window_shows_the_picture();
    g_auto(Rig) rig = open_rig(ground_rough(65, 65, 1));
    g_assert_cmpint(gtk_widget_get_scale_factor(rig.window), ==, 2);
    g_assert_cmpint(mrn_rect_width(status_of(&rig).last.redrawn), ==, 2 * WIDTH);
}

/* From 4.14 on, GTK prefers OpenGL ES by itself. */
static void test_opengl_es(void)
{
    if (!is_run_with("GDK_DEBUG", gtk_get_minor_version() < 14 ? "gl-gles" : ""))
        return;
    test_window_shows_the_picture();
    g_auto(Rig) rig = open_rig(ground_rough(65, 65, 1));
    g_assert_true(gdk_gl_context_get_use_es(gtk_gl_area_get_context(get_area(&rig))));
}

static void test_wider_than_a_framebuffer(void)
{
    for (int cairo = 1; cairo >= 0; cairo--) {
        const int width = MRN_MAX_PICTURE_SIDE + 1000, height = 160;
        use_cairo(cairo);
        g_auto(Rig) rig = open_sized_rig(ground_rough(65, 65, 1), width, height);
        g_assert_null(status_of(&rig).failure);
        g_assert_cmpint(gtk_widget_get_width(GTK_WIDGET(rig.canvas)), ==, width);
        g_assert_cmpint(mrn_rect_width(status_of(&rig).last.redrawn), ==, MRN_MAX_PICTURE_SIDE);
        cairo_surface_t *surface = shoot_widget(&rig, 1);
        const uint32_t *shown = (const uint32_t *)cairo_image_surface_get_data(surface);
        for (int y = 1; y < height - 1; y++)
            for (int x = 1; x < width - 1; x++)
                g_assert_cmphex(shown[y * width + x] >> 24, ==, 0xff);
        cairo_surface_destroy(surface);
    }
}

static void test_new_light_comes_by_itself(void)
{
    g_auto(Rig) rig = open_rig(ground_rough(65, 65, 1));
    gtk_adjustment_set_value(control(&rig, "azimuth"), 80.0);
    await_frame(&rig);
    cairo_surface_t *early = shoot_widget(&rig, 1);
    assert_shows_its_picture(&rig);
    cairo_surface_t *late = shoot_widget(&rig, 1);
    g_assert_cmpmem(cairo_image_surface_get_data(early), 4 * WIDTH * HEIGHT,
                    cairo_image_surface_get_data(late), 4 * WIDTH * HEIGHT);
    cairo_surface_destroy(early);
    cairo_surface_destroy(late);
}

static void test_preferred_quality(void)
{
    g_autoptr(GSettings) preferences = mrn_settings_new();
    g_auto(Rig) rig = open_rig(ground_rough(129, 129, 1));
    int64_t triangles = 0;
    for (int quality = 0; quality < MRN_N_QUALITIES; quality++) {
        g_settings_set_string(preferences, "quality", mrn_quality_names[quality]);
        await_frame(&rig);
        g_assert_cmpint(status_of(&rig).quality, ==, quality);
        g_assert_cmpint(status_of(&rig).last.triangles, >, triangles);
        triangles = status_of(&rig).last.triangles;
    }
    g_settings_reset(preferences, "quality");
    await_frame(&rig);
    g_assert_cmpint(status_of(&rig).quality, ==, MRN_QUALITY_FAST);
}

static void test_suspend(void)
{
    g_auto(Rig) rig = open_rig(ground_rough(65, 65, 1));
    desk_run_for(200);
    int64_t frames = status_of(&rig).frames;
    mrn_canvas_queue_frame(rig.canvas);
    await_frame(&rig);
    g_assert_cmpint(status_of(&rig).frames, ==, frames + 1);

    seconds_asleep += 60.0;
    g_object_notify(G_OBJECT(rig.window), "is-active");
    await_frame(&rig);
    g_assert_cmpint(status_of(&rig).frames, >=, frames + 1 + MRN_PIXEL_SAMPLES);
}

typedef struct {
    EGLDisplay display;
    EGLContext context;
    EGLenum api;
    GAsyncQueue *taken, *released;
} Theft;

static void *hold_context(void *data)
{
    Theft *theft = data;
    eglBindAPI(theft->api);
    g_assert_true(eglMakeCurrent(theft->display, EGL_NO_SURFACE, EGL_NO_SURFACE, theft->context));
    g_async_queue_push(theft->taken, theft);
    g_async_queue_pop(theft->released);
    eglReleaseThread();
    return NULL;
}

/* While another thread has it, the driver refuses the context as it does a lost one. */
static void test_context_taken_away(void)
{
    if (!is_run_with("GDK_DEBUG", "gl-egl"))
        return;
    for (int cairo = 1; cairo >= 0; cairo--) {
        use_cairo(cairo);
        g_auto(Rig) rig = open_rig(ground_rough(65, 65, 1));
        g_autoptr(GBytes) before = take_picture(&rig);
        await_frame(&rig);
        gtk_gl_area_make_current(get_area(&rig));
        g_autoptr(GAsyncQueue) taken = g_async_queue_new(), released = g_async_queue_new();
        Theft theft = {eglGetCurrentDisplay(), eglGetCurrentContext(), eglQueryAPI(), taken, released};
        g_assert_true(theft.context != EGL_NO_CONTEXT);
        gdk_gl_context_clear_current();
        GThread *thief = g_thread_new("thief", hold_context, &theft);
        g_async_queue_pop(taken);

        mrn_canvas_queue_frame(rig.canvas);
        await_frame(&rig);
        g_autoptr(GBytes) after = take_picture(&rig);
        g_assert_true(eglGetCurrentContext() != theft.context);
        g_assert_true(g_bytes_equal(before, after));
        assert_shows_its_picture(&rig);
        g_async_queue_push(released, &theft);
        g_thread_join(thief);
    }
    /* Past the search for leaks: with EGL on X11, GTK and Mesa have some of their own. */
    _exit(0);
}

/* A reset of the GPU shows as an OpenGL error in the middle of a frame. */
static void sabotage(const Rig *rig)
{
    GtkGLArea *area = GTK_GL_AREA(gtk_widget_get_last_child(GTK_WIDGET(rig->canvas)));
    gtk_gl_area_make_current(area);
    glEnable(GL_NONE);
    mrn_canvas_queue_frame(rig->canvas);
}

static void test_context_loss(void)
{
    g_auto(Rig) rig = open_rig(ground_rough(65, 65, 1));
    g_autoptr(GBytes) before = take_picture(&rig);
    for (int loss = 0; loss < 4; loss++) {
        GtkWidget *area = gtk_widget_get_last_child(GTK_WIDGET(rig.canvas));
        g_object_add_weak_pointer(G_OBJECT(area), (void **)&area);
        if (loss == 0) {
            g_object_ref(rig.viewport);
            gtk_window_set_child(GTK_WINDOW(rig.window), NULL);
            gtk_window_set_child(GTK_WINDOW(rig.window), GTK_WIDGET(rig.viewport));
            g_object_unref(rig.viewport);
        } else {
            sabotage(&rig);
        }
        await_frame(&rig);
        g_assert_true((area == NULL) == (loss > 0));
        g_clear_weak_pointer(&area);
        g_autoptr(GBytes) after = take_picture(&rig);
        g_assert_true(g_bytes_equal(before, after));
    }
}

static void assert_no_picture(void)
{
    g_auto(Rig) rig = open_rig(ground_rough(65, 65, 1));
    GtkWidget *message = gtk_widget_get_first_child(gtk_widget_get_first_child(GTK_WIDGET(rig.canvas)));
    g_assert_true(gtk_widget_get_visible(message));
    g_assert_nonnull(strstr(gtk_label_get_text(GTK_LABEL(message)), status_of(&rig).failure));
    double point[3];
    g_assert_true(mrn_viewport_pick(rig.viewport, WIDTH / 2.0, HEIGHT / 2.0, point));
    g_assert_false(mrn_canvas_save(rig.canvas, "none.png", NULL));
    desk_await(!gtk_widget_pick(GTK_WIDGET(rig.viewport), WIDTH / 2.0, HEIGHT / 2.0, GTK_PICK_DEFAULT));
    gtk_drop_down_set_selected(control(&rig, "shading"), MRN_SHADING_CLAY);
    desk_await(status_of(&rig).failure);
}

/* GTK has renamed its switch. */
static void test_no_opengl(void)
{
    bool renamed = gtk_get_minor_version() >= 16;
    if (is_run_with(renamed ? "GDK_DISABLE" : "GDK_DEBUG", renamed ? "gl" : "gl-disable"))
        assert_no_picture();
}

static void test_failing_shader(void)
{
    g_autofree char *folder = g_get_current_dir();
    g_autofree char *overlay = g_strdup_printf("/org/moraine/Moraine/shaders/ground.frag=%s/broken", folder);
    g_assert_true(g_file_set_contents("broken", "nonsense", -1, NULL));
    if (is_run_with("G_RESOURCE_OVERLAYS", overlay))
        assert_no_picture();
}

int main(int argc, char **argv)
{
    desk_init(&argc, &argv);
    g_test_add_func("/canvas/shown", test_window_shows_the_picture);
    g_test_add_func("/canvas/scale-2", test_scale_2);
    g_test_add_func("/canvas/opengl-es", test_opengl_es);
    g_test_add_func("/canvas/wider-than-a-framebuffer", test_wider_than_a_framebuffer);
    g_test_add_func("/canvas/new-light", test_new_light_comes_by_itself);
    g_test_add_func("/canvas/preferred-quality", test_preferred_quality);
    g_test_add_func("/canvas/suspend", test_suspend);
    g_test_add_func("/canvas/context-taken-away", test_context_taken_away);
    g_test_add_func("/canvas/context-loss", test_context_loss);
    g_test_add_func("/canvas/no-opengl", test_no_opengl);
    g_test_add_func("/canvas/failing-shader", test_failing_shader);
    return g_test_run();
}

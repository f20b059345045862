/* The viewport in a window of its own, driven by real pointer and key events. */
#include "app/desk.h"
#include "app/view/view-menu.h"
#include "app/view/viewport-private.h"
#include "support/ground.h"

#include <math.h>

#define WIDTH 480
#define HEIGHT 320

typedef struct {
    GtkWidget *window, *menu;
    MrnViewport *viewport;
    MrnScene *scene;
    MrnCanvas *canvas;
} Rig;

static MrnCanvasStatus status_of(const Rig *rig)
{
    return mrn_canvas_get_status(rig->canvas);
}

static void await_frame(const Rig *rig)
{
    int64_t frames = status_of(rig).frames;
    desk_await(status_of(rig).frames > frames && status_of(rig).at_rest);
}

static Rig open_rig(MrnTerrain *terrain)
{
    Rig rig = {gtk_window_new(), .viewport = g_object_new(MRN_TYPE_VIEWPORT, NULL)};
    rig.menu = g_object_ref_sink(mrn_view_menu_new(rig.viewport));
    rig.scene = mrn_viewport_get_scene(rig.viewport);
    rig.canvas = mrn_viewport_get_canvas(rig.viewport);
    gtk_window_set_decorated(GTK_WINDOW(rig.window), FALSE);
    gtk_window_set_default_size(GTK_WINDOW(rig.window), WIDTH, HEIGHT);
    gtk_window_set_child(GTK_WINDOW(rig.window), GTK_WIDGET(rig.viewport));
    mrn_viewport_set_terrain(rig.viewport, terrain, mrn_change_everything(terrain));
    mrn_terrain_free(terrain);
    gtk_window_present(GTK_WINDOW(rig.window));
    desk_await(status_of(&rig).at_rest || status_of(&rig).failure);
    return rig;
}

static void close_rig(Rig *rig)
{
    g_object_unref(rig->menu);
    gtk_window_destroy(GTK_WINDOW(rig->window));
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Rig, close_rig)

static void *control(const Rig *rig, const char *name)
{
    return desk_get_child(rig->menu, name);
}

static bool is_seen_near(const Rig *rig, const double point[3], double x, double y, double pixels)
{
    double seen_x = 0.0, seen_y = 0.0;
    return mrn_viewport_project(rig->viewport, point, &seen_x, &seen_y) &&
           hypot(seen_x - x, seen_y - y) < pixels;
}

static void test_pointer_moves_the_camera(void)
{
    g_auto(Rig) rig = open_rig(ground_rough(129, 129, 1));
    const MrnCamera *camera = &rig.scene->camera;
    double point[3], distance = camera->distance;
    g_assert_true(mrn_viewport_pick(rig.viewport, 200, 170, point));
    desk_send("mousemove 199 170 mousemove 200 170");
    desk_send("click 4 click 4");
    desk_await(camera->distance < 0.8 * distance);
    g_assert_true(is_seen_near(&rig, point, 200, 170, 1.0));

    desk_send("mousedown 3 mousemove 300 190");
    desk_await(fabs(camera->heading - 30.0) < 0.5);
    desk_send("mouseup 3 mousemove 200 170");
    g_assert_true(is_seen_near(&rig, point, 200, 170, 1.0));

    desk_send("mousedown 2 mousemove 240 180");
    desk_await(is_seen_near(&rig, point, 240, 180, 4.0));
    desk_send("mouseup 2");

    /* The overview map is 132 pixels wide, 12 from the corner. */
    desk_send("mousemove 369 275 click 1");
    desk_await(fabs(camera->target[0] - 32.0) < 2.0 && fabs(camera->target[1] - 96.0) < 2.0);

    desk_await(status_of(&rig).at_rest);
    desk_run_for(200);
    int64_t frames = status_of(&rig).frames;
    desk_run_for(400);
    g_assert_cmpint(status_of(&rig).frames, ==, frames);
}

static void test_flying_stays_above_the_ground(void)
{
    g_auto(Rig) rig = open_rig(ground_plane(401, 401, 10.0f, 0.0f, 0.0f));
    rig.scene->camera = mrn_camera_look_at((double[]){200, 300, 20}, (double[]){200, 290, 10});
    gtk_drop_down_set_selected(control(&rig, "camera"), MRN_CAMERA_FLY);
    gtk_widget_grab_focus(GTK_WIDGET(rig.viewport));
    desk_focus(rig.window);
    desk_send("keydown w");
    desk_await(mrn_camera_get_pose(&rig.scene->camera).eye[1] < 286.0);
    desk_send("keyup w key Right");
    desk_await(rig.scene->camera.heading > 1.0);
    g_assert_cmpfloat_with_epsilon(mrn_camera_get_pose(&rig.scene->camera).eye[2], 11.5, 0.01);
    desk_await(status_of(&rig).at_rest);
}

/* Xvfb has only software OpenGL. */
static void test_widgets_use_cairo_without_a_gpu(void)
{
    g_auto(Rig) rig = open_rig(mrn_terrain_new(9, 9));
    g_assert_null(status_of(&rig).failure);
    if (g_getenv("GSK_RENDERER"))
        g_test_skip("GSK_RENDERER is set");
    else
        g_assert_true(GSK_IS_CAIRO_RENDERER(gtk_native_get_renderer(GTK_NATIVE(rig.window))));
}

static GBytes *take_picture(const Rig *rig)
{
    g_autoptr(GError) error = NULL;
    mrn_canvas_save(rig->canvas, "view.png", &error);
    g_assert_no_error(error);
    g_autoptr(GdkPixbuf) picture = gdk_pixbuf_new_from_file("view.png", NULL);
    g_assert_cmpint(gdk_pixbuf_get_width(picture), ==, WIDTH);
    return gdk_pixbuf_read_pixel_bytes(picture);
}

static void assert_shows_its_picture(const Rig *rig)
{
    g_autoptr(GBytes) picture = take_picture(rig);
    await_frame(rig);
    g_autoptr(GdkPaintable) paintable = gtk_widget_paintable_new(GTK_WIDGET(rig->canvas));
    GtkSnapshot *snapshot = gtk_snapshot_new();
    gdk_paintable_snapshot(paintable, snapshot, WIDTH, HEIGHT);
    g_autoptr(GskRenderNode) node = gtk_snapshot_free_to_node(snapshot);
    cairo_surface_t *surface = cairo_image_surface_create(CAIRO_FORMAT_RGB24, WIDTH, HEIGHT);
    cairo_t *cairo = cairo_create(surface);
    gsk_render_node_draw(node, cairo);
    cairo_destroy(cairo);
    cairo_surface_flush(surface);
    const uint32_t *shown = (const uint32_t *)cairo_image_surface_get_data(surface);
    const uint8_t *rgb = g_bytes_get_data(picture, NULL);
    for (int i = 0; i < WIDTH * HEIGHT; i++, rgb += 3)
        g_assert_cmphex(shown[i] & 0xffffff, ==, rgb[0] << 16 | rgb[1] << 8 | rgb[2]);
    cairo_surface_destroy(surface);
}

/* Through tiles with cairo, and through the area's texture with GTK's own choice of renderer. */
static void test_window_shows_the_picture(void)
{
    GObject *display = G_OBJECT(gdk_display_get_default());
    void *chosen = g_object_get_data(display, "gsk-renderer");
    for (int pass = 0; pass < 2; pass++) {
        g_object_set_data(display, "gsk-renderer", pass ? chosen : NULL);
        g_auto(Rig) rig = open_rig(ground_rough(65, 65, 1));
        assert_shows_its_picture(&rig);
        g_autoptr(MrnTerrain) edited = mrn_terrain_copy(rig.scene->terrain);
        MrnRect spot = {30, 40, 31, 41};
        mrn_grid_write(edited->heights, spot, &(float){9.0f});
        mrn_viewport_set_terrain(rig.viewport, edited, (MrnChange){MRN_CHANGE_HEIGHTS, spot});
        assert_shows_its_picture(&rig);
    }
}

static void test_every_option_changes_the_picture(void)
{
    static const struct {
        const char *control, *property;
        double value;
    } steps[] = {
        {"compare", "value", 0.5},
        {"pixel_error", "value", 2},
        {"method", "selected", MRN_LOD_ROAM},
        {"budget", "value", 100},
        {"azimuth", "value", 100},
        {"altitude", "value", 10},
        {"shadows", "active", 0},
        {"weight", "active", 1},
        {"shading", "selected", MRN_SHADING_CLAY},
        {"contours", "active", 1},
        {"contour_interval", "value", 3},
        {"grid", "active", 1},
        {"grid_interval", "value", 9},
        {"water", "active", 1},
        {"water_level", "value", 12},
        {"camera", "selected", MRN_CAMERA_TOP},
    };
    g_auto(Rig) rig = open_rig(ground_rough(129, 129, 1));
    g_autoptr(MrnTerrain) saved = ground_rough(129, 129, 2);
    mrn_viewport_set_saved(rig.viewport, saved);
    g_signal_emit_by_name(rig.viewport, "options-changed");
    g_autoptr(GBytes) last = take_picture(&rig);
    for (size_t i = 0; i < G_N_ELEMENTS(steps); i++) {
        if (g_str_equal(steps[i].property, "value"))
            g_object_set(control(&rig, steps[i].control), "value", steps[i].value, NULL);
        else
            g_object_set(control(&rig, steps[i].control), steps[i].property, (int)steps[i].value, NULL);
        GBytes *picture = take_picture(&rig);
        if (g_bytes_equal(picture, last))
            g_error("%s changes nothing", steps[i].control);
        g_bytes_unref(last);
        last = picture;
    }
    for (const char *const *name = (const char *const[]){"overview", "instruments", "statistics", NULL};
         *name; name++) {
        GtkWidget *part = desk_get_child(rig.viewport, *name);
        gboolean shown = gtk_widget_get_visible(part);
        gtk_check_button_set_active(control(&rig, *name), !shown);
        g_assert_true(gtk_widget_get_visible(part) != shown);
    }

    /* A stroke is not made blind. */
    mrn_viewport_hold_ground(rig.viewport, TRUE);
    g_assert_cmpfloat(gtk_adjustment_get_value(control(&rig, "compare")), ==, 1.0);
}

static void test_a_declining_method_gives_way(void)
{
    g_auto(Rig) rig = open_rig(mrn_terrain_new(4200, 4200));
    gtk_drop_down_set_selected(control(&rig, "method"), MRN_LOD_BRUTE);
    desk_await(gtk_drop_down_get_selected(control(&rig, "method")) == mrn_view_settings_default().lod);
    GtkLabel *notice = desk_get_child(rig.viewport, "notice");
    g_assert_nonnull(strstr(gtk_label_get_text(notice), "4097"));
    g_assert_null(status_of(&rig).failure);
}

/* A lost context shows as an OpenGL error in the middle of a frame. */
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

/* Runs in a process of its own, with a variable set. */
static void test_no_picture(const void *variable)
{
    if (!g_test_subprocess()) {
        g_autofree char *folder = g_get_current_dir();
        g_autofree char *overlay =
            g_strdup_printf("/org/moraine/Moraine/shaders/ground.frag=%s/broken", folder);
        g_assert_true(g_file_set_contents("broken", "nonsense", -1, NULL));
        /* GTK has renamed its switch for OpenGL. */
        bool renamed = g_str_equal(variable, "GDK_DEBUG") && gtk_get_minor_version() >= 16;
        const char *name = renamed ? "GDK_DISABLE" : variable;
        g_setenv(name, renamed ? "gl" : g_str_equal(name, "GDK_DEBUG") ? "gl-disable" : overlay, TRUE);
        g_test_trap_subprocess(NULL, 0, G_TEST_SUBPROCESS_DEFAULT);
        g_unsetenv(name);
        g_test_trap_assert_passed();
        return;
    }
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

int main(int argc, char **argv)
{
    desk_init(&argc, &argv);
    g_test_add_func("/viewport/pointer", test_pointer_moves_the_camera);
    g_test_add_func("/viewport/flying", test_flying_stays_above_the_ground);
    g_test_add_func("/viewport/cairo", test_widgets_use_cairo_without_a_gpu);
    g_test_add_func("/viewport/shown", test_window_shows_the_picture);
    g_test_add_func("/viewport/options", test_every_option_changes_the_picture);
    g_test_add_func("/viewport/declining-method", test_a_declining_method_gives_way);
    g_test_add_func("/viewport/context-loss", test_context_loss);
    g_test_add_data_func("/viewport/no-opengl", "GDK_DEBUG", test_no_picture);
    g_test_add_data_func("/viewport/failing-shader", "G_RESOURCE_OVERLAYS", test_no_picture);
    return g_test_run();
}

/* The viewport in a window of its own, driven by real pointer and key events. */
#include "app/rig.h"
#include "support/ground.h"

#include <math.h>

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

int main(int argc, char **argv)
{
    desk_init(&argc, &argv);
    g_test_add_func("/viewport/pointer", test_pointer_moves_the_camera);
    g_test_add_func("/viewport/flying", test_flying_stays_above_the_ground);
    g_test_add_func("/viewport/options", test_every_option_changes_the_picture);
    g_test_add_func("/viewport/declining-method", test_a_declining_method_gives_way);
    return g_test_run();
}

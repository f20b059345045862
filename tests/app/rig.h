/* A viewport in a window of its own. */
#pragma once

#include "app/desk.h"
#include "app/view/view-menu.h"
#include "app/view/viewport-private.h"

#define WIDTH 480
#define HEIGHT 320

typedef struct {
    GtkWidget *window, *menu;
    MrnViewport *viewport;
    MrnScene *scene;
    MrnCanvas *canvas;
} Rig;

static inline MrnCanvasStatus status_of(const Rig *rig)
{
    return mrn_canvas_get_status(rig->canvas);
}

static inline void await_frame(const Rig *rig)
{
    int64_t frames = status_of(rig).frames;
    desk_await(status_of(rig).frames > frames && status_of(rig).at_rest);
}

static inline void show(MrnViewport *viewport, const MrnTerrain *terrain, MrnChange change)
{
    g_autoptr(MrnPyramid) ground = mrn_pyramid_new(terrain);
    mrn_viewport_set_ground(viewport, ground, change);
}

static inline Rig open_sized_rig(MrnTerrain *terrain, int width, int height)
{
    Rig rig = {gtk_window_new(), .viewport = g_object_new(MRN_TYPE_VIEWPORT, NULL)};
    rig.menu = g_object_ref_sink(mrn_view_menu_new(rig.viewport));
    rig.scene = mrn_viewport_get_scene(rig.viewport);
    rig.canvas = mrn_viewport_get_canvas(rig.viewport);
    gtk_window_set_decorated(GTK_WINDOW(rig.window), FALSE);
    gtk_widget_set_size_request(rig.window, width, height);
    gtk_window_set_child(GTK_WINDOW(rig.window), GTK_WIDGET(rig.viewport));
    show(rig.viewport, terrain, mrn_change_everything(terrain));
    mrn_terrain_free(terrain);
    gtk_window_present(GTK_WINDOW(rig.window));
    desk_await(status_of(&rig).at_rest || status_of(&rig).failure);
    return rig;
}

static inline Rig open_rig(MrnTerrain *terrain)
{
    return open_sized_rig(terrain, WIDTH, HEIGHT);
}

static inline void close_rig(Rig *rig)
{
    g_object_unref(rig->menu);
    gtk_window_destroy(GTK_WINDOW(rig->window));
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Rig, close_rig)

static inline void *control(const Rig *rig, const char *name)
{
    return desk_get_child(rig->menu, name);
}

static inline GBytes *take_picture(const Rig *rig)
{
    g_autoptr(GError) error = NULL;
    mrn_canvas_save(rig->canvas, "view.png", &error);
    g_assert_no_error(error);
    g_autoptr(GdkPixbuf) picture = gdk_pixbuf_new_from_file("view.png", NULL);
    g_assert_cmpint(gdk_pixbuf_get_width(picture), ==, WIDTH * gtk_widget_get_scale_factor(rig->window));
    return gdk_pixbuf_read_pixel_bytes(picture);
}

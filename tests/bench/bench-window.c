/* Frames a second in the real window, 1280x720 under Xvfb, while the pointer drags over 4097² of rough ground
 * with the brush that the editor starts with. */
#include "app/desk.h"
#include "app/view/viewport-private.h"
#include "bench.h"
#include "io/project/project.h"
#include "ops/operation.h"
#include "support/ground.h"

#include <time.h>

#define MOVES 600

static void on_exit_of_driver(GPid driver, int status, void *done)
{
    *(bool *)done = true;
}

/* The pointer goes to and fro along a line, with a move about every 8 ms. */
static void time_drag(MrnWindow *window, int button, const char *name)
{
    MrnViewport *viewport = mrn_window_get_viewport(window);
    MrnCanvas *canvas = mrn_viewport_get_canvas(viewport);
    g_autoptr(GString) line = g_string_new("xdotool");
    for (int move = 0; move < MOVES; move++)
        g_string_append_printf(line, " mousemove_relative -- %d 0 sleep 0.008", move / 100 % 2 ? -3 : 3);
    g_auto(GStrv) command = g_strsplit(line->str, " ", -1);
    desk_point_at(viewport, gtk_widget_get_width(GTK_WIDGET(viewport)) / 2.0 - 150.0,
                  gtk_widget_get_height(GTK_WIDGET(viewport)) / 2.0);
    desk_send("mousedown %d", button);

    GPid driver = 0;
    bool done = false;
    int64_t frames = -mrn_canvas_get_status(canvas).frames;
    double start = bench_now_ms();
    clock_t work = clock();
    if (!g_spawn_async(NULL, command, NULL, G_SPAWN_SEARCH_PATH | G_SPAWN_DO_NOT_REAP_CHILD, NULL, NULL,
                       &driver, NULL))
        g_error("xdotool does not start");
    g_child_watch_add(driver, on_exit_of_driver, &done);
    while (!done)
        g_main_context_iteration(NULL, TRUE);
    frames += mrn_canvas_get_status(canvas).frames;
    g_autofree char *rate = g_strconcat("window: ", name, NULL),
                    *cost = g_strconcat(rate, ", processor time a frame", NULL);
    bench_report(rate, 1000.0 * (double)frames / (bench_now_ms() - start), "frames/s");
    bench_report(cost, 1000.0 * (double)(clock() - work) / CLOCKS_PER_SEC / (double)frames, "ms");
    desk_send("mouseup %d", button);
    desk_settle(window);
}

int main(int argc, char **argv)
{
    desk_init(&argc, &argv);
    g_autoptr(MrnTerrain) terrain = ground_rough(4097, 4097, 7);
    g_autoptr(MrnOperation) texturing = mrn_operation_new_named("auto-texture");
    if (!mrn_operation_apply(texturing, terrain, NULL, NULL) ||
        !mrn_project_save(terrain, "rough.moraine", NULL, NULL))
        g_error("the terrain was not written");
    MrnWindow *window = desk_open_editor("rough.moraine");
    gtk_window_set_default_size(GTK_WINDOW(window), 1280, 720);
    desk_await(gtk_widget_get_width(GTK_WIDGET(window)) > 1200);
    desk_settle(window);
    time_drag(window, GDK_BUTTON_PRIMARY, "sculpting");
    time_drag(window, GDK_BUTTON_SECONDARY, "orbiting");
    desk_close_editor(window);
    return 0;
}

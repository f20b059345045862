/* The real window, 1280x720 under Xvfb, on rough ground: frames a second while the pointer drags over 4097²,
 * and the longest turn of the main loop during each kind of work on 16385², or on the side that is given. */
#include "app/desk.h"
#include "app/view/display.h"
#include "app/view/viewport-private.h"
#include "bench.h"
#include "io/project/project.h"
#include "ops/operation.h"
#include "support/ground.h"

#include <math.h>
#include <time.h>

#define MOVES 600
#define STROKE_MOVES 30
#define WHOLE_FRAMES 9
/* Work that takes longer is cancelled. */
#define STROKE_MILLISECONDS 700
#define EROSION_MILLISECONDS 5000

/* The longest times between two polls, in milliseconds. */
typedef struct {
    double any, frameless;
} Turns;

static struct {
    MrnCanvas *canvas;
    double woken; /* 0 if this turn does not count */
    int64_t frames;
    Turns longest;
} watch;

static int poll_and_time(GPollFD *descriptors, guint count, int timeout)
{
    double turn = watch.woken > 0.0 ? bench_now_ms() - watch.woken : 0.0;
    int64_t frames = mrn_canvas_get_status(watch.canvas).frames;
    watch.longest.any = MAX(watch.longest.any, turn);
    if (frames == watch.frames)
        watch.longest.frameless = MAX(watch.longest.frameless, turn);
    watch.frames = frames;
    int ready = g_poll(descriptors, count, timeout);
    watch.woken = bench_now_ms();
    return ready;
}

static void start_turns(void)
{
    watch.longest = (Turns){0};
    watch.woken = bench_now_ms();
}

static void on_exit_of_driver(GPid driver, int status, void *done)
{
    *(bool *)done = true;
}

/* The pointer goes to and fro along a line, with a move about every 8 ms. */
static void drag(int button, int moves)
{
    g_autoptr(GString) line = g_string_new(NULL);
    g_string_printf(line, "xdotool mousedown %d", button);
    for (int move = 0; move < moves; move++)
        g_string_append_printf(line, " mousemove_relative -- %d 0 sleep 0.008", move / 100 % 2 ? -3 : 3);
    g_string_append_printf(line, " mouseup %d", button);
    g_auto(GStrv) command = g_strsplit(line->str, " ", -1);
    GPid driver = 0;
    bool done = false;
    if (!g_spawn_async(NULL, command, NULL, G_SPAWN_SEARCH_PATH | G_SPAWN_DO_NOT_REAP_CHILD, NULL, NULL,
                       &driver, NULL))
        g_error("xdotool does not start");
    g_child_watch_add(driver, on_exit_of_driver, &done);
    start_turns();
    while (!done)
        g_main_context_iteration(NULL, TRUE);
}

static void point_near_the_middle(MrnWindow *window)
{
    GtkWidget *viewport = GTK_WIDGET(mrn_window_get_viewport(window));
    desk_point_at(viewport, gtk_widget_get_width(viewport) / 2.0 - 150.0,
                  gtk_widget_get_height(viewport) / 2.0);
}

static void time_drag(MrnWindow *window, int button, const char *name)
{
    point_near_the_middle(window);
    int64_t frames = -mrn_canvas_get_status(watch.canvas).frames;
    double start = bench_now_ms();
    clock_t work = clock();
    drag(button, MOVES);
    frames += mrn_canvas_get_status(watch.canvas).frames;
    g_autofree char *rate = g_strconcat("window: ", name, NULL),
                    *cost = g_strconcat(rate, ", processor time a frame", NULL);
    bench_report(rate, 1000.0 * (double)frames / (bench_now_ms() - start), "frames/s");
    bench_report(cost, 1000.0 * (double)(clock() - work) / CLOCKS_PER_SEC / (double)frames, "ms");
    desk_settle(window);
}

/* The turn that draws every pixel anew, while nothing else goes on. */
static double time_whole_frame(MrnWindow *window)
{
    double times[WHOLE_FRAMES];
    for (int i = 0; i < WHOLE_FRAMES; i++) {
        mrn_viewport_get_scene(mrn_window_get_viewport(window))->camera.heading += 0.01;
        mrn_canvas_queue_frame(watch.canvas);
        start_turns();
        for (int64_t frames = watch.frames; watch.frames == frames;)
            g_main_context_iteration(NULL, FALSE);
        times[i] = watch.longest.any;
        desk_settle(window);
    }
    return bench_median(times, WHOLE_FRAMES);
}

/* Since start_turns(), once the window is at rest. An edit is cancelled after so many milliseconds. */
static Turns finish_turns(MrnWindow *window, double patience)
{
    MrnSession *session = mrn_window_get_session(window);
    desk_run_for(40);
    for (double start = bench_now_ms(); mrn_session_is_editing(session); desk_run_for(10))
        if (bench_now_ms() - start > patience)
            mrn_session_cancel_edit(session);
    desk_settle(window);
    return watch.longest;
}

static void report_turns(const char *work, Turns turns, double whole_frame)
{
    g_autofree char *any = g_strdup_printf("longest turn / whole frame: %s", work);
    bench_report(any, turns.any / whole_frame, "x");
    bench_report("  the same of those that draw no terrain", turns.frameless / whole_frame, "x");
}

static void time_brushes(MrnWindow *window, int radius, double whole_frame)
{
    MrnToolbox *toolbox = mrn_window_get_toolbox(window);
    Turns worst = {0};
    const char *slowest = "";
    for (int tool = 0; tool < MRN_N_TOOLS; tool++) {
        mrn_toolbox_choose(toolbox, tool);
        if (!mrn_toolbox_holds_brush(toolbox))
            continue;
        MrnOperation *brush = mrn_toolbox_get_operation(toolbox);
        const MrnParameter *source = mrn_operation_find_role(brush, MRN_ROLE_SOURCE);
        if (source)
            mrn_operation_set(brush, source->name, "2000,2000", NULL);
        mrn_operation_set_number(brush, "radius", radius, NULL);
        point_near_the_middle(window);
        desk_settle(window);
        drag(GDK_BUTTON_PRIMARY, STROKE_MOVES);
        Turns turns = finish_turns(window, STROKE_MILLISECONDS);
        if (turns.any > worst.any)
            slowest = mrn_tools[tool].operation;
        worst = (Turns){MAX(worst.any, turns.any), MAX(worst.frameless, turns.frameless)};
        mrn_session_jump(toolbox->session, 0);
    }
    g_autofree char *work = g_strdup_printf("all brushes, radius %d (%s)", radius, slowest);
    mrn_toolbox_choose(toolbox, 0);
    desk_settle(window);
    report_turns(work, worst, whole_frame);
}

static void time_turns(MrnWindow *window, int side)
{
    MrnSession *session = mrn_window_get_session(window);
    double whole_frame = time_whole_frame(window);
    g_autofree char *name = g_strdup_printf("window: a whole frame of %d²", side);
    bench_report(name, whole_frame, "ms");
    for (const int *radius = (const int[]){8, side / 32, side / 8, 0}; *radius; radius++)
        time_brushes(window, *radius, whole_frame);

    start_turns();
    mrn_session_run_named(session, "erode", NULL);
    report_turns("eroding", finish_turns(window, EROSION_MILLISECONDS), whole_frame);
    start_turns();
    mrn_session_run_named(session, "invert", NULL);
    report_turns("inverting all heights", finish_turns(window, INFINITY), whole_frame);
    start_turns();
    g_action_group_activate_action(G_ACTION_GROUP(window), "save", NULL);
    report_turns("saving that", finish_turns(window, INFINITY), whole_frame);
    start_turns();
    mrn_session_undo(session);
    report_turns("undoing it", finish_turns(window, INFINITY), whole_frame);
}

static MrnWindow *open_rough(int side)
{
    g_autoptr(MrnTerrain) terrain = ground_rough(side, side, 7);
    g_autoptr(MrnOperation) texturing = mrn_operation_new_named("auto-texture");
    if (!mrn_operation_apply(texturing, terrain, NULL, NULL) ||
        !mrn_project_save(terrain, "rough.moraine", NULL, NULL))
        g_error("the terrain was not written");
    MrnWindow *window = desk_open_editor("rough.moraine");
    gtk_window_set_default_size(GTK_WINDOW(window), 1280, 720);
    desk_await(gtk_widget_get_width(GTK_WIDGET(window)) > 1200);
    desk_settle(window);
    watch.canvas = mrn_viewport_get_canvas(mrn_window_get_viewport(window));
    return window;
}

int main(int argc, char **argv)
{
    desk_init(&argc, &argv);
    mrn_display_prepare(gdk_display_get_default());
    MrnWindow *window = open_rough(4097);
    time_drag(window, GDK_BUTTON_PRIMARY, "sculpting");
    time_drag(window, GDK_BUTTON_SECONDARY, "orbiting");
    desk_close_editor(window);

    int side = argc > 1 ? (int)g_ascii_strtoll(argv[1], NULL, 10) : 16385;
    window = open_rough(side);
    g_main_context_set_poll_func(NULL, poll_and_time);
    time_turns(window, side);
    g_main_context_set_poll_func(NULL, NULL);
    desk_close_editor(window);
    return 0;
}

/* The canvas's state machine, with a make-believe timer and renderer. */
#include "app/view/pace.h"

#include <glib.h>

#define REFINEMENTS 2

typedef struct {
    MrnPace pace;
    bool timer, wants_frame;
    bool held;        /* a brush is down */
    bool changed;     /* since the last frame */
    bool provisional; /* the picture is a draft, or has old shadows */
    int rough;        /* refinements to go */
} Canvas;

static void tell(Canvas *canvas, MrnPaceEvent event)
{
    MrnPaceStep step = mrn_pace_step(canvas->pace, event);
    canvas->pace = step.next;
    canvas->wants_frame |= step.draw;
    if (step.timer != MRN_TIMER_LEAVE)
        canvas->timer = step.timer != MRN_TIMER_STOP;
}

/* Gives the kind of frame: Draft, Stroke, Full, Refinement, or - if only the marks are drawn. */
static char draw(Canvas *canvas)
{
    bool moving = mrn_pace_is_moving(canvas->pace),
         stroking = canvas->held || mrn_pace_is_stroking(canvas->pace);
    char kind = '-';
    if (canvas->changed || (canvas->provisional && !moving && !stroking)) {
        kind = moving ? 'D' : stroking ? 'S' : 'F';
        canvas->provisional = moving || stroking;
        canvas->rough = REFINEMENTS;
    } else if (canvas->pace == MRN_PACE_REFINING && canvas->rough > 0) {
        kind = 'R';
        canvas->rough--;
    }
    canvas->changed = canvas->wants_frame = false;
    tell(canvas, canvas->held    ? MRN_PACE_ON_STROKE_FRAME
                 : canvas->rough ? MRN_PACE_ON_ROUGH_FRAME
                                 : MRN_PACE_ON_FINE_FRAME);
    return kind;
}

/* Edit, move the camera, move the cursor, resize, brush down and up; or wait for the timer. */
static void act(Canvas *canvas, char action)
{
    canvas->changed |= action == 'e' || action == 'm' || action == 'z' || action == 'd';
    canvas->held = action == 'd' || (canvas->held && action != 'u');
    if (action != 'w') {
        tell(canvas, action == 'm'   ? MRN_PACE_ON_MOVE
                     : action == 'z' ? MRN_PACE_ON_RESIZE
                                     : MRN_PACE_ON_CHANGE);
        canvas->wants_frame |= action == 'z';
    } else if (canvas->timer) {
        canvas->timer = false;
        tell(canvas, canvas->held ? MRN_PACE_ON_REST_IN_STROKE : MRN_PACE_ON_REST);
    }
}

static void test_stories(void)
{
    /* What is done, and the frame after each; a full stop for none. */
    static const char *const stories[][2] = {
        {"ewwww", "FRR.."},     {"mmwwww", "DDFRR."},     {"zwwww", "DFRR."},     {"dewwuwwww", "SS..-FRR."},
        {"dudeuww", "S-SS-FR"}, {"mccwwcww", "D--FR-R."}, {"dmwwuww", "SD-.-FR"}, {"ewewww", "FRFRR."},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(stories); i++) {
        Canvas canvas = {0};
        g_autoptr(GString) frames = g_string_new(NULL);
        for (const char *action = stories[i][0]; *action; action++) {
            act(&canvas, *action);
            g_string_append_c(frames, canvas.wants_frame ? draw(&canvas) : '.');
        }
        g_assert_cmpstr(frames->str, ==, stories[i][1]);
    }
}

static void test_timer(void)
{
    /* A moving cursor puts off the smoothing, but neither the full picture nor the shadows. */
    g_assert_cmpint(mrn_pace_step(MRN_PACE_STILL, MRN_PACE_ON_ROUGH_FRAME).timer, ==, MRN_TIMER_RESTART);
    g_assert_cmpint(mrn_pace_step(MRN_PACE_MOVING, MRN_PACE_ON_ROUGH_FRAME).timer, ==, MRN_TIMER_ENSURE);
    g_assert_cmpint(mrn_pace_step(MRN_PACE_STROKING, MRN_PACE_ON_ROUGH_FRAME).timer, ==, MRN_TIMER_ENSURE);
    g_assert_cmpint(mrn_pace_step(MRN_PACE_MOVING, MRN_PACE_ON_MOVE).timer, ==, MRN_TIMER_STOP);
    g_assert_cmpint(mrn_pace_step(MRN_PACE_REFINING, MRN_PACE_ON_ROUGH_FRAME).timer, ==, MRN_TIMER_HURRY);
    for (int pace = 0; pace < MRN_N_PACES; pace++)
        g_assert_cmpint(mrn_pace_step(pace, MRN_PACE_ON_CAPTURE).next, ==, MRN_PACE_STILL);
}

static void test_it_always_ends_finished_and_idle(void)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    for (int run = 0; run < 2000; run++) {
        Canvas canvas = {0};
        for (int step = 0; step < 12; step++) {
            act(&canvas, "emczduww"[g_rand_int_range(random, 0, 8)]);
            if (canvas.wants_frame && g_rand_boolean(random))
                draw(&canvas);
        }
        act(&canvas, 'u');
        for (int frames = 0; canvas.wants_frame; frames++) {
            g_assert_cmpint(frames, <=, REFINEMENTS + 1);
            draw(&canvas);
            act(&canvas, 'w');
        }
        g_assert_true(canvas.pace == MRN_PACE_STILL && !canvas.timer);
        g_assert_true(!canvas.provisional && canvas.rough == 0);
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/pace/stories", test_stories);
    g_test_add_func("/pace/timer", test_timer);
    g_test_add_func("/pace/it-always-ends-finished-and-idle", test_it_always_ends_finished_and_idle);
    return g_test_run();
}

/* Pressure and the eraser end, from what GDK's backends report. */
#include "app/tools/pen.h"

#include <math.h>

#define POSITION (GDK_AXIS_FLAG_X | GDK_AXIS_FLAG_Y)
#define TILT (GDK_AXIS_FLAG_XTILT | GDK_AXIS_FLAG_YTILT)

static const MrnPenReport x11_mouse = {.source = GDK_SOURCE_MOUSE, .has_pressure = true};
static const MrnPenReport x11_wacom = {.source = GDK_SOURCE_MOUSE,
                                       .has_tool = true,
                                       .tool_type = GDK_DEVICE_TOOL_TYPE_PEN,
                                       .has_pressure = true};
/* Under libinput it differs from a mouse only in the pressure. */
static const MrnPenReport x11_libinput = {.source = GDK_SOURCE_MOUSE, .has_pressure = true};
static const MrnPenReport wayland_mouse = {.source = GDK_SOURCE_MOUSE};
static const MrnPenReport wayland_pen = {.source = GDK_SOURCE_PEN,
                                         .has_tool = true,
                                         .tool_type = GDK_DEVICE_TOOL_TYPE_PEN,
                                         .tool_axes = GDK_AXIS_FLAG_PRESSURE | TILT,
                                         .has_pressure = true};

static MrnPen follow(MrnPen pen, MrnPenReport report, double pressure)
{
    report.pressure = pressure;
    return mrn_pen_follow(pen, &report);
}

static MrnPen press(MrnPenReport report, double pressure)
{
    return follow((MrnPen){0}, report, pressure);
}

static void test_pens_press(void)
{
    const MrnPenReport pens[] = {x11_wacom, x11_libinput, wayland_pen};
    for (size_t i = 0; i < G_N_ELEMENTS(pens); i++) {
        MrnPen pen = press(pens[i], 0.03149);
        g_assert_cmpfloat(pen.pressure, ==, 0.031);
        g_assert_false(pen.eraser);
        g_assert_cmpfloat(follow(pen, pens[i], 1.2).pressure, ==, 1.0);
        g_assert_cmpfloat(follow(pen, pens[i], NAN).pressure, ==, 0.0);
        /* Lifting it must not end the stroke with a blot. */
        g_assert_cmpfloat(follow(follow(pen, pens[i], 0.0), pens[i], 0.0).pressure, ==, 0.0);
        MrnPenReport bare = pens[i];
        bare.has_pressure = false;
        g_assert_cmpfloat(follow(pen, bare, 0.0).pressure, ==, 0.031);
    }
    g_assert_cmpfloat(press(x11_wacom, 0.0).pressure, ==, 0.0);
    g_assert_cmpfloat(press(wayland_pen, 0.0).pressure, ==, 0.0);
    g_assert_cmpfloat(press((MrnPenReport){.source = GDK_SOURCE_PEN, .has_pressure = true}, 0.0).pressure, ==,
                      0.0);
}

static void test_all_else_presses_fully(void)
{
    MrnPenReport puck = x11_wacom, numb = wayland_pen;
    puck.tool_type = GDK_DEVICE_TOOL_TYPE_MOUSE;
    numb.tool_axes = TILT;
    const MrnPenReport others[] = {x11_mouse, wayland_mouse, puck, numb};
    for (size_t i = 0; i < G_N_ELEMENTS(others); i++) {
        g_assert_cmpfloat(press(others[i], 0.0).pressure, ==, 1.0);
        g_assert_cmpfloat(follow(press(others[i], 0.0), others[i], 0.0).pressure, ==, 1.0);
    }
    MrnPenReport finger = {.source = GDK_SOURCE_TOUCHSCREEN, .has_pressure = true};
    g_assert_cmpfloat(press(finger, 0.1).pressure, ==, 1.0);
}

static void test_eraser(void)
{
    MrnPenReport ends[] = {x11_wacom, wayland_pen};
    for (size_t i = 0; i < G_N_ELEMENTS(ends); i++) {
        ends[i].tool_type = GDK_DEVICE_TOOL_TYPE_ERASER;
        MrnPen pen = press(ends[i], 0.25);
        g_assert_true(pen.eraser && pen.pressure == 0.25);
        g_assert_false(follow(pen, x11_mouse, 0.0).eraser);
    }
}

static void test_history(void)
{
    /* The second of three entries, between events of pressure `from` and `to`. */
    const struct {
        MrnPenReport report;
        GdkAxisFlags flags;
        double from, entry, to, wanted;
    } cases[] = {
        {x11_wacom, 0, 0.2, 0.9, 0.6, 0.9},
        {x11_wacom, POSITION, 0.2, 0.9, 0.6, 0.9},
        {wayland_pen, wayland_pen.tool_axes, 0.2, 0.9, 0.6, 0.9},
        {wayland_pen, wayland_pen.tool_axes | POSITION, 0.2, 0.0, 0.6, 0.0},
        {x11_libinput, POSITION, 0.2, 0.0, 0.6, 0.4},
        {x11_mouse, POSITION, 0.0, 0.0, 0.0, 1.0},
        {wayland_mouse, POSITION, 0.0, 0.0, 0.0, 1.0},
    };
    GdkTimeCoord history[3] = {[1].axes = {[GDK_AXIS_X] = 12.5, [GDK_AXIS_Y] = 7.0}};
    MrnPenSample sample;
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        MrnPenReport report = cases[i].report;
        report.pressure = cases[i].to;
        history[1].flags = cases[i].flags;
        history[1].axes[GDK_AXIS_PRESSURE] = cases[i].entry;
        g_assert_true(mrn_pen_read_history(press(report, cases[i].from), &report, history, 1, 3, &sample));
        g_assert_true(sample.x == 12.5 && sample.y == 7.0);
        g_assert_cmpfloat(sample.pressure, ==, cases[i].wanted);
    }
    g_assert_false(mrn_pen_read_history(press(x11_mouse, 0.0), &x11_mouse, history, 0, 3, &sample));
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/pen/pens-press", test_pens_press);
    g_test_add_func("/pen/all-else-presses-fully", test_all_else_presses_fully);
    g_test_add_func("/pen/eraser", test_eraser);
    g_test_add_func("/pen/history", test_history);
    return g_test_run();
}

/* Telling how hard a pen presses, and with which end, from what GDK reports. A mouse presses fully.
 *
 * Wayland gives a pen a device and a tool of its own, and the tool lists its axes. X11 sends everything from
 * the seat's one pointer, which is called a mouse. There the Wacom driver adds a tool, which lists no axes
 * although it has them, and other drivers add none. A mouse can have a pressure axis too, which stays at 0.
 */
#pragma once

#include <gdk/gdk.h>
#include <stdbool.h>

/* What one event says. */
typedef struct {
    GdkInputSource source;
    bool has_tool;
    GdkDeviceToolType tool_type;
    GdkAxisFlags tool_axes;
    bool has_pressure; /* the event has that axis */
    double pressure;
} MrnPenReport;

MrnPenReport mrn_pen_report_of_event(GdkEvent *event);

/* What is known of the device since its button went down. Start each gesture with all zeros. */
typedef struct {
    bool senses; /* pressure */
    bool eraser;
    double pressure; /* 0 to 1, in thousandths */
} MrnPen;

/* The pen after one more event. */
MrnPen mrn_pen_follow(MrnPen pen, const MrnPenReport *report);

typedef struct {
    double x, y; /* on the event's surface */
    double pressure;
} MrnPenSample;

/* Reads entry `index` of the `count` in the history of a motion event. `before` is the pen as it was before
 * that event. Returns false for an entry without a position. */
bool mrn_pen_read_history(MrnPen before, const MrnPenReport *report, const GdkTimeCoord *history, guint index,
                          guint count, MrnPenSample *sample);

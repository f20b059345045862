#include "app/tools/pen.h"

#include <math.h>

MrnPenReport mrn_pen_report_of_event(GdkEvent *event)
{
    GdkDevice *device = gdk_event_get_device(event);
    GdkDeviceTool *tool = gdk_event_get_device_tool(event);
    MrnPenReport report = {
        .source = device ? gdk_device_get_source(device) : GDK_SOURCE_MOUSE,
        .has_tool = tool != NULL,
        .tool_type = tool ? gdk_device_tool_get_tool_type(tool) : GDK_DEVICE_TOOL_TYPE_UNKNOWN,
        .tool_axes = tool ? gdk_device_tool_get_axes(tool) : 0,
    };
    /* On X11 a finger, too, comes from the seat's pointer. */
    if (gdk_event_get_event_sequence(event))
        report.source = GDK_SOURCE_TOUCHSCREEN;
    /* gdk_event_get_axis() crashes on an event without axes, such as the motions that GTK makes up. */
    double *axes = NULL;
    guint n_axes = 0;
    report.has_pressure = gdk_event_get_axes(event, &axes, &n_axes) && axes && n_axes > GDK_AXIS_PRESSURE;
    report.pressure = report.has_pressure ? axes[GDK_AXIS_PRESSURE] : 0.0;
    return report;
}

static bool senses_pressure(MrnPen pen, const MrnPenReport *report)
{
    if (report->source == GDK_SOURCE_TOUCHSCREEN || report->source == GDK_SOURCE_TOUCHPAD ||
        report->tool_type == GDK_DEVICE_TOOL_TYPE_MOUSE || report->tool_type == GDK_DEVICE_TOOL_TYPE_LENS)
        return false;
    if (report->tool_axes)
        return report->tool_axes & GDK_AXIS_FLAG_PRESSURE;
    /* A pen that looks like a mouse gives itself away: it takes some pressure to put its button down. */
    return pen.senses || (report->has_pressure &&
                          (report->has_tool || report->source == GDK_SOURCE_PEN || report->pressure > 0.0));
}

/* Thousandths keep saved scripts readable. */
static double tidy(double pressure)
{
    return round(fmin(fmax(pressure, 0.0), 1.0) * 1000.0) / 1000.0;
}

MrnPen mrn_pen_follow(MrnPen pen, const MrnPenReport *report)
{
    bool senses = senses_pressure(pen, report);
    return (MrnPen){
        .senses = senses,
        .eraser = report->tool_type == GDK_DEVICE_TOOL_TYPE_ERASER,
        .pressure = !senses                ? 1.0
                    : report->has_pressure ? tidy(report->pressure)
                                           : pen.pressure,
    };
}

bool mrn_pen_read_history(MrnPen before, const MrnPenReport *report, const GdkTimeCoord *history, guint index,
                          guint count, MrnPenSample *sample)
{
    const GdkTimeCoord *entry = &history[index];
    const GdkAxisFlags position = GDK_AXIS_FLAG_X | GDK_AXIS_FLAG_Y;
    /* With a tool GDK fills in every axis, but flags only those that the tool lists. Without one it keeps
     * only the position, and the pressure has to be taken from the events on either side. */
    if (!report->has_tool && (entry->flags & position) != position)
        return false;
    MrnPen after = mrn_pen_follow(before, report);
    double pressure = after.pressure;
    if (after.senses && (report->has_tool || (entry->flags & GDK_AXIS_FLAG_PRESSURE)))
        pressure = entry->axes[GDK_AXIS_PRESSURE];
    else if (after.senses)
        pressure = before.pressure + (after.pressure - before.pressure) * (index + 1.0) / (count + 1.0);
    *sample = (MrnPenSample){entry->axes[GDK_AXIS_X], entry->axes[GDK_AXIS_Y], tidy(pressure)};
    return true;
}

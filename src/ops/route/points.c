#include "ops/route/points.h"

#include "base/number.h"

bool mrn_road_set_points(MrnOperation *operation, const MrnSplinePoint *points, int count, bool with_heights,
                         GError **error)
{
    g_autoptr(GString) path = g_string_new(NULL), widths = g_string_new(NULL), heights = g_string_new(NULL);
    for (int index = 0; index < count; index++) {
        const char *join = index ? ";" : "";
        g_string_append_printf(path, "%s%s,%s", join, mrn_number_text(points[index].x).text,
                               mrn_number_text(points[index].y).text);
        g_string_append_printf(widths, "%s%s", join, mrn_number_text(points[index].width).text);
        g_string_append_printf(heights, "%s%s", join, mrn_number_text(points[index].height).text);
    }
    return mrn_operation_set(operation, "path", path->str, error) &&
           mrn_operation_set(operation, "width", widths->str, error) &&
           mrn_operation_set(operation, "heights", with_heights ? heights->str : NULL, error);
}

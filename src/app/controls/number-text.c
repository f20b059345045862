#include "app/controls/number-text.h"

#include "terrain/terrain.h"

#include <math.h>
#include <string.h>

#define INFINITY_SIGN "∞"

char *mrn_number_dup_shown(double value, MrnUnit unit)
{
    if (unit == MRN_UNIT_METRES && fabs(value) >= MRN_MAX_METRES)
        return g_strdup(value > 0.0 ? INFINITY_SIGN : "-" INFINITY_SIGN);
    switch (unit) {
    case MRN_UNIT_METRES:
        return g_strdup_printf(fabs(value) < 1e3 ? "%.4g m" : "%.0f m", value + 0.0);
    case MRN_UNIT_DEGREES:
        return g_strdup_printf("%.4g°", value + 0.0);
    case MRN_UNIT_FRACTION:
        return g_strdup_printf("%.3g %%", 100.0 * value + 0.0);
    default:
        return g_strdup_printf("%.10g", value + 0.0);
    }
}

/* The metres in one of the unit that follows a length, or NAN. */
static double metres_in(const char *suffix)
{
    static const struct {
        const char *name;
        double metres;
    } units[] = {{"", 1.0}, {"m", 1.0}, {"km", 1e3}, {"cm", 1e-2}, {"mm", 1e-3}, {"ft", 0.3048}};
    g_autofree char *name = g_strstrip(g_strdup(suffix));
    for (size_t i = 0; i < G_N_ELEMENTS(units); i++)
        if (g_ascii_strcasecmp(name, units[i].name) == 0)
            return units[i].metres;
    return NAN;
}

bool mrn_number_read_shown(const char *text, MrnUnit unit, double *value)
{
    if (strstr(text, INFINITY_SIGN)) {
        *value = strchr(text, '-') ? -MRN_MAX_METRES : MRN_MAX_METRES;
        return true;
    }
    char *end = NULL;
    *value = g_strtod(text, &end);
    if (unit == MRN_UNIT_FRACTION)
        *value /= 100.0;
    else if (unit == MRN_UNIT_METRES)
        *value *= metres_in(end);
    return end != text && isfinite(*value) && !strpbrk(end, "0123456789");
}

#include "cli/view-options.h"

#include "base/number.h"

#include <math.h>
#include <string.h>

#define MOST_FRAMES 100000

/* The settings whose defaults cannot be told from a value that was asked for. */
enum {
    GIVEN_LOD = 1 << 0,
    GIVEN_SHADING = 1 << 1,
    GIVEN_SUN = 1 << 2,
    GIVEN_PIXEL_ERROR = 1 << 3,
    GIVEN_BUDGET = 1 << 4,
};

static bool refuse(const char *name, const char *text, const char *wanted, GError **error)
{
    return mrn_fail(error, MRN_ERROR_USAGE, "%s: “%s” is not %s", name, text, wanted);
}

static bool parse_number(const char *name, const char *text, double least, double most, double *value,
                         GError **error)
{
    if (mrn_numbers_parse(text, "", value, 1) == 1 && *value >= least && *value <= most)
        return true;
    g_autofree char *wanted =
        g_strdup_printf("a number from %s to %s", mrn_number_text(least).text, mrn_number_text(most).text);
    return refuse(name, text, wanted, error);
}

static bool parse_count(const char *name, const char *text, int least, int most, int *count, GError **error)
{
    gint64 number = 0;
    if (g_ascii_string_to_signed(text, 10, least, most, &number, NULL)) {
        *count = (int)number;
        return true;
    }
    g_autofree char *wanted = g_strdup_printf("a whole number from %d to %d", least, most);
    return refuse(name, text, wanted, error);
}

/* Returns -1 on failure. */
static int parse_choice(const char *name, const char *text, const char *const *choices, GError **error)
{
    for (int i = 0; choices[i]; i++)
        if (g_str_equal(text, choices[i]))
            return i;
    g_autofree char *list = g_strjoinv(", ", (char **)choices);
    g_autofree char *wanted = g_strdup_printf("one of %s", list);
    refuse(name, text, wanted, error);
    return -1;
}

static gboolean set_size(const char *name, const char *text, MrnViewOptions *options, GError **error)
{
    g_auto(GStrv) sides = g_strsplit_set(text, "xX", -1);
    if (g_strv_length(sides) != 2)
        return refuse(name, text, "WxH", error);
    return parse_count(name, sides[0], 1, MRN_MAX_PICTURE_SIDE, &options->width, error) &&
           parse_count(name, sides[1], 1, MRN_MAX_PICTURE_SIDE, &options->height, error);
}

static gboolean set_camera(const char *name, const char *text, MrnViewOptions *options, GError **error)
{
    g_auto(GStrv) points = g_strsplit(text, ":", -1);
    if (g_strv_length(points) != 2 || mrn_numbers_parse(points[0], ",", options->eye, 3) != 3 ||
        mrn_numbers_parse(points[1], ",", options->target, 3) != 3)
        return refuse(name, text, "X,Y,Z:X,Y,Z", error);
    double apart = 0.0, farthest = 0.0;
    for (int axis = 0; axis < 3; axis++) {
        apart = fmax(apart, fabs(options->eye[axis] - options->target[axis]));
        farthest = fmax(farthest, fmax(fabs(options->eye[axis]), fabs(options->target[axis])));
    }
    if (apart < MRN_MIN_SPACING || farthest > MRN_MAX_SIDE * MRN_MAX_SPACING)
        return refuse(name, text, "two different points near the terrain", error);
    return options->has_camera = true;
}

static gboolean set_lod(const char *name, const char *text, MrnViewOptions *options, GError **error)
{
    int choice = parse_choice(name, text, mrn_lod_names, error);
    options->settings.lod = MAX(choice, 0);
    options->given |= GIVEN_LOD;
    return choice >= 0;
}

static gboolean set_shading(const char *name, const char *text, MrnViewOptions *options, GError **error)
{
    int choice = parse_choice(name, text, mrn_shading_names, error);
    options->settings.shading = MAX(choice, 0);
    options->given |= GIVEN_SHADING;
    return choice >= 0;
}

static gboolean set_quality(const char *name, const char *text, MrnViewOptions *options, GError **error)
{
    int choice = parse_choice(name, text, mrn_quality_names, error);
    options->quality = MAX(choice, 0);
    return choice >= 0;
}

static gboolean set_background(const char *name, const char *text, MrnViewOptions *options, GError **error)
{
    if (strlen(text) != 6 || strspn(text, "0123456789abcdefABCDEF") != 6)
        return refuse(name, text, "RRGGBB", error);
    options->settings.background = (uint32_t)g_ascii_strtoull(text, NULL, 16);
    return options->settings.plain = true;
}

static gboolean set_sun(const char *name, const char *text, MrnViewOptions *options, GError **error)
{
    g_auto(GStrv) angles = g_strsplit_set(text, ":,", -1);
    if (g_strv_length(angles) != 2)
        return refuse(name, text, "AZIMUTH:ALTITUDE", error);
    options->given |= GIVEN_SUN;
    return parse_number(name, angles[0], -360.0, 360.0, &options->settings.sun_azimuth, error) &&
           parse_number(name, angles[1], 0.0, 90.0, &options->settings.sun_altitude, error);
}

static gboolean set_other(const char *name, const char *text, MrnViewOptions *options, GError **error)
{
    MrnViewSettings *settings = &options->settings;
    if (g_str_equal(name, "--pixel-error")) {
        options->given |= GIVEN_PIXEL_ERROR;
        return parse_number(name, text, MRN_MIN_PIXEL_ERROR, MRN_MAX_PIXEL_ERROR, &settings->pixel_error,
                            error);
    }
    if (g_str_equal(name, "--triangle-budget")) {
        options->given |= GIVEN_BUDGET;
        return parse_count(name, text, MRN_MIN_TRIANGLE_BUDGET, MRN_MAX_TRIANGLE_BUDGET,
                           &settings->triangle_budget, error);
    }
    if (g_str_equal(name, "--frames"))
        return parse_count(name, text, 1, MOST_FRAMES, &options->frames, error);
    if (g_str_equal(name, "--water"))
        return settings->water =
                   parse_number(name, text, -MRN_MAX_METRES, MRN_MAX_METRES, &settings->water_level, error);
    return parse_number(name, text, MRN_MIN_SPACING, MRN_MAX_METRES,
                        g_str_equal(name, "--grid") ? &settings->grid_interval : &settings->contour_interval,
                        error);
}

static gboolean set_flag(const char *name, const char *text, MrnViewOptions *options, GError **error)
{
    options->json |= g_str_equal(name, "--json");
    options->saved_view |= g_str_equal(name, "--saved-view");
    options->top |= g_str_equal(name, "--top");
    options->settings.shadows &= !g_str_equal(name, "--no-shadows");
    return TRUE;
}

static GOptionEntry entry(const char *name, void *parse, const char *description, const char *value)
{
    return (GOptionEntry){name,        0,    value ? 0 : G_OPTION_FLAG_NO_ARG, G_OPTION_ARG_CALLBACK, parse,
                          description, value};
}

GOptionGroup *mrn_view_options_group(MrnViewOptions *options)
{
    *options = (MrnViewOptions){mrn_view_settings_default(), 1280, 720, 1};
    const GOptionEntry entries[] = {
        entry("size", set_size, "The picture’s pixels; 1280x720 by default", "WxH"),
        entry("saved-view", set_flag, "Start from the camera, sun and settings that the project keeps", NULL),
        entry("camera", set_camera, "The eye and its target", "X,Y,Z:X,Y,Z"),
        entry("top", set_flag, "Look straight down, without perspective", NULL),
        entry("lod", set_lod, "brute, strips, patches, quadtree (the default), clipmap or roam", "METHOD"),
        entry("pixel-error", set_other, "How far the drawn surface may be from the true one", "PX"),
        entry("triangle-budget", set_other, "The most triangles that roam keeps", "N"),
        entry("shading", set_shading, "textured (the default), clay, height, slope, wireframe or points",
              "S"),
        entry("quality", set_quality, "fast (the default), balanced or fine", "Q"),
        entry("background", set_background, "A plain background, with no sky or haze", "RRGGBB"),
        entry("sun", set_sun, "Degrees clockwise from north, and above the horizon", "AZIMUTH:ALTITUDE"),
        entry("no-shadows", set_flag, "Leave out cast shadows and ambient occlusion", NULL),
        entry("water", set_other, "Water up to this height", "M"),
        entry("contours", set_other, "Contour lines this far apart in height", "M"),
        entry("grid", set_other, "Grid lines this far apart", "M"),
        entry("frames", set_other, "Draw this many frames, circling the target by a degree each", "N"),
        entry("json", set_flag, "Print the time of a frame, its triangles and its draw calls", NULL),
        {0},
    };
    GOptionGroup *group = g_option_group_new("view", "View options:", "Show the view options", options, NULL);
    g_option_group_add_entries(group, entries);
    return group;
}

void mrn_view_options_fall_back(MrnViewOptions *options, const MrnViewSettings *saved)
{
    MrnViewSettings *settings = &options->settings;
    if (!(options->given & GIVEN_LOD))
        settings->lod = saved->lod;
    if (!(options->given & GIVEN_SHADING))
        settings->shading = saved->shading;
    if (!(options->given & GIVEN_SUN)) {
        settings->sun_azimuth = saved->sun_azimuth;
        settings->sun_altitude = saved->sun_altitude;
    }
    if (!(options->given & GIVEN_PIXEL_ERROR))
        settings->pixel_error = saved->pixel_error;
    if (!(options->given & GIVEN_BUDGET))
        settings->triangle_budget = saved->triangle_budget;
    settings->shadows &= saved->shadows;
    if (!settings->water) {
        settings->water = saved->water;
        settings->water_level = saved->water_level;
    }
    if (settings->contour_interval == 0.0)
        settings->contour_interval = saved->contour_interval;
    if (settings->grid_interval == 0.0)
        settings->grid_interval = saved->grid_interval;
}

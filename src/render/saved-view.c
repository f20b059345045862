#include "render/saved-view.h"

#include "base/number.h"

#include <math.h>
#include <string.h>

/* Metres from the terrain's corner that a camera can be. */
#define FARTHEST (100.0 * MRN_MAX_SIDE * MRN_MAX_SPACING)
/* Rays along each side of the picture that look for the ground. */
#define PROBES 5

/* One key, and where its value goes: one of `numbers`, `whole` and `flag`. */
typedef struct {
    const char *key;
    double *numbers;
    int count;
    int *whole;
    bool *flag;
    double least, most;
    const char *const *names; /* of the values of `whole`, ending in NULL */
    bool places_camera;
} Field;

/* The fields of a view. Its enumerations are kept here as the integers that a field can point to. */
typedef struct {
    int camera, shading, lod;
    Field fields[32]; /* ending with {0} */
} Form;

static void lay_out(Form *form, MrnSavedView *view)
{
    static const char *const cameras[] = {"orbit", "fly", "top", NULL};
    MrnCamera *camera = &view->camera;
    MrnViewSettings *settings = &view->settings;
    /* clang-format off */
    *form = (Form){(int)camera->kind, (int)settings->shading, (int)settings->lod, {
        {"camera", .whole = &form->camera, .names = cameras},
        {"target", camera->target, 3, .least = -FARTHEST, .most = FARTHEST, .places_camera = true},
        {"heading", &camera->heading, 1, .least = -360, .most = 360, .places_camera = true},
        {"pitch", &camera->pitch, 1, .least = -90, .most = 90, .places_camera = true},
        {"distance", &camera->distance, 1, .least = 1e-9, .most = FARTHEST, .places_camera = true},
        {"extent", view->extent, 2, .least = MRN_MIN_SPACING, .most = FARTHEST, .places_camera = true},
        {"shading", .whole = &form->shading, .names = mrn_shading_names},
        {"lod", .whole = &form->lod, .names = mrn_lod_names},
        {"pixel-error", &settings->pixel_error, 1, .least = MRN_MIN_PIXEL_ERROR, .most = MRN_MAX_PIXEL_ERROR},
        {"triangle-budget", .whole = &settings->triangle_budget,
         .least = MRN_MIN_TRIANGLE_BUDGET, .most = MRN_MAX_TRIANGLE_BUDGET},
        {"sun-azimuth", &settings->sun_azimuth, 1, .least = -360, .most = 360},
        {"sun-altitude", &settings->sun_altitude, 1, .least = 0, .most = 90},
        {"shadows", .flag = &settings->shadows},
        {"water", .flag = &settings->water},
        {"water-level", &settings->water_level, 1, .least = -MRN_MAX_METRES, .most = MRN_MAX_METRES},
        {"contours", &settings->contour_interval, 1, .least = MRN_MIN_SPACING, .most = MRN_MAX_METRES},
        {"grid", &settings->grid_interval, 1, .least = MRN_MIN_SPACING, .most = MRN_MAX_METRES},
        {"weight", .flag = &view->extras.weight},
        {"overview", .flag = &view->extras.overview},
        {"instruments", .flag = &view->extras.instruments},
        {"statistics", .flag = &view->extras.statistics},
    }};
    /* clang-format on */
}

static bool are_within(const Field *field, const double *numbers, int count)
{
    for (int i = 0; i < count; i++)
        if (!(numbers[i] >= field->least && numbers[i] <= field->most))
            return false;
    return true;
}

/* Numbers out of range, such as the 0 of contours that are off, are left out. */
static void write_field(GString *text, const Field *field)
{
    if (!are_within(field, field->numbers, field->count))
        return;
    g_string_append_printf(text, "%s%s=", text->len ? " " : "", field->key);
    if (field->flag)
        g_string_append(text, *field->flag ? "true" : "false");
    else if (field->names)
        g_string_append(text, field->names[*field->whole]);
    else if (field->whole)
        g_string_append_printf(text, "%d", *field->whole);
    for (int i = 0; i < field->count; i++)
        g_string_append_printf(text, "%s%s", i ? "," : "", mrn_number_text(field->numbers[i]).text);
}

char *mrn_saved_view_dup_text(const MrnSavedView *view)
{
    MrnSavedView copy = *view;
    Form form;
    lay_out(&form, &copy);
    GString *text = g_string_new(NULL);
    for (const Field *field = form.fields; field->key; field++)
        if (!field->places_camera || !view->framed)
            write_field(text, field);
    return g_string_free(text, FALSE);
}

/* Leaves the field as it is unless the whole value is right. */
static bool read_field(const Field *field, const char *value)
{
    if (field->flag) {
        *field->flag = g_str_equal(value, "true") || (*field->flag && !g_str_equal(value, "false"));
        return true;
    }
    for (int index = 0; field->names && field->names[index]; index++)
        if (g_str_equal(value, field->names[index]))
            *field->whole = index;
    double numbers[3];
    int count = field->whole ? 1 : field->count;
    if (field->names || mrn_numbers_parse(value, ",", numbers, count) != count ||
        !are_within(field, numbers, count))
        return false;
    if (field->whole)
        *field->whole = (int)numbers[0];
    else
        memcpy(field->numbers, numbers, sizeof *numbers * (size_t)count);
    return true;
}

static const char *find_value(char *const *words, const char *key)
{
    for (size_t length = strlen(key); *words; words++)
        if (strncmp(*words, key, length) == 0 && (*words)[length] == '=')
            return *words + length + 1;
    return "";
}

MrnSavedView mrn_saved_view_parse(const char *text)
{
    MrnSavedView view = {.settings = mrn_view_settings_default(), .extras = MRN_DEFAULT_VIEW_EXTRAS};
    Form form;
    lay_out(&form, &view);
    g_auto(GStrv) words = g_strsplit_set(text ? text : "", " \n", -1);
    for (const Field *field = form.fields; field->key; field++)
        if (!read_field(field, find_value(words, field->key)) && field->places_camera)
            view.framed = true;
    view.camera.kind = (MrnCameraKind)form.camera;
    view.settings.shading = (MrnShading)form.shading;
    view.settings.lod = (MrnLod)form.lod;
    return view;
}

/* From afar the terrain may slip between the rays, and from near its middle may be out of sight. */
static bool shows_ground(const MrnScene *scene)
{
    const MrnTerrain *terrain = scene->terrain;
    MrnLens lens = mrn_lens_make(&scene->camera, terrain, 3 * PROBES, 2 * PROBES);
    double point[3] = {mrn_terrain_extent_x(terrain) / 2.0, mrn_terrain_extent_y(terrain) / 2.0}, x = 0.0,
           y = 0.0;
    point[2] = mrn_terrain_height_at(terrain, point[0], point[1]);
    if (mrn_lens_project(&lens, point, &x, &y) && x >= 0.0 && x <= lens.width && y >= 0.0 && y <= lens.height)
        return true;
    for (int row = 0; row < PROBES; row++)
        for (int column = 0; column < PROBES; column++)
            if (mrn_scene_pick(scene, &lens, lens.width * column / (PROBES - 1.0),
                               lens.height * row / (PROBES - 1.0), point))
                return true;
    return false;
}

bool mrn_saved_view_place_camera(const MrnSavedView *view, MrnScene *scene)
{
    scene->camera.kind = view->camera.kind;
    if (view->framed || !mrn_terrain_has_extent(scene->terrain, view->extent[0], view->extent[1]))
        return false;
    MrnScene trial = *scene;
    trial.camera = view->camera;
    mrn_camera_keep_above(&trial.camera, scene->terrain);
    if (!shows_ground(&trial))
        return false;
    scene->camera = trial.camera;
    return true;
}

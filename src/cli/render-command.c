/* `render`: a picture of a terrain, drawn by the window's renderer without a display. */
#include "cli/command.h"

#include "base/number.h"
#include "cli/terminal.h"
#include "cli/view-options.h"
#include "render/offscreen.h"
#include "render/saved-view.h"

#include <math.h>
#include <stdio.h>

/* The part of the progress that comes before drawing. */
#define BEFORE_DRAWING 0.6

static void place_camera(MrnScene *scene, const MrnViewOptions *options, const MrnSavedView *saved)
{
    double east = mrn_terrain_extent_x(scene->terrain) / 2.0,
           south = mrn_terrain_extent_y(scene->terrain) / 2.0;
    const double *eye = options->eye, *target = options->target;
    if (options->has_camera)
        scene->camera = mrn_camera_look_at((double[]){eye[0] + east, eye[2] + south, eye[1]},
                                           (double[]){target[0] + east, target[2] + south, target[1]});
    bool placed = options->has_camera || mrn_saved_view_place_camera(saved, scene);
    if (options->top)
        scene->camera.kind = MRN_CAMERA_TOP;
    if (!placed)
        mrn_camera_frame(&scene->camera, scene->ground, (double)options->width / options->height);
}

static int compare_times(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* As the window draws them while the camera moves, at full resolution. When they are timed, two more come
 * first, which build the shaders and load the pages. */
static bool draw_frames(MrnRenderer *renderer, MrnScene *scene, const MrnViewOptions *options,
                        MrnProgress *progress, double *median, GError **error)
{
    int count = options->frames;
    MrnFrameRequest request = {options->width, options->height, .draft_scale = 1.0,
                               .quality = options->quality, .patient = true};
    double heading = scene->camera.heading;
    g_autofree double *times = g_new0(double, count);
    for (int frame = options->json ? -2 : 0; frame < count; frame++) {
        if (!mrn_progress_report(progress, (frame + 2.0) / (count + 2.0), error))
            return false;
        scene->camera.heading = heading - (count - 1 - frame);
        gint64 start = g_get_monotonic_time();
        if (!mrn_renderer_draw(renderer, scene, request, error))
            return false;
        glFinish();
        times[MAX(frame, 0)] = (double)(g_get_monotonic_time() - start) / 1000.0;
    }
    qsort(times, count, sizeof *times, compare_times);
    *median = (times[(count - 1) / 2] + times[count / 2]) / 2.0;
    return true;
}

static bool render(MrnScene *scene, const MrnViewOptions *options, const char *path, MrnProgress *progress,
                   GError **error)
{
    g_autoptr(MrnOffscreen) context = mrn_offscreen_new(MRN_API_ANY, error);
    g_autoptr(MrnRenderer) renderer = context ? mrn_renderer_new(error) : NULL;
    double median = 0.0;
    MrnFrameRequest still = {options->width, options->height, .quality = options->quality};
    bool circles = options->json || options->frames > 1;
    bool drawn = renderer && (!circles || draw_frames(renderer, scene, options, progress, &median, error));
    MrnRenderStatistics statistics = drawn ? mrn_renderer_get_statistics(renderer) : (MrnRenderStatistics){0};
    drawn = drawn && mrn_renderer_draw(renderer, scene, still, error);
    while (drawn && mrn_renderer_is_rough(renderer))
        drawn = mrn_progress_report(progress, 1.0, error) && mrn_renderer_refine(renderer, scene, error);
    if (!drawn) {
        g_prefix_error(error, "%s: ", path);
        return false;
    }
    g_autofree uint8_t *pixels = mrn_renderer_dup_pixels(renderer);
    if (!mrn_command_write_picture(path, pixels, options->width, options->height, error))
        return false;
    mrn_terminal_stop();
    if (options->json)
        printf("{\"frame_ms\": %s, \"triangles\": %lld, \"draw_calls\": %d}\n",
               mrn_number_text(round(median * 1000.0) / 1000.0).text, (long long)statistics.triangles,
               statistics.draw_calls);
    return true;
}

bool mrn_command_render(MrnCommand *command, GError **error)
{
    MrnViewOptions options;
    mrn_command_add_input_options(command);
    mrn_command_add_operation_options(command);
    g_option_context_add_group(command->options, mrn_view_options_group(&options));
    if (!mrn_command_parse(command, 2, 2, error))
        return false;
    const char *path = command->arguments[2];
    if (!mrn_command_check_picture_name(path, error))
        return false;
    g_autoptr(MrnTerrain) terrain = mrn_command_load(command, command->arguments[1], BEFORE_DRAWING, error);
    if (!terrain)
        return false;
    if (options.saved_view && !terrain->view) {
        g_autofree char *note =
            g_strdup_printf("%s keeps no view, so the default one is drawn", command->arguments[1]);
        mrn_terminal_say("note: ", note);
    }
    MrnSavedView saved = mrn_saved_view_parse(options.saved_view ? terrain->view : NULL);
    mrn_view_options_fall_back(&options, &saved.settings);
    g_autoptr(MrnScene) scene = mrn_scene_new();
    scene->settings = options.settings;
    mrn_scene_set_terrain(scene, terrain, mrn_change_everything(terrain));
    place_camera(scene, &options, &saved);
    MrnProgress drawing = mrn_progress_part(command->progress, BEFORE_DRAWING, 1.0);
    return render(scene, &options, path, &drawing, error);
}

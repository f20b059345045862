/* The text of a project's view, and what becomes of its camera when the terrain changes. */
#include "render/saved-view.h"
#include "support/ground.h"

/* Projects hold this text, so it must go on meaning the same. */
static const char stored[] =
    "camera=fly target=20,30.5,10 heading=-45 pitch=30 distance=12.25 extent=64,40 shading=slope lod=roam "
    "pixel-error=2 triangle-budget=5000 sun-azimuth=120 sun-altitude=15 shadows=false water=true "
    "water-level=-3.5 contours=5 grid=8 weight=true overview=false instruments=false statistics=true";

static void test_round_trip(void)
{
    MrnSavedView view = mrn_saved_view_parse(stored);
    g_assert_true(
        mrn_camera_equal(&view.camera, &(MrnCamera){MRN_CAMERA_FLY, {20, 30.5, 10}, -45, 30, 12.25}));
    MrnViewSettings settings = {.lod = MRN_LOD_ROAM,
                                .pixel_error = 2,
                                .triangle_budget = 5000,
                                .shading = MRN_SHADING_SLOPE,
                                .sun_azimuth = 120,
                                .sun_altitude = 15,
                                .water = true,
                                .water_level = -3.5,
                                .contour_interval = 5,
                                .grid_interval = 8};
    g_assert_true(mrn_view_settings_equal(&view.settings, &settings));
    g_assert_true(view.extras.weight && !view.extras.overview && !view.extras.instruments &&
                  view.extras.statistics);
    g_autofree char *text = mrn_saved_view_dup_text(&view);
    MrnSavedView again = mrn_saved_view_parse(text);
    g_assert_true(!again.framed && mrn_camera_equal(&again.camera, &view.camera));
    g_assert_true(mrn_view_settings_equal(&again.settings, &settings));
    g_assert_cmpmem(&again.extras, sizeof again.extras, &view.extras, sizeof view.extras);

    view.framed = true;
    g_autofree char *framed = mrn_saved_view_dup_text(&view);
    again = mrn_saved_view_parse(framed);
    g_assert_true(again.framed && again.camera.kind == MRN_CAMERA_FLY);
}

static void test_bad_values_keep_their_defaults(void)
{
    static const char *const texts[] = {
        NULL,
        "",
        "= == x",
        "shading lod= sun=1,2 fog=thick",
        "shading=toon lod=3 pixel-error=0 triangle-budget=1e30 sun-azimuth=nan sun-altitude=91 shadows=no",
        "water=1 water-level=inf contours=1e-300 grid=-1 overview=0 camera=drone pixel-error=1,2",
    };
    MrnViewSettings usual = mrn_view_settings_default();
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++) {
        MrnSavedView view = mrn_saved_view_parse(texts[i]);
        g_assert_true(mrn_view_settings_equal(&view.settings, &usual));
        g_assert_true(view.framed && view.camera.kind == MRN_CAMERA_ORBIT && view.extras.overview);
    }
    /* The first of two words with one key counts. */
    for (const char *const *word = (const char *const[]){"target=1,2", "target=1,2,3,4", "target=1e300,0,0",
                                                         "distance=0", "pitch=91", "extent=0,0", NULL};
         *word; word++) {
        g_autofree char *text = g_strjoin(" ", "later-key=1", *word, stored, NULL);
        MrnSavedView view = mrn_saved_view_parse(text);
        g_assert_true(view.framed && view.settings.shading == MRN_SHADING_SLOPE);
    }
}

/* Over level ground. Returns whether the camera is taken. */
static bool place(MrnCamera *camera, int width, float level)
{
    g_autoptr(MrnTerrain) terrain = ground_plane(width, 41, level, 0.0f, 0.0f);
    g_autoptr(MrnScene) scene = mrn_scene_new();
    mrn_scene_set_terrain(scene, terrain, mrn_change_everything(terrain));
    bool placed = mrn_saved_view_place_camera(&(MrnSavedView){.camera = *camera, .extent = {64, 40}}, scene);
    g_assert_cmpint(scene->camera.kind, ==, camera->kind);
    if (placed)
        *camera = scene->camera;
    return placed;
}

static void test_a_camera_that_shows_nothing_gives_way(void)
{
    const MrnCamera near = mrn_camera_look_at((double[]){8, 12, 14}, (double[]){5, 5, 10});
    MrnCamera camera = near;
    g_assert_true(place(&camera, 65, 10.0f) && mrn_camera_equal(&camera, &near));
    g_assert_false(place(&camera, 33, 10.0f));
    g_assert_false(place(&camera, 65, -5000.0f));
    g_assert_true(place(&camera, 65, 500.0f));
    g_assert_cmpfloat(mrn_camera_get_pose(&camera).eye[2], >, 500.0);

    camera = mrn_camera_look_at((double[]){32, 700, 300}, (double[]){70, 20, 10});
    g_assert_true(place(&camera, 65, 10.0f));
    g_assert_false(place(&camera, 65, 5000.0f));
    camera = (MrnCamera){.kind = MRN_CAMERA_TOP, .target = {500, 20, 0}, .distance = 30};
    g_assert_false(place(&camera, 65, 10.0f));
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/saved-view/round-trip", test_round_trip);
    g_test_add_func("/saved-view/bad-values-keep-their-defaults", test_bad_values_keep_their_defaults);
    g_test_add_func("/saved-view/a-camera-that-shows-nothing-gives-way",
                    test_a_camera_that_shows_nothing_gives_way);
    return g_test_run();
}

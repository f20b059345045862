/* Models as heightmaps. */
#include "exported.h"
#include "support/samples.h"
#include "support/scratch.h"
#include "support/trial.h"

#include <glib/gstdio.h>

static MrnTerrain *make_ground(void)
{
    MrnTerrain *terrain = ground_rough(33, 21, 5);
    terrain->spacing_x = 2;
    terrain->spacing_y = 3;
    return terrain;
}

static void test_our_own_come_back(void)
{
    g_autoptr(MrnTerrain) ground = make_ground();
    for (const char *const *path = (const char *const[]){"a.obj", "a.stl", "a.ply", "a.glb", NULL}; *path;
         path++) {
        export_as(ground, *path, "");
        g_auto(MrnImportReport) report = {0};
        g_autoptr(MrnTerrain) terrain = samples_open(*path, "", &report);
        g_assert_true(terrain->width == 33 && terrain->height == 21 && terrain->spacing_y == 3 &&
                      report.voids == 0);
        g_assert_cmpfloat(trial_compare(terrain, ground).largest, <, 1e-3);
        g_autoptr(MrnTerrain) finer = samples_open(*path, "spacing=1", NULL);
        g_assert_true(finer->width == 65 && finer->height == 61 &&
                      trial_at(finer, 10, 30) == trial_at(terrain, 5, 10));
    }
    /* A pillar is higher than wide, but stands on its floor. */
    export_as(ground, "pillar.stl", "base=900");
    g_autoptr(MrnTerrain) top = samples_open("pillar.stl", "spacing=2:3", NULL);
    g_assert_cmpfloat_with_epsilon(trial_at(top, 3, 4) - trial_at(top, 30, 9),
                                   trial_at(ground, 3, 4) - trial_at(ground, 30, 9), 1e-3);
}

/* With Z up: a ramp that rises northward, and a bridge over its west half. */
#define RAMP "v 0 0 0\nv 8 0 0\nv 8 4 1\nv 0 4 1\nf 1 2 3 4\n"
#define BRIDGE "v 0 0 2\nv 4 0 2\nv 4 4 2\nv 0 4 2\nf 5 6 7 8\n"

static void test_the_highest_surface(void)
{
    g_auto(MrnImportReport) report = {0};
    g_autoptr(MrnTerrain) terrain =
        samples_open(samples_save_text("a.obj", "mtllib none.mtl\n" RAMP BRIDGE), "spacing=1", &report);
    g_assert_true(terrain->width == 9 && terrain->height == 5 && samples_has_note(&report, "Z were up"));
    g_assert_true(trial_at(terrain, 4, 2) == 2 && trial_at(terrain, 5, 0) == 1 &&
                  trial_at(terrain, 8, 3) == 0.25f);
    g_autoptr(MrnTerrain) wall = samples_open(samples_save_text("a.obj", RAMP), "spacing=1 up=y", NULL);
    g_assert_true(wall->height == 2 && trial_at(wall, 0, 1) == 4);

    g_autoptr(MrnTerrain) half = samples_open(
        samples_save_text("a.obj", "v 0 1 0\nv 4 1 0\nv 0 1 4\nf 1 2 3\n"), "spacing=1 voids=holes", &report);
    g_assert_true(report.voids == 10 &&
                  *(const uint8_t *)mrn_grid_get_cell(half->planes[MRN_PLANE_HOLES], 4, 4) == 255);
}

static const char *save_gltf(const char *buffer)
{
    g_autofree char *text = g_strdup_printf(
        "{\"asset\":{\"version\":\"2.0\"},\"scene\":0,\"scenes\":[{\"nodes\":[0]}],"
        "\"nodes\":[{\"translation\":[0,100,0],\"children\":[1]},{\"scale\":[4,2,4],\"mesh\":0}],"
        "\"meshes\":[{\"primitives\":[{\"attributes\":{\"POSITION\":0}}]}],"
        "\"accessors\":[{\"bufferView\":0,\"componentType\":5126,\"count\":3,\"type\":\"VEC3\"}],"
        "\"bufferViews\":[{\"buffer\":0,\"byteLength\":36}],\"buffers\":[{\"uri\":\"%s\",\"byteLength\":36}]"
        "}",
        buffer);
    return samples_save_text("model/a.gltf", text);
}

static void test_nodes_and_buffers(void)
{
    static const float corners[] = {0, 1, 0, 0, 1, 1, 1, 2, 0};
    g_mkdir("model", 0777);
    for (const char *const *path =
             (const char *const[]){"model/my scene.bin", "model/notes.txt", "outside.bin", NULL};
         *path; path++)
        samples_save(*path, g_bytes_new(corners, sizeof corners));
    g_autoptr(MrnTerrain) terrain = samples_open(save_gltf("my%20scene.bin"), "spacing=1 up=y", NULL);
    g_assert_true(terrain->width == 5 && trial_at(terrain, 2, 0) == 103);
    g_autofree char *absolute = g_canonicalize_filename("outside.bin", NULL);
    for (const char *const *name =
             (const char *const[]){"../outside.bin", "..%2foutside.bin", absolute, "notes.txt", NULL};
         *name; name++)
        samples_assert_refused(save_gltf(*name), "", "damaged");
}

#define PLY(faces)                                                                                           \
    "ply\nformat ascii 1.0\nelement vertex 5\nproperty float x\nproperty float y\nproperty float z\n" faces  \
    "end_header\n"                                                                                           \
    "0 0 1\n9 0 1\n0 9 1\n9 9 1\n4 3 2\n"
#define FACES "element face 1\nproperty list uchar int vertex_indices\n"

static void test_a_cloud_of_vertices(void)
{
    g_autoptr(MrnTerrain) terrain = samples_open(samples_save_text("a.ply", PLY("")), "spacing=1", NULL);
    g_assert_true(terrain->width == 10 && trial_at(terrain, 4, 6) == 2);
}

static void test_bad_meshes(void)
{
    samples_assert_refused(samples_save_text("a.ply", PLY(FACES)), "", "cut off");
    samples_assert_refused(samples_save_text("a.ply", PLY(FACES) "3 0 1 77\n"), "", "damaged");
    samples_assert_refused(samples_save_text("a.obj", "v 0 0 0\nv nan 0 1\nv 1 0 0\nf 1 2 3\n"), "",
                           "no position");
    samples_assert_refused(samples_save_text("a.obj", "v 0 0 0\nv 1 0 0\nv 2 0 0\nf 1 2 3\n"), "",
                           "one line");
    samples_assert_refused(samples_save_text("a.obj", RAMP), "spacing=0.00001", "outside the limit");
    g_autoptr(MrnTerrain) ground = ground_rough(3, 2, 1);
    for (const char *const *path = (const char *const[]){"cut.stl", "cut.ply", NULL}; *path; path++) {
        export_as(ground, *path, "");
        samples_assert_prefixes_refused(*path, SIZE_MAX / 2);
    }
    MrnProgress progress = {.cancelled = true};
    g_autoptr(GError) error = NULL;
    g_assert_null(mrn_import("a.obj", NULL, NULL, &progress, &error));
    g_assert_error(error, MRN_ERROR, MRN_ERROR_CANCELLED);
}

int main(int argc, char **argv)
{
    scratch_init(&argc, &argv);
    g_test_add_func("/meshes/our-own-come-back", test_our_own_come_back);
    g_test_add_func("/meshes/the-highest-surface", test_the_highest_surface);
    g_test_add_func("/meshes/nodes-and-buffers", test_nodes_and_buffers);
    g_test_add_func("/meshes/a-cloud-of-vertices", test_a_cloud_of_vertices);
    g_test_add_func("/meshes/bad-meshes", test_bad_meshes);
    return g_test_run();
}

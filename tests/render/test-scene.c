/* The parts of the view that need no OpenGL. */
#include "render/lod/bintree.h"
#include "render/scene.h"
#include "support/ground.h"
#include "terrain/weights.h"

#include <math.h>

static MrnScene *open_scene(const MrnTerrain *terrain)
{
    MrnScene *scene = mrn_scene_new();
    mrn_scene_set_terrain(scene, terrain, mrn_change_everything(terrain));
    mrn_camera_frame(&scene->camera, scene->ground, 1.5);
    return scene;
}

static void assert_seen_at(const MrnScene *scene, const double point[3], double x, double y)
{
    MrnLens lens = mrn_lens_make(&scene->camera, scene->terrain, 600, 400);
    double seen_x = 0.0, seen_y = 0.0;
    g_assert_true(mrn_lens_project(&lens, point, &seen_x, &seen_y));
    g_assert_cmpfloat_with_epsilon(seen_x, x, 1e-6);
    g_assert_cmpfloat_with_epsilon(seen_y, y, 1e-6);
}

static void test_pivot_stays_under_the_pointer(void)
{
    g_autoptr(MrnTerrain) terrain = ground_rough(200, 150, 1);
    g_autoptr(MrnScene) scene = open_scene(terrain);
    for (MrnCameraKind kind = MRN_CAMERA_ORBIT; kind <= MRN_CAMERA_TOP; kind++) {
        scene->camera.kind = kind;
        mrn_camera_frame(&scene->camera, scene->ground, 1.5);
        MrnLens lens = mrn_lens_make(&scene->camera, terrain, 600, 400);
        double pivot[3];
        g_assert_false(mrn_scene_pick(scene, &lens, 2.0, 2.0, pivot));
        g_assert_true(mrn_scene_pick(scene, &lens, 380.0, 230.0, pivot));
        g_assert_cmpfloat(pivot[0], >, 100.0);
        assert_seen_at(scene, pivot, 380.0, 230.0);
        mrn_camera_turn(&scene->camera, pivot, 70.0, 15.0);
        assert_seen_at(scene, pivot, 380.0, 230.0);
        mrn_camera_zoom(&scene->camera, pivot, 0.3);
        assert_seen_at(scene, pivot, 380.0, 230.0);
    }
}

static void test_framing_shows_everything(void)
{
    const int sizes[][2] = {{2, 2}, {300, 20}, {20, 300}, {100, 100}};
    for (size_t i = 0; i < G_N_ELEMENTS(sizes); i++) {
        g_autoptr(MrnTerrain) terrain = ground_plane(sizes[i][0], sizes[i][1], 4000.0f, 0.2f, -0.1f);
        g_autoptr(MrnScene) scene = open_scene(terrain);
        MrnLens lens = mrn_lens_make(&scene->camera, terrain, 600, 400);
        double reach = 0.0, point[3];
        for (int corner = 0; corner < 4; corner++) {
            double x = corner % 2 ? sizes[i][0] - 1 : 0, y = corner >= 2 ? sizes[i][1] - 1 : 0;
            g_assert_true(
                mrn_lens_project(&lens, (double[]){x, y, mrn_terrain_height_at(terrain, x, y)}, &x, &y));
            reach = fmax(reach, fmax(fabs(x / 300.0 - 1.0), fabs(y / 200.0 - 1.0)));
        }
        g_assert_cmpfloat_with_epsilon(reach, 0.85, 0.15);
        g_assert_true(mrn_scene_pick(scene, &lens, 300.0, 200.0, point));
    }
}

static void test_eye_stays_above_the_ground(void)
{
    g_autoptr(MrnTerrain) terrain = ground_plane(50, 50, 20.0f, 1.0f, 0.0f);
    MrnCamera camera = mrn_camera_look_at((double[]){10.0, 10.0, 5.0}, (double[]){30.0, 10.0, 5.0});
    mrn_camera_keep_above(&camera, terrain);
    g_assert_cmpfloat_with_epsilon(mrn_camera_get_pose(&camera).eye[2], 31.5, 1e-6);
}

static void test_held_ground_does_not_creep(void)
{
    g_autoptr(MrnTerrain) low = ground_plane(65, 65, 0.0f, 0.0f, 0.0f),
                          high = ground_plane(65, 65, 5.0f, 0.0f, 0.0f);
    g_autoptr(MrnScene) scene = open_scene(low);
    MrnLens lens = mrn_lens_make(&scene->camera, low, 600, 400);
    double before[3], during[3], after[3];
    g_assert_true(mrn_scene_pick(scene, &lens, 300.0, 200.0, before));
    mrn_scene_hold(scene, true);
    mrn_scene_set_terrain(scene, high, mrn_change_between(low, high));
    g_assert_true(mrn_scene_pick(scene, &lens, 300.0, 200.0, during));
    mrn_scene_hold(scene, false);
    g_assert_true(mrn_scene_pick(scene, &lens, 300.0, 200.0, after));
    g_assert_cmpfloat(during[1], ==, before[1]);
    g_assert_cmpfloat(after[1], >, before[1] + 5.0);
}

static void test_compare_morphs(void)
{
    g_autoptr(MrnTerrain) saved = ground_plane(300, 140, 10.0f, 0.0f, 0.0f), now = mrn_terrain_copy(saved);
    MrnRect spot = {200, 50, 201, 51};
    mrn_grid_write(now->heights, spot, &(float){50.0f});
    mrn_terrain_add_material(now, "Sand", MRN_PATTERN_SAND);
    mrn_grid_write(now->materials[4].painted, spot, &(uint8_t){200});
    g_autoptr(MrnScene) scene = open_scene(now);
    g_assert_false(mrn_scene_can_compare(scene));
    mrn_scene_set_saved(scene, saved);
    for (int quarters = 1; quarters <= 4; quarters++) {
        mrn_scene_set_compare(scene, quarters / 4.0);
        const MrnTerrain *shown = mrn_pyramid_get_terrain(scene->ground);
        uint8_t weights[MRN_MAX_MATERIALS] = {0};
        mrn_weights_read(shown, mrn_rect_lattice(spot), weights);
        g_assert_cmpfloat(mrn_pyramid_measure(scene->ground, spot).high, ==, 50 - 10 * quarters);
        g_assert_cmpint(weights[4], ==, 200 - 50 * quarters);
        g_assert_true(mrn_grid_peek_tile(shown->heights, 0, 0) == mrn_grid_peek_tile(saved->heights, 0, 0));
    }
    mrn_scene_set_compare(scene, 0.0);
    g_assert_true(mrn_terrain_equal(mrn_pyramid_get_terrain(scene->ground), now));
}

static void ignore_split(int index, void *data)
{
}

static void *edge_key(MrnCorner from, MrnCorner to)
{
    return GUINT_TO_POINTER((guint)from.x << 24 | (guint)from.y << 16 | (guint)to.x << 8 | to.y);
}

/* Without T-junctions, every edge but those on the border is also an edge the other way round. */
static void assert_watertight(const MrnBintree *tree, int side)
{
    g_autoptr(GHashTable) edges = g_hash_table_new(NULL, NULL);
    for (int pass = 0; pass < 2; pass++) {
        for (const MrnBintreeNode *at = tree->triangles + MRN_FIRST_ROOT; at < tree->triangles + tree->count;
             at++) {
            for (int i = 0; i < 3 && !at->dropped && !at->children; i++) {
                MrnCorner from = at->corners[i], to = at->corners[(i + 1) % 3];
                bool border =
                    (from.x == to.x && from.x % side == 0) || (from.y == to.y && from.y % side == 0);
                if (pass == 0)
                    g_assert_true(g_hash_table_add(edges, edge_key(from, to)));
                else
                    g_assert_true(border || g_hash_table_contains(edges, edge_key(to, from)));
            }
        }
    }
    g_assert_cmpuint(g_hash_table_size(edges), ==, 3 * tree->n_leaves);
}

static void test_bintree_stays_watertight(void)
{
    MrnBintree tree;
    mrn_bintree_init(&tree, 32);
    tree.on_split = ignore_split;
    g_autoptr(GRand) random = g_rand_new_with_seed(3);
    for (int round = 0; round < 60; round++) {
        for (int i = 0; i < 200; i++) {
            int index = g_rand_int_range(random, MRN_FIRST_ROOT, tree.count);
            if (i % 8 == 0 && mrn_bintree_can_split(&tree, index))
                mrn_bintree_split(&tree, index);
            else if (round > 10 && i % 2 && mrn_bintree_can_merge(&tree, index))
                mrn_bintree_merge(&tree, index);
        }
        mrn_bintree_recycle(&tree);
        assert_watertight(&tree, 32);
    }
    g_assert_cmpint(tree.n_leaves, >, 100);
    mrn_bintree_clear(&tree);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/camera/pivot", test_pivot_stays_under_the_pointer);
    g_test_add_func("/camera/framing", test_framing_shows_everything);
    g_test_add_func("/camera/above", test_eye_stays_above_the_ground);
    g_test_add_func("/scene/hold", test_held_ground_does_not_creep);
    g_test_add_func("/scene/compare", test_compare_morphs);
    g_test_add_func("/bintree/watertight", test_bintree_stays_watertight);
    return g_test_run();
}

#include "mesh/adaptive.h"
#include "mesh/holes.h"
#include "mesh/solid.h"
#include "support/ground.h"
#include "support/surface.h"

#include <string.h>

#define FLOOR (-1000.0f)

static void add_facets(GArray *facets, const MrnMesh *mesh)
{
    for (size_t i = 0; i < mesh->n_triangles; i++) {
        Facet facet;
        for (int corner = 0; corner < 3; corner++) {
            MrnVertex vertex = mrn_mesh_get_vertex(mesh, mrn_mesh_get_triangle(mesh, i).corners[corner]);
            facet.corners[corner][0] = vertex.x;
            facet.corners[corner][1] = (float)(mesh->terrain->height - 1) - vertex.y;
            facet.corners[corner][2] = vertex.height;
        }
        g_array_append_val(facets, facet);
    }
}

/* All the tiles together. Checks what the mesher says of itself. */
static GArray *build(const MrnTerrain *terrain, MrnAdaptiveRequest request)
{
    g_autoptr(MrnAdaptive) adaptive = mrn_adaptive_new(terrain, &request, NULL, NULL);
    GArray *facets = g_array_new(FALSE, FALSE, sizeof(Facet));
    for (int tile = 0; tile < request.across * request.down; tile++) {
        g_autoptr(MrnMesh) mesh = mrn_adaptive_make_tile(adaptive, tile, NULL);
        g_assert_true(!request.solid || mrn_mesh_make_solid(mesh, FLOOR, NULL));
        add_facets(facets, mesh);
    }
    g_assert_cmpuint(facets->len, ==, mrn_adaptive_count_triangles(adaptive));
    if (!request.solid) {
        double error = surface_get_error(facets, terrain);
        g_assert_cmpfloat_with_epsilon(mrn_adaptive_get_error(adaptive), error, 0.002 * error + 1e-4);
    }
    return facets;
}

static void assert_covers(const GArray *facets, const MrnTerrain *terrain)
{
    g_assert_cmpint(surface_count_open_edges(facets, true), ==, 0);
    g_assert_cmpfloat(surface_get_area(facets), ==, (terrain->width - 1.0) * (terrain->height - 1));
}

static void test_bound(void)
{
    g_autoptr(MrnTerrain) terrain = ground_rough(421, 300, 1);
    static const double errors[] = {5.0, 0.5, 0.1};
    for (size_t i = 0; i < G_N_ELEMENTS(errors); i++) {
        g_autoptr(GArray) facets = build(terrain, (MrnAdaptiveRequest){1, 1, errors[i]});
        g_assert_cmpfloat(surface_get_error(facets, terrain), <=, errors[i]);
        g_assert_cmpfloat(surface_get_error(facets, terrain), >, 0.9 * errors[i]);
        assert_covers(facets, terrain);
    }
}

/* Noise, terraces, lone spikes and ripples far from 0, which are full of ties and of rounding. */
static MrnTerrain *make_awkward_ground(GRand *random, int kind)
{
    int width = g_rand_int_range(random, 2, 70), height = g_rand_int_range(random, 2, 70);
    MrnTerrain *terrain = mrn_terrain_new(width, height);
    g_autofree float *heights = g_new(float, width *height);
    for (int i = 0; i < width * height; i++) {
        float noise = (float)g_rand_double(random);
        const float kinds[] = {4 * noise,
                               floorf((float)(i % width) / 7 + (float)(i - i % width) / (float)(5 * width)),
                               noise > 0.995f ? 1e5f : 0.0f, 8000.0f + floorf(4 * noise) / 2};
        heights[i] = kinds[kind];
    }
    mrn_grid_write(terrain->heights, mrn_terrain_bounds(terrain), heights);
    return terrain;
}

static void test_awkward_ground(void)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(5);
    for (int i = 0; i < 120; i++) {
        g_autoptr(MrnTerrain) terrain = make_awkward_ground(random, i % 4);
        double error = i / 4 % 3 * 0.5;
        g_autoptr(GArray) facets = build(terrain, (MrnAdaptiveRequest){1, 1, error});
        g_assert_cmpfloat(surface_get_error(facets, terrain), <=, error);
        assert_covers(facets, terrain);

        uint64_t budget = (uint64_t)g_rand_int_range(random, 2, 2 * (int)facets->len);
        g_autoptr(GArray) limited = build(terrain, (MrnAdaptiveRequest){1, 1, .budget = budget});
        g_assert_cmpuint(limited->len, <=, budget);
        assert_covers(limited, terrain);
    }
}

static void test_planes(void)
{
    g_autoptr(MrnTerrain) flat = ground_plane(700, 500, 7.0f, 0.0f, 0.0f);
    g_autoptr(MrnTerrain) tilted = ground_plane(300, 200, 7.0f, 0.5f, -0.25f);
    g_autoptr(GArray) by_error = build(flat, (MrnAdaptiveRequest){1, 1, 0.01});
    g_autoptr(GArray) by_budget = build(flat, (MrnAdaptiveRequest){1, 1, .budget = 100000});
    g_autoptr(GArray) exact = build(tilted, (MrnAdaptiveRequest){1, 1, 0.0});
    g_assert_cmpuint(by_error->len, ==, 2);
    g_assert_cmpuint(by_budget->len, ==, 2);
    g_assert_cmpuint(exact->len, ==, 2);
}

static void test_longest_side(void)
{
    g_autoptr(MrnTerrain) terrain = mrn_terrain_new(MRN_MAX_SIDE, 5);
    mrn_grid_write(terrain->heights, (MrnRect){32766, 2, 32767, 3}, &(float){9.0f});
    g_autoptr(GArray) facets = build(terrain, (MrnAdaptiveRequest){1, 1, 0.1});
    g_assert_cmpfloat(surface_get_error(facets, terrain), <=, 0.1);
    g_assert_cmpuint(facets->len, <, 100);
    assert_covers(facets, terrain);
}

static void test_budget(void)
{
    g_autoptr(MrnTerrain) terrain = ground_rough(300, 260, 2);
    static const uint64_t budgets[] = {2, 101, 3000, 40000};
    for (size_t i = 0; i < G_N_ELEMENTS(budgets); i++) {
        g_autoptr(GArray) facets = build(terrain, (MrnAdaptiveRequest){1, 1, .budget = budgets[i]});
        g_assert_cmpuint(facets->len, <=, budgets[i]);
        g_assert_cmpfloat(facets->len + 1, >=, 0.99 * (double)budgets[i]);
        assert_covers(facets, terrain);
    }
}

/* Every tolerance gives either two triangles or all of them. */
static void test_budget_between_jumps(void)
{
    g_autoptr(MrnTerrain) terrain = mrn_terrain_new(61, 61);
    for (int y = 1; y < 60; y += 2)
        for (int x = 1; x < 60; x += 2)
            mrn_grid_write(terrain->heights, (MrnRect){x, y, x + 1, y + 1}, &(float){1.0f});
    g_autoptr(GArray) facets = build(terrain, (MrnAdaptiveRequest){1, 1, .budget = 1000});
    g_assert_cmpuint(facets->len, >=, 990);
    g_assert_cmpuint(facets->len, <=, 1000);
}

static void test_tiles_fit(void)
{
    g_autoptr(MrnTerrain) terrain = ground_rough(500, 301, 3);
    g_autoptr(GArray) facets = build(terrain, (MrnAdaptiveRequest){3, 2, 0.3});
    assert_covers(facets, terrain);
}

static void test_any_cores(void)
{
    g_autoptr(MrnTerrain) terrain = ground_rough(400, 400, 4);
    const MrnAdaptiveRequest requests[] = {{1, 1, 0.3}, {1, 1, .budget = 30000}};
    for (size_t i = 0; i < G_N_ELEMENTS(requests); i++) {
        g_autoptr(GArray) all = build(terrain, requests[i]);
        mrn_parallel_limit_threads(1);
        g_autoptr(GArray) one = build(terrain, requests[i]);
        mrn_parallel_limit_threads(0);
        g_assert_cmpmem(all->data, all->len * sizeof(Facet), one->data, one->len * sizeof(Facet));
    }
}

/* A large hole, one on the edge, a row that meet at their corners, and a scattering. */
static MrnTerrain *make_holed_ground(void)
{
    MrnTerrain *terrain = ground_rough(270, 261, 6);
    surface_cut_hole(terrain, (MrnRect){100, 90, 170, 150});
    surface_cut_hole(terrain, (MrnRect){0, 20, 9, 30});
    for (int i = 0; i < 12; i += 2) {
        surface_cut_hole(terrain, (MrnRect){30 + i, 30 + i, 31 + i, 31 + i});
        surface_cut_hole(terrain, (MrnRect){70 - i, 30 + i, 71 - i, 31 + i});
    }
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    for (int i = 0; i < 400; i++) {
        int x = g_rand_int_range(random, 110, 270), y = g_rand_int_range(random, 220, 261);
        surface_cut_hole(terrain, (MrnRect){x, y, x + 1, y + 1});
    }
    return terrain;
}

static void test_holes(void)
{
    g_autoptr(MrnTerrain) terrain = make_holed_ground();
    int whole_cells = 0;
    for (int y = 0; y < terrain->height - 1; y++)
        for (int x = 0; x < terrain->width - 1; x++)
            whole_cells += !mrn_holes_cut_cell(terrain, x, y);

    g_autoptr(MrnMesh) grid = mrn_mesh_new_grid(terrain, mrn_terrain_bounds(terrain), 1);
    g_assert_true(mrn_mesh_cut_holes(grid, false, NULL));
    g_autoptr(GArray) regular = g_array_new(FALSE, FALSE, sizeof(Facet));
    add_facets(regular, grid);
    g_assert_cmpfloat(surface_get_area(regular), ==, whole_cells);

    static const double errors[] = {0.1, 100.0};
    for (size_t i = 0; i < G_N_ELEMENTS(errors); i++) {
        g_autoptr(GArray) facets = build(terrain, (MrnAdaptiveRequest){2, 2, errors[i]});
        g_assert_cmpfloat(surface_get_area(facets), ==, whole_cells);
        g_assert_cmpfloat(surface_get_error(facets, terrain), <=, errors[i]);
        g_assert_cmpint(surface_count_open_edges(facets, true), ==, surface_count_open_edges(regular, true));
    }
}

static void assert_closed(const GArray *facets)
{
    g_assert_cmpint(surface_count_open_edges(facets, false), ==, 0);
    g_assert_cmpfloat(surface_get_volume(facets), >, 0.0);
}

static void test_solids(void)
{
    for (int holes = 0; holes < 2; holes++) {
        g_autoptr(MrnTerrain) terrain = holes ? make_holed_ground() : ground_rough(270, 261, 6);
        g_autoptr(GArray) adaptive =
            build(terrain, (MrnAdaptiveRequest){1, 1, .budget = 40000, .solid = true});
        assert_closed(adaptive);
        g_assert_cmpuint(adaptive->len, <=, 40000);
        g_assert_cmpuint(adaptive->len, >=, 39600);

        for (int step = 1; step < 8; step += 3) {
            g_autoptr(MrnMesh) grid = mrn_mesh_new_grid(terrain, mrn_terrain_bounds(terrain), step);
            g_assert_true(mrn_mesh_cut_holes(grid, true, NULL) && mrn_mesh_make_solid(grid, FLOOR, NULL));
            g_autoptr(GArray) regular = g_array_new(FALSE, FALSE, sizeof(Facet));
            add_facets(regular, grid);
            assert_closed(regular);
        }
    }
}

/* Scattered holes make every kind of corner, and many short runs. */
static void test_random_holes(void)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(7);
    for (int round = 0; round < 60; round++) {
        int width = g_rand_int_range(random, 2, 70), height = g_rand_int_range(random, 2, 70);
        int step = g_rand_int_range(random, 1, 4), whole_cells = 0;
        g_autoptr(MrnTerrain) terrain = ground_rough(width, height, 3);
        for (int i = width * height / (12 * step * step); i >= 0; i--) {
            int x = g_rand_int_range(random, 0, width), y = g_rand_int_range(random, 0, height);
            surface_cut_hole(terrain, (MrnRect){x, y, x + 1, y + 1});
        }
        for (int y = 0; y < height - 1; y += step)
            for (int x = 0; x < width - 1; x += step) {
                MrnRect cell = {x, y, MIN(x + step + 1, width), MIN(y + step + 1, height)};
                if (!mrn_holes_touch(terrain, cell))
                    whole_cells += (mrn_rect_width(cell) - 1) * (mrn_rect_height(cell) - 1);
            }
        for (int solid = 0; solid < 2 && whole_cells > 0; solid++) {
            g_autoptr(MrnMesh) mesh = mrn_mesh_new_grid(terrain, mrn_terrain_bounds(terrain), step);
            g_autoptr(GArray) facets = g_array_new(FALSE, FALSE, sizeof(Facet));
            g_assert_true(mrn_mesh_cut_holes(mesh, solid, NULL));
            g_assert_true(!solid || mrn_mesh_make_solid(mesh, FLOOR, NULL));
            g_assert_cmpuint(mesh->vertices.length, ==, 0);
            add_facets(facets, mesh);
            if (solid)
                assert_closed(facets);
            else
                g_assert_cmpfloat(surface_get_area(facets), ==, whole_cells);
        }
    }
}

/* The block's heights would otherwise be all the terrain's. */
static void test_large_ground_has_modest_blocks(void)
{
    g_autoptr(MrnTerrain) terrain = mrn_terrain_new(8193, 2050);
    g_autoptr(MrnAdaptive) fine = mrn_adaptive_new(terrain, &(MrnAdaptiveRequest){1, 1, 1.0}, NULL, NULL);
    g_assert_cmpuint(mrn_adaptive_count_triangles(fine), ==, 2 * 4 * 2);
}

static void test_cancel(void)
{
    g_autoptr(MrnTerrain) terrain = ground_rough(200, 200, 1);
    MrnProgress progress = {0};
    g_autoptr(GError) error = NULL;
    mrn_progress_cancel(&progress);
    g_assert_null(mrn_adaptive_new(terrain, &(MrnAdaptiveRequest){1, 1, 0.1}, &progress, &error));
    g_assert_error(error, MRN_ERROR, MRN_ERROR_CANCELLED);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/adaptive/bound", test_bound);
    g_test_add_func("/adaptive/awkward-ground", test_awkward_ground);
    g_test_add_func("/adaptive/planes", test_planes);
    g_test_add_func("/adaptive/longest-side", test_longest_side);
    g_test_add_func("/adaptive/budget", test_budget);
    g_test_add_func("/adaptive/budget-between-jumps", test_budget_between_jumps);
    g_test_add_func("/adaptive/tiles-fit", test_tiles_fit);
    g_test_add_func("/adaptive/any-cores", test_any_cores);
    g_test_add_func("/adaptive/holes", test_holes);
    g_test_add_func("/adaptive/solids", test_solids);
    g_test_add_func("/adaptive/random-holes", test_random_holes);
    g_test_add_func("/adaptive/large-ground-has-modest-blocks", test_large_ground_has_modest_blocks);
    g_test_add_func("/adaptive/cancel", test_cancel);
    return g_test_run();
}

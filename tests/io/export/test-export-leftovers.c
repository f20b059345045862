#include "exported.h"
#include "io/import/place.h"

#include <glib/gstdio.h>
#include <unistd.h>

/* File times tick every few milliseconds, and no person is faster than that. */
#define A_MOMENT 12000

static MrnTerrain *make_ground(bool rich)
{
    MrnTerrain *terrain = ground_rough(13, 13, 1);
    if (rich) {
        add_materials(terrain, 2, "Sand");
        surface_cut_hole(terrain, (MrnRect){2, 2, 3, 3});
        mrn_terrain_set_georeference(terrain, (const double[]){8, 0.001, 0, 47, 0, -0.001}, MRN_WGS84_WKT);
    }
    use_flat_textures(terrain);
    return terrain;
}

static int compare_names(const void *a, const void *b)
{
    return strcmp(*(char *const *)a, *(char *const *)b);
}

static char *list_folder(const char *path)
{
    g_autoptr(GPtrArray) names = g_ptr_array_new_null_terminated(8, g_free, TRUE);
    g_autoptr(GDir) folder = g_dir_open(path, 0, NULL);
    for (const char *name = NULL; (name = g_dir_read_name(folder));)
        g_ptr_array_add(names, g_strdup(name));
    g_ptr_array_sort(names, compare_names);
    return g_strjoinv(" ", (char **)names->pdata);
}

static bool exists(const char *path)
{
    return g_file_test(path, G_FILE_TEST_EXISTS);
}

static void put_file(const char *path, const char *text)
{
    g_usleep(A_MOMENT);
    g_assert_true(g_file_set_contents(path, text, -1, NULL));
}

/* Which leaves what release 1 would have. */
static void forget_manifests(const char *path)
{
    g_autofree char *list = list_folder(path);
    g_auto(GStrv) names = g_strsplit(list, " ", -1);
    for (char **name = names; *name; name++) {
        g_autofree char *file = g_build_filename(path, *name, NULL);
        if (g_str_has_suffix(*name, ".files"))
            g_assert_cmpint(g_unlink(file), ==, 0);
    }
}

static void export_into(const MrnTerrain *terrain, const char *folder, const char *name, const char *options)
{
    g_autofree char *path = g_build_filename(folder, name, NULL);
    g_mkdir(folder, 0777);
    export_as(terrain, path, options);
}

/* Exporting over an earlier export leaves just what exporting into an empty folder does. */
static void test_nothing_stale_stays(const void *with_manifest)
{
    static const char *const cases[][3] = {
        {"t.asc", "", ""},
        {"t.asc", "tiles=2x1", "tiles=1x1"},
        {"t.r16", "", "map=slope"},
        {"t.r16", "tiles=3x2", "tiles=2x1"},
        {"t.tif", "tiles=2x2", "tiles=1x2"},
        {"t.png", "map=weights", "map=weights"},
        {"t.png", "map=weights tiles=2x1", "map=weights tiles=1x1"},
        {"t.png", "map=weights weights-as=grey", "map=weights weights-as=grey"},
        {"t#1.obj", "texture-size=8", "texture-size=0"},
        {"t.obj", "texture-size=8 tiles=2x1 lods=3", "texture-size=8 tiles=1x1 lods=2"},
        {"t.glb", "texture-size=0 lods=3", "texture-size=0 lods=2"},
        {"", "preset=unreal tiles=2x2", "preset=unreal"},
        {"", "preset=hterrain tiles=2x1", "preset=hterrain"},
        {"", "preset=unity", "preset=terrain3d"},
    };
    g_autoptr(MrnTerrain) rich = make_ground(true);
    g_autoptr(MrnTerrain) plain = make_ground(false);
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *used = g_strdup_printf("used-%d-%zu", with_manifest != NULL, i);
        g_autofree char *fresh = g_strdup_printf("fresh-%d-%zu", with_manifest != NULL, i);
        /* Release 1 wrote no textures or scripts for a preset. */
        if (!with_manifest && !*cases[i][0])
            continue;
        export_into(plain, fresh, cases[i][0], cases[i][2]);
        export_into(rich, used, cases[i][0], cases[i][1]);
        if (!with_manifest)
            forget_manifests(used);
        export_into(plain, used, cases[i][0], cases[i][2]);
        g_autofree char *expected = list_folder(fresh);
        g_autofree char *found = list_folder(used);
        g_assert_cmpstr(found, ==, expected);
        g_assert_true(was_noted("were removed") && !was_noted("were left"));
    }
}

static void test_preset_of_release_1(void)
{
    g_autoptr(MrnTerrain) rich = make_ground(true);
    g_autoptr(MrnTerrain) plain = make_ground(false);
    export_as(rich, "old", "preset=unity tiles=2x1");
    forget_manifests("old");
    put_file("old/splatmap_2_x1_y0.png", "repainted");
    export_as(rich, "old/holes.png", "map=holes");
    export_as(plain, "old", "preset=unity");
    g_assert_true(was_noted("left: holes.png, splatmap_2_x1_y0.png"));
    g_assert_false(exists("old/heightmap_x1_y0.raw") || exists("old/heightmap_x1_y0.raw.json") ||
                   exists("old/holes_x0_y0.png") || exists("old/splatmap_2_x0_y0.png"));

    export_as(rich, "older", "preset=unreal");
    forget_manifests("older");
    export_as(plain, "older", "preset=unreal");
    g_assert_false(exists("older/holes.png") || exists("older/weight_5.png"));
}

static void test_changed_files_stay(const void *with_manifest)
{
    const char *folder = with_manifest ? "listed" : "unlisted";
    g_autoptr(MrnTerrain) rich = make_ground(true);
    g_autoptr(MrnTerrain) plain = make_ground(false);
    g_assert_cmpint(g_mkdir(folder, 0777) | g_chdir(folder), ==, 0);
    export_as(rich, "t.asc", "");
    export_as(rich, "t.obj", "texture-size=8");
    export_as(rich, "t.r16", "tiles=3x1");
    if (!with_manifest)
        forget_manifests(".");
    put_file("t.prj", "PROJCS[\"mine\"]");
    put_file("t.mtl", "newmtl mine\n");
    put_file("t_x1_y0.r16", "mine");
    g_assert_cmpint(g_unlink("t_x2_y0.r16") | symlink("t.asc", "t_x2_y0.r16"), ==, 0);

    export_as(plain, "t.asc", "");
    g_assert_true(exists("t.prj") && was_noted("left: t.prj"));
    export_as(plain, "t.obj", "texture-size=0");
    g_assert_true(exists("t.mtl") && !exists("t_color.png"));
    export_as(plain, "t.r16", "tiles=1x1");
    g_assert_true(exists("t_x1_y0.r16") && exists("t_x1_y0.r16.json") && exists("t_x2_y0.r16"));
    g_assert_true(was_noted("left: t_x1_y0.r16, t_x2_y0.r16"));
    g_assert_cmpint(g_chdir(".."), ==, 0);
}

/* Also where their names look like those of a series. */
static void test_other_exports_stay(void)
{
    g_autoptr(MrnTerrain) terrain = make_ground(false);
    export_into(terrain, "others", "t_2.png", "map=weights");
    g_usleep(A_MOMENT);
    export_into(terrain, "others", "t.png", "map=weights");
    g_usleep(A_MOMENT);
    export_into(terrain, "others", "t_3.png", "map=weights");
    export_into(terrain, "others", "t.png", "map=weights");
    g_assert_true(was_noted("left: t_2.png, t_3.png"));
    export_into(terrain, "others", "t.png", "tiles=1x1");
    export_into(terrain, "others", "t.png", "");
    export_into(terrain, "others", "t.obj", "texture-size=8");
    export_into(terrain, "others", "t.obj", "texture-size=8 lods=1");
    export_into(terrain, "others", "t.obj", "texture-size=0 lods=1");
    g_autofree char *found = list_folder("others");
    g_assert_cmpstr(found, ==,
                    ".t.obj.files .t.obj.lods.files .t.png.tiles.files t.mtl t.obj t.png t_2.png t_3.png "
                    "t_LOD0.obj t_color.png t_x0_y0.png");
}

static void test_side_files_of_other_programs(void)
{
    g_autoptr(MrnTerrain) terrain = make_ground(false);
    put_file("side.tif.ovr", "overviews of the old ground");
    export_as(terrain, "side.tif", "");
    g_assert_true(exists("side.tif.ovr") && was_noted("left: side.tif.ovr"));
}

static void test_manifest_stays_in_its_folder(void)
{
    g_autoptr(MrnTerrain) terrain = make_ground(false);
    export_into(terrain, "inner", "t.png", "tiles=1x1");
    put_file("outer", "");
    g_autofree char *manifest = read_file("inner/.t.png.tiles.files", NULL);
    g_autofree char *longer =
        g_strconcat(manifest, "00000000 0 ../outer\n00000000 0 %2E%2E%2Fouter\nx\n", NULL);
    put_file("inner/.t.png.tiles.files", longer);
    export_into(terrain, "inner", "t.png", "tiles=1x1");
    g_assert_true(exists("outer"));
}

static void test_failure_removes_nothing(void)
{
    g_autoptr(MrnTerrain) terrain = make_ground(true);
    export_as(terrain, "kept", "preset=hterrain tiles=2x1");
    g_assert_cmpint(g_mkdir("kept/colormap.png", 0777), ==, 0);
    g_autofree char *before = list_folder("kept");
    g_assert_false(try_export(terrain, "kept", "preset=hterrain", NULL));
    g_autofree char *after = list_folder("kept");
    g_assert_cmpstr(after, ==, before);
}

int main(int argc, char **argv)
{
    scratch_init(&argc, &argv);
    g_test_add_data_func("/export/leftovers/nothing-stale-stays", "", test_nothing_stale_stays);
    g_test_add_data_func("/export/leftovers/nothing-stale-of-release-1-stays", NULL,
                         test_nothing_stale_stays);
    g_test_add_func("/export/leftovers/preset-of-release-1", test_preset_of_release_1);
    g_test_add_data_func("/export/leftovers/changed-files-stay", "", test_changed_files_stay);
    g_test_add_data_func("/export/leftovers/changed-files-of-release-1-stay", NULL, test_changed_files_stay);
    g_test_add_func("/export/leftovers/other-exports-stay", test_other_exports_stay);
    g_test_add_func("/export/leftovers/side-files-of-other-programs", test_side_files_of_other_programs);
    g_test_add_func("/export/leftovers/manifest-stays-in-its-folder", test_manifest_stays_in_its_folder);
    g_test_add_func("/export/leftovers/failure-removes-nothing", test_failure_removes_nothing);
    return g_test_run();
}

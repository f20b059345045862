/* `moraine-cli render` and `thumbnail`. The program's path is the argument. */
#include "io/project/project.h"
#include "support/scratch.h"

#include <gdk-pixbuf/gdk-pixbuf.h>
#include <json-glib/json-glib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>

static char *program;

/* Returns what it printed: on standard output if it is to succeed, else on standard error. */
static char *run(const char *line, int expected)
{
    g_autofree char *quoted = g_shell_quote(program), *command = g_strjoin(" ", quoted, line, NULL);
    g_autofree char *output = NULL, *errors = NULL;
    int status = 0;
    g_assert_true(g_spawn_command_line_sync(command, &output, &errors, &status, NULL));
    if (!WIFEXITED(status) || WEXITSTATUS(status) != expected)
        g_error("%s: %s", line, errors);
    return expected == 0 ? g_steal_pointer(&output) : g_steal_pointer(&errors);
}

static const guint8 *pixel_at(GdkPixbuf *picture, int x, int y)
{
    return gdk_pixbuf_read_pixels(picture) + y * gdk_pixbuf_get_rowstride(picture) + 3 * x;
}

static void test_picture_and_figures(void)
{
    g_autofree char *text =
        run("render flat.moraine a.PNG --size 120x80 --camera 0,100,0.01:0,0,0 --lod strips "
            "--background 102030 --frames 2 --json --do 'paint path=10,10 radius=9 material=4'",
            0);
    g_autoptr(JsonNode) root = json_from_string(text, NULL);
    JsonObject *figures = json_node_get_object(root);
    g_assert_cmpint(json_object_get_int_member(figures, "triangles"), ==, 2 * 64 * 40);
    g_assert_cmpint(json_object_get_int_member(figures, "draw_calls"), ==, 40);
    g_assert_cmpfloat(json_object_get_double_member(figures, "frame_ms"), >, 0.0);

    /* A metre is 0.97 pixels, and the terrain's centre is the picture's. */
    g_autoptr(GdkPixbuf) picture = gdk_pixbuf_new_from_file("a.PNG", NULL);
    g_assert_cmpint(gdk_pixbuf_get_width(picture), ==, 120);
    g_assert_cmpint(gdk_pixbuf_get_height(picture), ==, 80);
    g_assert_cmpmem(pixel_at(picture, 27, 40), 3, "\x10\x20\x30", 3);
    g_assert_cmpint(pixel_at(picture, 38, 30)[2], >, 180);
    g_assert_cmpint(pixel_at(picture, 38, 50)[2], <, 100);
    g_assert_cmpint(pixel_at(picture, 38, 50)[1], >, 80);
}

static GBytes *dup_picture(const char *arguments)
{
    g_autofree char *line = g_strconcat("render --size 48x32 --no-shadows ", arguments, " view.png", NULL);
    g_free(run(line, 0));
    g_autoptr(GdkPixbuf) picture = gdk_pixbuf_new_from_file("view.png", NULL);
    return gdk_pixbuf_read_pixel_bytes(picture);
}

static void assert_same_picture(const char *arguments, const char *others)
{
    g_autoptr(GBytes) first = dup_picture(arguments), second = dup_picture(others);
    if (!g_bytes_equal(first, second))
        g_error("“%s” and “%s” differ", arguments, others);
}

static void test_saved_view(void)
{
    g_autoptr(MrnTerrain) terrain = mrn_terrain_new(65, 41);
    terrain->view =
        g_ref_string_new("target=52,20,0 heading=0 pitch=90 distance=50 extent=64,40 shading=clay grid=8");
    g_assert_true(mrn_project_save(terrain, "seen.moraine", NULL, NULL));
    g_free(run("convert seen.moraine finer.moraine --do 'resize size=129x81'", 0));
    assert_same_picture("finer.moraine --saved-view",
                        "finer.moraine --camera 20,50,0:20,0,0 --shading clay --grid 8");
    assert_same_picture("seen.moraine", "flat.moraine --saved-view");
    g_free(run("convert seen.moraine wider.moraine --do 'spacing spacing=30'", 0));
    assert_same_picture("wider.moraine --saved-view --shading textured", "wider.moraine --grid 8");
}

static void test_wrong_usage(void)
{
    static const char *const options[] = {
        "--size=0x9",   "--size=9",          "--size=9000x9",  "--camera=1,2,3",   "--camera=1,2,3:1,2,3",
        "--lod=octree", "--pixel-error=nan", "--shading=toon", "--background=fff", "--frames=0",
        "--sun=10:100", "--water=deep",      "--contours=0",   "--grid=-1",        "--triangle-budget=3",
    };
    for (size_t i = 0; i < G_N_ELEMENTS(options); i++) {
        g_autofree char *line = g_strconcat("render flat.moraine no.png ", options[i], NULL);
        g_autofree char *message = run(line, 2), *name = g_strndup(options[i], strcspn(options[i], "="));
        g_assert_nonnull(strstr(message, name));
    }
    g_autofree char *message = run("render flat.moraine no.jpg", 2);
    g_assert_nonnull(strstr(message, "no.jpg"));
    g_assert_false(g_file_test("no.png", G_FILE_TEST_EXISTS));
}

static void test_failures_name_the_file(void)
{
    g_autofree char *unwritable = run("render flat.moraine missing/a.png --size 8x8 --shading clay", 1);
    g_assert_nonnull(strstr(unwritable, "missing/a.png"));
    g_free(run("new wide.moraine --size 4200x4200", 0));
    g_autofree char *declined = run("render wide.moraine no.png --lod brute", 1);
    g_assert_nonnull(strstr(declined, "4097 × 4097"));
    g_assert_false(g_file_test("no.png", G_FILE_TEST_EXISTS));
}

static void limit_address_space(void *megabytes)
{
    rlim_t bytes = (rlim_t)GPOINTER_TO_INT(megabytes) << 20;
    setrlimit(RLIMIT_AS, &(struct rlimit){bytes, bytes});
}

static void test_little_memory_is_refused(void)
{
#ifdef __SANITIZE_ADDRESS__
    g_test_skip("the sanitizer needs the whole address space");
    return;
#endif
    for (int megabytes = 200; megabytes <= 600; megabytes += 100) {
        const char *const command[] = {program, "render", "flat.moraine", "small.png", "--size=8x8", NULL};
        g_autofree char *errors = NULL;
        int status = 0;
        g_assert_true(g_spawn_sync(NULL, (char **)command, NULL, G_SPAWN_DEFAULT, limit_address_space,
                                   GINT_TO_POINTER(megabytes), NULL, &errors, &status, NULL));
        g_assert_true(WIFEXITED(status));
        g_assert_true(WEXITSTATUS(status) == 0 || strstr(errors, "not enough memory"));
    }
}

static void test_thumbnail(void)
{
    /* 64 x 120 m, with snow in the north-west and a hill in the south. */
    g_free(run("new tall.moraine --size 65x41 --spacing 1:3 --do 'paint path=10,10 radius=9 material=4' "
               "--do 'raise path=32,90 radius=20 amount=12'",
               0));
    g_free(run("thumbnail tall.moraine small.png --size 60", 0));
    g_autoptr(GdkPixbuf) picture = gdk_pixbuf_new_from_file("small.png", NULL);
    g_assert_cmpint(gdk_pixbuf_get_width(picture), ==, 32);
    g_assert_cmpint(gdk_pixbuf_get_height(picture), ==, 60);
    const guint8 *grass = pixel_at(picture, 26, 5);
    g_assert_cmpint(pixel_at(picture, 5, 5)[2], >, 180);
    g_assert_cmpint(grass[1], >, grass[2] + 30);
    g_assert_cmpint(pixel_at(picture, 12, 41)[1], >, grass[1] + 15);
    g_assert_cmpint(pixel_at(picture, 20, 49)[1], <, grass[1] - 15);

    g_free(run("thumbnail tall.moraine no.png --size 1", 2));
    g_free(run("thumbnail small.png tall.moraine", 2));
    g_autofree char *message = run("thumbnail missing.moraine no.png", 1);
    g_assert_nonnull(strstr(message, "missing.moraine"));
    g_assert_false(g_file_test("no.png", G_FILE_TEST_EXISTS));
}

static void test_thumbnail_of_a_large_project(void)
{
    g_free(run(
        "new wide.moraine --size 8000x4001 --do 'paint path=1500,1000 radius=500 material=4' --do layer-add "
        "--do 'raise path=6000,2000 radius=600 amount=360'",
        0));
    g_free(run("thumbnail wide.moraine wide.png --size 80", 0));
    g_autoptr(GdkPixbuf) picture = gdk_pixbuf_new_from_file("wide.png", NULL);
    g_assert_cmpint(gdk_pixbuf_get_height(picture), ==, 40);
    const guint8 *grass = pixel_at(picture, 35, 30);
    g_assert_cmpint(pixel_at(picture, 15, 10)[2], >, grass[2] + 80);
    g_assert_cmpint(pixel_at(picture, 57, 17)[1], >, grass[1] + 15);
    g_assert_cmpint(pixel_at(picture, 62, 22)[1], <, grass[1] - 15);
}

int main(int argc, char **argv)
{
    program = g_canonicalize_filename(argv[1], NULL);
    scratch_init(&argc, &argv);
    g_free(run("new flat.moraine --size 65x41", 0));
    g_test_add_func("/render/picture-and-figures", test_picture_and_figures);
    g_test_add_func("/render/saved-view", test_saved_view);
    g_test_add_func("/render/wrong-usage", test_wrong_usage);
    g_test_add_func("/render/failures", test_failures_name_the_file);
    g_test_add_func("/render/little-memory", test_little_memory_is_refused);
    g_test_add_func("/render/thumbnail", test_thumbnail);
    g_test_add_func("/render/thumbnail-of-a-large-project", test_thumbnail_of_a_large_project);
    return g_test_run();
}

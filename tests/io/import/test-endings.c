/* Files that end otherwise than their format says, but hold every sample, are not called cut off. */
#include "support/samples.h"
#include "support/scratch.h"
#include "terrain/change.h"

#include <png.h>
#include <string.h>

/* `path` is written as `bytes`, which it takes, without the last `dropped` and with `added` after them. */
static void save_changed(const char *path, GBytes *bytes, size_t dropped, const char *added)
{
    GByteArray *array = g_bytes_unref_to_array(bytes);
    g_byte_array_set_size(array, array->len - (guint)dropped);
    g_byte_array_append(array, (const uint8_t *)added, (guint)strlen(added));
    samples_save(path, g_byte_array_free_to_bytes(array));
}

static void assert_same(const char *path, GBytes *bytes, size_t dropped, const char *added)
{
    g_autoptr(MrnTerrain) whole = samples_open(samples_save(path, bytes), "", NULL);
    save_changed(path, samples_load(path), dropped, added);
    g_autoptr(MrnTerrain) changed = samples_open(path, "", NULL);
    g_assert_true(mrn_terrain_equal(whole, changed));
}

/* Two by two pixels: black and white, then white and black. */
static GBytes *make_gif(void)
{
    static const char bytes[] =
        "GIF89a\2\0\2\0\x80\0\0\0\0\0\xff\xff\xff,\0\0\0\0\2\0\2\0\0\2\3\x44\x02\x05\0;";
    return g_bytes_new(bytes, sizeof bytes - 1);
}

static GBytes *make_png(bool interlaced)
{
    return samples_png(21, 13, PNG_COLOR_TYPE_GRAY, 16, interlaced, PNG_ALL_FILTERS);
}

static void test_bytes_after_the_end(void)
{
    assert_same("a.gif", make_gif(), 0, "\n");
    assert_same("a.png", make_png(false), 0, "\r\n");
    assert_same("a.jpg", samples_picture(21, 13, "jpeg"), 0, "\xff\xd8 and more");
    assert_same("a.bmp", samples_picture(21, 13, "bmp"), 0, "\x1a");
    assert_same("a.tga", samples_tga(21, 13, true), 0, "\x1a");
    assert_same("a.pgm", samples_pgm(21, 13, 255, false), 0, "\n");
}

static void test_no_end_mark(void)
{
    assert_same("a.gif", make_gif(), 1, "");
    assert_same("a.png", make_png(false), 12, "");
    assert_same("a.png", make_png(true), 12, "");
    assert_same("a.jpg", samples_picture(21, 13, "jpeg"), 2, "");
    /* A row of 63 bytes is padded with one. */
    assert_same("a.bmp", samples_picture(21, 13, "bmp"), 1, "");
    static const char text[] = "P2 2 2 255 0 10 20 255\n";
    assert_same("a.pgm", g_bytes_new(text, strlen(text)), 1, "");
}

static void test_an_end_mark_hides_no_cut(void)
{
    save_changed("cut.jpg", samples_picture(64, 64, "jpeg"), 40, "\xff\xd9");
    samples_assert_refused("cut.jpg", "", "cut off");
}

static void test_a_long_comment(void)
{
    g_autofree char *comment = g_strnfill(9000, 'x');
    g_autofree char *text = g_strconcat("P5\n#", comment, "\n2 2\n255\nABCD", NULL);
    g_autoptr(MrnTerrain) terrain =
        samples_open(samples_save_text("long.pgm", text), "height-range=0:255", NULL);
    g_assert_cmpfloat(mrn_grid_get_float(terrain->heights, 1, 1), ==, 'D');
}

int main(int argc, char **argv)
{
    scratch_init(&argc, &argv);
    g_test_add_func("/endings/bytes-after-the-end", test_bytes_after_the_end);
    g_test_add_func("/endings/no-end-mark", test_no_end_mark);
    g_test_add_func("/endings/an-end-mark-hides-no-cut", test_an_end_mark_hides_no_cut);
    g_test_add_func("/endings/a-long-comment", test_a_long_comment);
    return g_test_run();
}

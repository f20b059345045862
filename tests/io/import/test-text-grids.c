/* Text, ASCII grids and XYZ. */
#include "io/files/text.h"
#include "support/ground.h"
#include "support/samples.h"
#include "support/scratch.h"

#include <string.h>

#define HEADER "ncols 3\nnrows 2\nxllcorner 500000\nyllcorner 4000000\ncellsize 2.5\n"
#define GRID HEADER "30 10.5 -20\n5 0 3000\n"

static void assert_grid(const char *path)
{
    static const float expected[] = {30, 10.5f, -20, 5, 0, 3000};
    g_auto(MrnImportReport) report = {0};
    g_autoptr(MrnTerrain) terrain = samples_open(path, "", &report);
    g_autofree float *heights = ground_dup_heights(terrain);
    g_assert_true(terrain->width == 3 && terrain->height == 2 && report.guessed == 0);
    g_assert_cmpmem(heights, sizeof expected, expected, sizeof expected);
    g_assert_true(terrain->spacing_x == 2.5 && terrain->spacing_y == 2.5);
    g_assert_cmpfloat(terrain->georeference.transform[0], ==, 500000);
    g_assert_cmpfloat(terrain->georeference.transform[3], ==, 4000005);
}

static const char *save_encoded(const char *text, const char *encoding)
{
    size_t size = 0;
    char *bytes = g_convert(text, -1, encoding, "UTF-8", NULL, &size, NULL);
    return samples_save("Höhe.TXT", g_bytes_new_take(bytes, size));
}

static void test_encodings(void)
{
    static const char *const encodings[] = {"UTF-8",    "UTF-16LE", "UTF-16BE",
                                            "UTF-32LE", "UTF-32BE", "WINDOWS-1252"};
    for (size_t i = 0; i < G_N_ELEMENTS(encodings); i++) {
        g_autofree char *text = mrn_text_read_file(save_encoded("Höhe €\r\nb\rc\n", encodings[i]), 100, NULL);
        g_assert_cmpstr(text, ==, "Höhe €\nb\nc\n");
        assert_grid(save_encoded("Höhe über Null\n" GRID, encodings[i]));
        if (g_str_has_prefix(encodings[i], "UTF"))
            assert_grid(save_encoded("\xef\xbb\xbf" GRID, encodings[i]));
    }
    GError *error = NULL;
    g_assert_null(mrn_text_read_file(samples_save_text("long.txt", GRID), 10, &error));
    assert_error_says(error, "long.txt: the file is larger than the limit");
}

static void test_spellings(void)
{
    static const char *const texts[] = {
        "NCOLS\t3\r\nNROWS\t2\r\nXLLCORNER\t500000\r\nYLLCORNER\t4000000\r\nCELLSIZE\t2.5\r\n30\t10.5\t-"
        "20\r\n5\t0\t3000\r\n",
        "ncols;3;\nnrows;2;\nxllcorner;500000;\nyllcorner;4000000;\ncellsize;2,5;\n;;\n30;10,5;-20\n5;0;"
        "3000\n;;\n",
        "ncols,3,\nnrows,2,\nxllcorner,500000,\nyllcorner,4000000,\ncellsize,2.5,\n30,10.5,-20\n5,0,3000\n",
        "\"ncols\",\"3\"\n\"nrows\",\"2\"\n\"xllcorner\",\"500000\"\n\"yllcorner\",\"4000000\"\n\"cellsize\","
        "\"2,5\"\n\"30\",\"10,5\",\"-20\"\n\"5\",\"0\",\"3000\"\n",
        "Survey 2024\n\nnrows 2\nncols 3\nxllcenter 500001.25\nyllcenter 4000001.25\ndx 2.5\ndy "
        "2.5\nbyteorder LSBFIRST\n\n30 10.5\n-20 5\n\n0 3e3\nEnd\n",
        HEADER "30;10,5;-20\n5;0;3\xc2\xa0"
               "000\n",
        HEADER "+30 10,5 −20\n5,0 0 3.000,0",
        "500001.25 4000003.75 30\n500003.75 4000003.75 10.5\n500006.25 4000003.75 -20\n500001.25 4000001.25 "
        "5\n500003.75 4000001.25 0\n500006.25 4000001.25 3000\n",
        "Survey\nID;Northing (m);Easting "
        "(m);Z\n1;4000001,25;500006,25;3000\n2;4000003,75;500003,75;10,5\n\n3;4000003,75;500001,25;30\n"
        "4;4000001,25;500001,25;5\n5;4000001,25;500003,75;0\n6;4000003,75;500006,25;-20\n",
    };
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++)
        assert_grid(samples_save_text("a.xyz", texts[i]));
}

static void test_bad_grids(void)
{
    static const char *const cases[][2] = {
        {HEADER "30 10 20\n5 0\n", "cut off: it holds 5 of 3 × 2"},
        {GRID "1 2 3\n", "line 8: there are more than"},
        {HEADER "30 10 20\n5 x7 1\n", "line 7: “x7” is not a number"},
        {HEADER "30 10 20\n5 1,234 1\n", "line 7: “1,234” may have decimals or thousands"},
        {"ncols 2.5\nnrows 2\n1 2 3 4 5\n", "ncols must be a whole number"},
        {"ncols 70000\nnrows 2\n1 2\n", "65537"},
        {HEADER "nodata_value 7\n7 7 7 7 7 7\n", "every sample is a void"},
        {"0 1 1\n1 1 2\n2 1 3\n0 0 4\n1 0 5\n", "cut off"},
        {"0 1 1\n1 1 2\n0 0 3\n1 0\n", "line 4"},
        {"#REF!,1,1\n1,1,2\n0,0,3\n1,0,4\n", "line 1: “#REF!”"},
        {"x,y,z\nnan,1,1\n1,1,2\n0,0,3\n1,0,4\n", "line 2: the point has no position"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++)
        samples_assert_refused(samples_save_text("bad.xyz", cases[i][0]), "", cases[i][1]);
    samples_assert_prefixes_refused(samples_save_text("a.asc", GRID), SIZE_MAX / 2);
}

/* 3 rows of `columns` heights, 100 y + x + 0.5, after `title` and with any `label` and its number before
 * each. */
static const char *save_matrix(int columns, const char *title, const char *label, char separator)
{
    g_autoptr(GString) text = g_string_new(title);
    for (int y = 0; y < 3; y++) {
        if (label)
            g_string_append_printf(text, "%s%d%c", label, y, separator);
        for (int x = 0; x < columns; x++)
            g_string_append_printf(text, "%d.5%c", 100 * y + x, x + 1 < columns ? separator : '\n');
    }
    return samples_save_text("matrix.csv", text->str);
}

static void test_matrices(void)
{
    static const struct {
        const char *title, *label;
        int columns;
        char separator;
    } cases[] = {{"", NULL, 40, ','},
                 {"Heights of 2024\n\n", NULL, 17, '\t'},
                 {"V1;V2;V3;V4;V5\n", "row", 25, ';'},
                 {",0,1,2,3,4\n", "", 5, ','}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(MrnTerrain) terrain = samples_open(
            save_matrix(cases[i].columns, cases[i].title, cases[i].label, cases[i].separator), "", NULL);
        g_assert_true(terrain->width == cases[i].columns && terrain->height == 3);
        g_assert_cmpfloat(mrn_grid_get_float(terrain->heights, 4, 2), ==, 204.5);
    }
    samples_assert_refused(samples_save_text("matrix.csv", "5,2,3,4,5\n1,2,,4,5\n"), "",
                           "line 2 has 4 numbers, and those before it 5");
    samples_assert_refused(samples_save_text("matrix.csv", "5,2,3,4,5\n1,2,3,4,x\n"), "", "line 2: “x”");
}

/* Whole rows are still a grid, which nothing tells from a smaller one. */
static void test_xyz_prefixes(void)
{
    static const char text[] = "0 2 11\n1 2 12\n2 2 13\n0 1 14\n1 1 15\n2 1 16\n0 0 17\n1 0 18\n2 0 19\n";
    for (size_t size = 0; size < strlen(text); size++) {
        g_auto(MrnImportReport) report = {0};
        g_autoptr(MrnTerrain) terrain =
            samples_try(samples_save("a.xyz", g_bytes_new(text, size)), "", &report, NULL);
        g_assert_true(!terrain || size == 42 || (report.voids == 0 && samples_has_note(&report, "cut off")));
    }
}

static void test_degrees_without_a_system(void)
{
    g_autoptr(GString) text = g_string_new(NULL);
    for (int i = 0; i < 2 * 1500; i++)
        if (i != 700)
            g_string_append_printf(text, "%.6f,%.6f,%d\n", 8 + i % 1500 / 1200.0, 60 - (i >= 1500) / 1200.0,
                                   i);
    g_auto(MrnImportReport) report = {0};
    g_autoptr(MrnTerrain) terrain = samples_open(samples_save_text("points.csv", text->str), "", &report);
    g_assert_true(terrain->width == 1500 && report.voids == 1 && (report.guessed & MRN_GUESSED_SPACING));
    g_assert_cmpfloat_with_epsilon(terrain->spacing_x, 46.5, 0.05);
    g_assert_cmpfloat_with_epsilon(terrain->spacing_y, 92.8, 0.05);
    g_assert_cmpfloat(mrn_grid_get_float(terrain->heights, 1499, 1), ==, 2999);

    samples_save_text("flume.asc", "ncols 2\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 0.01\n1,2\n3,4\n");
    g_autoptr(MrnTerrain) flume = samples_open("flume.asc", "", NULL);
    g_assert_cmpfloat(flume->spacing_x, ==, 0.01);
}

int main(int argc, char **argv)
{
    scratch_init(&argc, &argv);
    g_test_add_func("/text-grids/encodings", test_encodings);
    g_test_add_func("/text-grids/spellings", test_spellings);
    g_test_add_func("/text-grids/bad-grids", test_bad_grids);
    g_test_add_func("/text-grids/xyz-prefixes", test_xyz_prefixes);
    g_test_add_func("/text-grids/degrees-without-a-system", test_degrees_without_a_system);
    g_test_add_func("/text-grids/matrices", test_matrices);
    return g_test_run();
}

#include "support/trial.h"

#include "io/files/output.h"

static void assert_line_refused(const char *line, const char *words)
{
    g_autoptr(GError) error = NULL;
    g_assert_null(mrn_operation_parse(line, &error));
    g_assert_error(error, MRN_ERROR, MRN_ERROR_USAGE);
    assert_error_says(error, words);
}

static void test_table_is_sound(void)
{
    g_autoptr(GHashTable) names = g_hash_table_new(g_str_hash, g_str_equal);
    for (const MrnOperationType *const *each = mrn_operation_types(); *each; each++) {
        const MrnOperationType *type = *each;
        g_assert_true(g_hash_table_add(names, (void *)type->name));
        g_assert_true(type->label && type->summary);
        g_assert_cmpint(!!type->apply + !!type->brush + !!type->history_steps, ==, 1);
        g_autoptr(MrnOperation) operation = mrn_operation_new(type);
        const MrnParameter *parameter = NULL;
        for (int index = 0; (parameter = mrn_operation_get_parameter(operation, index)); index++) {
            g_assert_true(parameter->label && parameter->help);
            g_assert_true(mrn_operation_find_parameter(operation, parameter->name) == parameter);
        }
    }
}

static void test_mistakes_are_named(void)
{
    assert_line_refused("rase path=1,1", "“rase”");
    assert_line_refused("raise radios=3", "raise: unknown parameter “radios”");
    assert_line_refused("raise radius", "radius needs a value");
    assert_line_refused("raise radius=1 radius=2", "radius is given twice");
    assert_line_refused("raise radius=-3", "radius cannot be “-3”");
    assert_line_refused("raise radius=2,5", "radius cannot be “2,5”");
    assert_line_refused("raise amount=1e39", "amount cannot be");
    assert_line_refused("raise path=nan,1", "path cannot be");
    assert_line_refused("raise path=1,1,2", "path cannot be");
    assert_line_refused("raise path=1,1;;2,2", "path cannot be");
    assert_line_refused("raise slope=50:10", "slope cannot be");
    assert_line_refused("raise falloff=steep", "smooth, linear, round, sharp");
    assert_line_refused("raise seed=1.5", "a whole number");
    assert_line_refused("tint color=12345g", "RRGGBB");
    assert_line_refused("layer-add name=\"open", "closing quote");
    assert_line_refused("layer-add name=\xff", "name cannot be");
}

static void test_lines_read_back(void)
{
    static const char *const names[] = {"plain",  "two words", "Tom's",  "\"quoted\"",
                                        "a\\n b", "#1",        "길=road"};
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
        g_autoptr(MrnOperation) written = mrn_operation_new_named("layer-add");
        g_assert_true(mrn_operation_set(written, "name", names[i], NULL));
        g_autofree char *line = mrn_operation_dup_line(written);
        g_autoptr(MrnOperation) read = mrn_operation_parse(line, NULL);
        g_assert_cmpstr(mrn_operation_get_text(read, "name"), ==, names[i]);
    }
}

static MrnTerrain *run_file(const void *bytes, size_t size, GError **error)
{
    g_assert_true(mrn_output_replace("steps.txt", bytes, size, NULL));
    g_autoptr(MrnScript) script = mrn_script_new();
    g_autoptr(MrnTerrain) terrain = mrn_terrain_new(33, 33);
    bool done =
        mrn_script_add_file(script, "steps.txt", error) && mrn_script_apply(script, &terrain, NULL, error);
    return done ? g_steal_pointer(&terrain) : NULL;
}

static void test_forms_of_text(void)
{
    static const char *const forms[] = {
        "raise path=9,9;20,9 radius=5 amount=2",
        "\xef\xbb\xbf# a title\r\n\r\n  raise path=9,9;20,9 radius=5 amount=2 # a remark\r\n",
        "RAISE\tPath=9,9;20,9\tRADIUS=5\tamount=2\t\t\n",
        "\"raise path=9,9;20,9 radius=\"\"5\"\" amount=2\";;\n;;\n",
        "raise path='9,9; 20,9' radius=\"5\" amount=+2e0\n",
    };
    for (size_t i = 0; i <= G_N_ELEMENTS(forms); i++) {
        gsize size = 0;
        g_autofree char *wide = g_convert(forms[0], -1, "UTF-16", "UTF-8", NULL, &size, NULL);
        bool is_wide = i == G_N_ELEMENTS(forms);
        g_autoptr(GError) error = NULL;
        g_autoptr(MrnTerrain) terrain =
            run_file(is_wide ? wide : forms[i], is_wide ? size : strlen(forms[i]), &error);
        g_assert_no_error(error);
        g_assert_cmpfloat(trial_at(terrain, 15, 9), ==, 2.0f);
    }
}

static void test_errors_give_the_line(void)
{
    g_autoptr(GError) error = NULL;
    const char *mistyped = "# one\n\nraise path=1,1 radius=2\n",
               *impossible = "undo\npaint path=1,1 radius=2 material=9";
    g_assert_null(run_file(mistyped, strlen(mistyped), &error));
    assert_error_says(error, "steps.txt:3: raise: the parameter “amount” is missing");
    g_assert_null(run_file(impossible, strlen(impossible), &error));
    assert_error_says(error, "steps.txt:2: paint: there is no material “9”");
}

static void test_undo_and_redo(void)
{
    g_autoptr(MrnTerrain) flat = mrn_terrain_new(33, 33);
    g_autoptr(MrnTerrain) result =
        trial_run(flat, "undo\nraise path=9,9 radius=5 amount=1\nraise path=9,9 radius=5 amount=2\n"
                        "undo\nundo\nundo\nredo\nraise path=9,9 radius=5 amount=4\nredo");
    g_assert_cmpfloat(trial_at(result, 9, 9), ==, 5.0f);
}

static void test_cancelling_changes_nothing(void)
{
    g_autoptr(MrnTerrain) terrain = mrn_terrain_new(33, 33), before = mrn_terrain_copy(terrain);
    g_autoptr(MrnOperation) operation = mrn_operation_parse("raise path=1,1;30,30 radius=4 amount=1", NULL);
    g_autoptr(GError) error = NULL;
    g_assert_false(mrn_operation_apply(operation, terrain, &(MrnProgress){.cancelled = true}, &error));
    g_assert_error(error, MRN_ERROR, MRN_ERROR_CANCELLED);
    g_assert_true(mrn_terrain_equal(terrain, before));
}

int main(int argc, char **argv)
{
    scratch_init(&argc, &argv);
    g_test_add_func("/script/table-is-sound", test_table_is_sound);
    g_test_add_func("/script/mistakes-are-named", test_mistakes_are_named);
    g_test_add_func("/script/lines-read-back", test_lines_read_back);
    g_test_add_func("/script/forms-of-text", test_forms_of_text);
    g_test_add_func("/script/errors-give-the-line", test_errors_give_the_line);
    g_test_add_func("/script/undo-and-redo", test_undo_and_redo);
    g_test_add_func("/script/cancelling-changes-nothing", test_cancelling_changes_nothing);
    return g_test_run();
}

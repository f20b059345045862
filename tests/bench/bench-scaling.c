/* Time and peak memory of whole commands for each sample, at three sizes. */
#include "bench/process.h"
#include "support/scratch.h"

static void measure(const char *program, const char *what, int side, const char *arguments)
{
    g_autofree char *quoted = g_shell_quote(program), *line = g_strjoin(" ", quoted, arguments, NULL);
    g_auto(GStrv) words = NULL;
    g_assert_true(g_shell_parse_argv(line, NULL, &words, NULL));
    BenchCost cost = bench_run(1, (const char *const *)words);

    double samples = (double)side * side;
    g_autofree char *label = g_strdup_printf("%s, %d²", what, side);
    bench_report(label, 1e6 * cost.milliseconds / samples, "ns a sample");
    bench_report("  peak memory", cost.megabytes * 1024 * 1024 / samples, "bytes a sample");
}

int main(int argc, char **argv)
{
    static const int sides[] = {1025, 4097, 16385};
    g_autofree char *program = g_canonicalize_filename(argv[1], NULL);
    scratch_init(&argc, &argv);
    for (size_t i = 0; i < G_N_ELEMENTS(sides); i++) {
        g_autofree char *making =
            g_strdup_printf("new a.moraine --size %dx%d --do generate", sides[i], sides[i]);
        measure(program, "generate and save", sides[i], making);
        measure(program, "open and export PNG", sides[i], "convert a.moraine a.png");
        measure(program, "open PNG, blur and save", sides[i], "convert a.png a.moraine --do 'blur radius=5'");
    }
    return 0;
}

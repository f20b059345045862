/* Opening, saving, journaling and paging a project of 16385². The argument is the path of moraine-cli. */
#include "bench/process.h"
#include "io/project/journal.h"
#include "io/project/project.h"
#include "support/trial.h"

#define RUNS 3
#define STROKE "raise path=9000,9000;9400,9200 radius=150 amount=20"

static const char *cli;

static void generate(const char *path, const char *size, const char *spacing)
{
    BENCH_RUN(1, cli, "new", path, "--size", size, "--spacing", spacing, "--height-range=0:3000", "--do",
              "generate");
}

static void first_picture(void)
{
    double large = BENCH_RUN(RUNS, cli, "render", "large.moraine", "view.png").milliseconds;
    double small = BENCH_RUN(RUNS, cli, "render", "small.moraine", "view.png").milliseconds;
    bench_report("first picture of 16385²", large, "ms");
    bench_report("  against one of 2049²", large / small, "x");
}

static void save_a_stroke(void)
{
    double copy =
        BENCH_RUN(RUNS, "dd", "if=large.moraine", "of=work.moraine", "bs=4M", "conv=fsync").milliseconds;
    double same =
        BENCH_RUN(RUNS, cli, "convert", "work.moraine", "work.moraine", "--do", STROKE).milliseconds;
    double other =
        BENCH_RUN(RUNS, cli, "convert", "large.moraine", "work.moraine", "--do", STROKE).milliseconds;
    bench_report("a synced copy of the project", copy, "ms");
    bench_report("  open, one stroke and save, against that", same / copy, "x");
    bench_report("  the same under another name", other / copy, "x");
}

static BenchCost run_job(const char *output, const char *memory)
{
    return BENCH_RUN(RUNS, cli, "convert", "large.moraine", output, "--memory", memory, "--do",
                     "blur radius=12", "--do", STROKE, "--do", "auto-texture");
}

static void little_memory(void)
{
    BenchCost plenty = run_job("plenty.r16", "1000000"), little = run_job("little.r16", "400");
    BENCH_RUN(1, "cmp", "plenty.r16", "little.r16");
    bench_report("blur, stroke, texture and export", plenty.milliseconds, "ms");
    bench_report("  peak memory", plenty.megabytes, "MB");
    bench_report("  with --memory=400 and the same bytes, against that",
                 little.milliseconds / plenty.milliseconds, "x");
    bench_report("  peak memory", little.megabytes, "MB");
}

/* The window records a project as it opens it, and then each step. */
static void first_stroke_in_the_journal(void)
{
    g_autofree char *path = g_canonicalize_filename("large.moraine", NULL);
    MrnJournal *journal = mrn_journal_new("recovery");
    double start = bench_now_ms();
    g_autoptr(MrnTerrain) opened = mrn_project_load(path, NULL, NULL);
    mrn_journal_record(journal, opened, path, false);
    g_autoptr(MrnTerrain) edited = trial_run(opened, STROKE);
    mrn_journal_record(journal, edited, path, true);
    mrn_journal_flush(journal);
    bench_report("open, one stroke, and that safe in the journal", bench_now_ms() - start, "ms");
    g_assert_true(mrn_journal_check(journal, NULL));
    mrn_journal_discard(journal);
}

int main(int argc, char **argv)
{
    g_autofree char *program = g_canonicalize_filename(argv[1], NULL);
    cli = program;
    scratch_init(&argc, &argv);
    generate("large.moraine", "16385x16385", "2");
    generate("small.moraine", "2049x2049", "16");
    first_picture();
    save_a_stroke();
    little_memory();
    first_stroke_in_the_journal();
    return 0;
}

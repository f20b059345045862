/* What turns a target into a program: a fuzzer, or a test that replays the seeds, their prefixes and the
 * inputs in findings/NAME. */
#include "fuzz/fuzz.h"
#include "support/scratch.h"

#include <stdlib.h>

static GPtrArray *make_seeds(void)
{
    GPtrArray *seeds = g_ptr_array_new_with_free_func((GDestroyNotify)g_bytes_unref);
    fuzz_make_seeds(seeds);
    return seeds;
}

#ifdef WITH_LIBFUZZER

int LLVMFuzzerInitialize(int *argc, char ***argv);
int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

int LLVMFuzzerInitialize(int *argc, char ***argv)
{
    g_log_set_always_fatal(G_LOG_LEVEL_CRITICAL);
    g_autoptr(GPtrArray) seeds = make_seeds();
    g_mkdir_with_parents("corpus", 0777);
    for (guint i = 0; i < seeds->len; i++) {
        g_autofree char *path = g_strdup_printf("corpus/seed-%u", i);
        g_file_set_contents(path, g_bytes_get_data(seeds->pdata[i], NULL),
                            (gssize)g_bytes_get_size(seeds->pdata[i]), NULL);
    }
    return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    g_autoptr(GBytes) input = g_bytes_new_static(bytes, size);
    fuzz_input(input);
    return 0;
}

#else

#define MOST_PREFIXES 256

static void test_seeds(void)
{
    g_autoptr(GPtrArray) seeds = make_seeds();
    g_assert_cmpuint(seeds->len, >, 0);
    for (guint i = 0; i < seeds->len; i++) {
        size_t whole = 0;
        const void *bytes = g_bytes_get_data(seeds->pdata[i], &whole);
        for (size_t cut = 0; cut <= whole; cut += whole / MOST_PREFIXES + 1) {
            g_autoptr(GBytes) input = g_bytes_new(bytes, whole - cut);
            fuzz_input(input);
        }
    }
}

static void test_finding(const void *path)
{
    g_autoptr(GMappedFile) file = g_mapped_file_new(path, FALSE, NULL);
    g_assert_nonnull(file);
    g_autoptr(GBytes) input = g_bytes_new(g_mapped_file_get_contents(file), g_mapped_file_get_length(file));
    fuzz_input(input);
}

int main(int argc, char **argv)
{
    scratch_init(&argc, &argv);
    g_test_add_func("/fuzz/seeds", test_seeds);
    g_autoptr(GDir) findings = g_dir_open(FINDINGS, 0, NULL);
    for (const char *name; findings && (name = g_dir_read_name(findings));) {
        g_autofree char *test = g_strconcat("/fuzz/findings/", name, NULL);
        g_test_add_data_func_full(test, g_build_filename(FINDINGS, name, NULL), test_finding, g_free);
    }
    return g_test_run();
}

#endif

/* A private folder to work in, and checks that many tests make. */
#pragma once

#include <glib.h>

/* Starts GLib's test framework in an empty working folder, which is removed at exit. */
void scratch_init(int *argc, char ***argv);

/* The number of entries in a folder, hidden ones included. */
int scratch_count_entries(const char *folder);

/* Makes a German locale for setlocale(LC_NUMERIC, "comma"), or else marks the test as skipped. */
gboolean scratch_make_comma_locale(void);

/* Asserts that `error` is set and that its message holds `words`, and clears it. */
#define assert_error_says(error, words)                                                                      \
    G_STMT_START                                                                                             \
    {                                                                                                        \
        g_assert_nonnull(error);                                                                             \
        if (!strstr((error)->message, (words)))                                                              \
            g_error("\"%s\" does not say \"%s\"", (error)->message, (words));                                \
        g_clear_error(&(error));                                                                             \
    }                                                                                                        \
    G_STMT_END

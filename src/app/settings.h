/* Preferences and window state. */
#pragma once

#include <gio/gio.h>

/* Finds the schema beside the program, in the build tree or under any prefix, before the system's. */
GSettings *mrn_settings_new(void);

/* Puts a file first among the recent ones, here and in the desktop's list. */
void mrn_settings_add_recent(const char *path);

/* The first of these folders that exists, relative to that of the running program; or NULL. */
char *mrn_find_beside_program(const char *const *relative_paths);

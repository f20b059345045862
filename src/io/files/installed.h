/* The parts of Moraine that are loaded or run when they are first needed. */
#pragma once

/* The path of one: in an installation that may have been moved, in `build_folder` of the build tree, or else
 * where it was to be installed. */
char *mrn_installed_find(const char *name, const char *build_folder);

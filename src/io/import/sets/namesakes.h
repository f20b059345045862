/* Files whose names differ only in digits and in the letters of hemispheres, as those of map tiles do. */
#pragma once

#include <glib.h>

/* The paths of the others beside `path`, those with the nearest numbers first. */
GPtrArray *mrn_list_namesakes(const char *path);

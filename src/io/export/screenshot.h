/* Saving a picture of the view. */
#pragma once

#include "base/error.h"

#include <stdint.h>

/* Writes rows of RGB bytes, from the top, as a PNG file. */
bool mrn_screenshot_write(const char *path, const uint8_t *pixels, int width, int height, GError **error);

/* A fuzz target is one file, fuzz-NAME.c, that defines these two, and one line in meson.build. */
#pragma once

#include <glib.h>
#include <stdint.h>

/* Parses one input, and aborts if a promise is broken. The working folder is a scratch one. */
void fuzz_input(GBytes *input);

/* Adds some sound inputs, as GBytes. */
void fuzz_make_seeds(GPtrArray *seeds);

/* The options of every command that opens a file. */
#pragma once

#include "io/import/import.h"

/* A group that parses into `options`, which must outlive the parsing. */
GOptionGroup *mrn_input_options_group(MrnImportOptions *options);

/* The output options of `convert` and `new`. */
#pragma once

#include "io/export/export-options.h"

/* Parsing stores into `options`, which must outlive the group. */
GOptionGroup *mrn_output_options_group(MrnExportOptions *options);

/* What one can export for, and the formats that each offers. */
#pragma once

#include "io/export/export-options.h"

/* The presets follow these, in the order of their table. The dialog's list starts with them. */
typedef enum {
    MRN_TARGET_BLENDER,
    MRN_TARGET_PRINT,
    MRN_TARGET_HEIGHTMAP,
    MRN_TARGET_MAP,
    MRN_TARGET_MESH,
    MRN_TARGET_LINES,
    MRN_TARGET_FIRST_PRESET
} MrnExportTarget;

int mrn_target_count(void);
/* Between targets and their places in the list. */
int mrn_target_of_row(int row);
int mrn_target_get_row(int target);

/* NULL unless the target is a preset. */
const MrnPreset *mrn_target_get_preset(int target);

typedef struct {
    const char *label; /* not yet translated; NULL ends a list */
    const char *extension;
    const char *depth; /* the option's value, or NULL */
} MrnTargetFormat;

/* Never empty: an engine has one format, whose extension is "". */
const MrnTargetFormat *mrn_target_get_formats(int target);

/* Both are translated. The hint says what is written, and may be empty. */
const char *mrn_target_get_name(int target);
const char *mrn_target_get_hint(int target);

/* The target, and the index among its formats, that would lead to this export. */
int mrn_target_find(const char *path, const MrnExportOptions *options, int *format);

/* The tools of the window: each is an operation, a key and a way to use the pointer. */
#pragma once

#include <glib.h>

typedef struct {
    const char *operation; /* its icon is moraine-OPERATION-symbolic */
    const char *key;
    const char *hint;     /* marked with N_(); NULL for the usual one */
    const char *settings; /* where the window starts from other values than scripts do */
    const char *controls; /* shown at the top of its options; see parameter-controls.h */
} MrnTool;

#define MRN_N_TOOLS 20
extern const MrnTool mrn_tools[MRN_N_TOOLS];

/* The position of a tool that is known to exist. */
int mrn_tool_find(const char *operation);

char *mrn_tool_dup_icon_name(const char *operation);

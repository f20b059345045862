/* The tools of the window: each is an operation, a key and a way to use the pointer. */
#pragma once

#include <glib.h>

/* What the window needs one tool for, whichever is in hand. */
typedef enum {
    MRN_DUTY_NONE,
    MRN_DUTY_SMOOTHS, /* Shift turns any brush into it */
    MRN_DUTY_PAINTS,  /* it holds the chosen material */
    MRN_DUTY_SELECTS, /* the selection shows while it is in hand */
    MRN_DUTY_MASKS,   /* it is given the name of the marked layer */
} MrnToolDuty;

typedef struct {
    const char *operation; /* its icon is moraine-OPERATION-symbolic */
    const char *key;
    const char *hint;     /* marked with N_(); NULL for the usual one */
    const char *settings; /* where the window starts from other values than scripts do, or NULL */
    const char *controls; /* shown at the top of its options; see parameter-controls.h */
    MrnToolDuty duty;
} MrnTool;

#define MRN_N_TOOLS 23
extern const MrnTool mrn_tools[MRN_N_TOOLS];

/* The position of a tool that is known to exist. */
int mrn_tool_find(const char *operation);
int mrn_tool_find_duty(MrnToolDuty duty);

char *mrn_tool_dup_icon_name(const char *operation);

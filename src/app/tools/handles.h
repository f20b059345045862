/* Moving, turning and scaling the marked layer in the view, if it is a stamp or a placed heightmap. */
#pragma once

#include "app/tools/pointer.h"
#include "app/tools/toolbox.h"
#include "app/view/viewport.h"

#define MRN_N_HANDLE_GUIDES 3

/* The middle moves it, the knob turns it, and the corners scale it. */
enum {
    MRN_HANDLE_MIDDLE,
    MRN_HANDLE_KNOB,
    MRN_HANDLE_CORNERS,
    MRN_N_HANDLES = MRN_HANDLE_CORNERS + 4
};

/* All zeros but the first two fields at the start. */
typedef struct {
    MrnToolbox *toolbox;
    MrnViewport *viewport;

    MrnOperation *operation;             /* the layer's, with its name; NULL while there are no handles */
    double points[MRN_N_HANDLES + 1][2]; /* the first corner comes again at the end */
    int pointed;                         /* the handle under the pointer, counted from 1; 0 for none */

    char *key;           /* while the button is down */
    MrnOperation *start; /* the operation when it went down */
    double pressed[2];   /* and the ground under the pointer */
} MrnHandles;

void mrn_handles_clear(MrnHandles *handles);

/* Looks at the marked layer again, and at the pointer unless that is NULL. */
void mrn_handles_follow(MrnHandles *handles, const MrnPointer *pointer);
/* Returns how many it wrote, which point into `handles`. */
int mrn_handles_list_guides(const MrnHandles *handles, MrnGuide guides[MRN_N_HANDLE_GUIDES]);

/* False if the pointer is on no handle. */
bool mrn_handles_press(MrnHandles *handles, const MrnPointer *pointer);
void mrn_handles_drag(MrnHandles *handles, const MrnPointer *pointer);
void mrn_handles_release(MrnHandles *handles);
void mrn_handles_cancel(MrnHandles *handles);

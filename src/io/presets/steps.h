/* What to do with a preset's folder, piece by piece: import.txt prints the pieces, and the window lays them
 * out. The names and values of a program's own fields are never translated. */
#pragma once

#include "base/error.h"

typedef enum {
    MRN_STEP_HEADING, /* the numbers start again */
    MRN_STEP_PARAGRAPH,
    MRN_STEP_NUMBERED,
    MRN_STEP_MORE,  /* goes on with the last paragraph or numbered step */
    MRN_STEP_POINT, /* of a list within a step */
    MRN_STEP_FIELD, /* something to type or to copy */
    MRN_STEP_ASIDE, /* of a list under a heading */
    MRN_STEP_ROW,   /* of a table, whose first row has the titles; tabs part the cells */
} MrnStepKind;

typedef struct {
    MrnStepKind kind;
    int number;       /* of a numbered step */
    const char *name; /* of a field, or NULL */
    char *text;       /* a line break in it is only for import.txt */
} MrnStep;

typedef struct {
    GArray *pieces;
    bool translated;
    int count; /* of numbered steps since the last heading */
} MrnSteps;

/* In the user's language, or else in English. */
MrnSteps *mrn_steps_new(bool translated);
void mrn_steps_free(MrnSteps *steps);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MrnSteps, mrn_steps_free)

/* These take messages that are marked with N_(). */
const char *mrn_steps_translate(const MrnSteps *steps, const char *message) G_GNUC_FORMAT(2);
void mrn_steps_add(MrnSteps *steps, MrnStepKind kind, const char *format, ...) G_GNUC_PRINTF(3, 4);

/* A field and its value. `name` must be static, or NULL for a command or a path. */
void mrn_steps_set(MrnSteps *steps, const char *name, const char *format, ...) G_GNUC_PRINTF(3, 4);

char *mrn_steps_dup_text(const MrnSteps *steps);

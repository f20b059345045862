#include "ops/operation.h"

const MrnOperationType mrn_operation_undo = {
    .name = "undo",
    .label = N_("Undo"),
    .summary = N_("Takes back the last step, if there is one."),
    .group = MRN_GROUP_DOCUMENT,
    .history_steps = -1,
};

const MrnOperationType mrn_operation_redo = {
    .name = "redo",
    .label = N_("Redo"),
    .summary = N_("Repeats the step last undone, if there is one."),
    .group = MRN_GROUP_DOCUMENT,
    .history_steps = 1,
};

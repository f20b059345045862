#include "ops/operation.h"

const MrnOperationType mrn_operation_undo = {"undo", N_("Undo"),
                                             N_("Takes back the last step, if there is one."),
                                             MRN_GROUP_DOCUMENT, .history_steps = -1};

const MrnOperationType mrn_operation_redo = {"redo", N_("Redo"),
                                             N_("Repeats the step last undone, if there is one."),
                                             MRN_GROUP_DOCUMENT, .history_steps = 1};

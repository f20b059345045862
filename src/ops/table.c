/* All operations, in the order of the help and the menus. Each is defined as mrn_operation_NAME. */
#include "ops/operation.h"

/* clang-format off */
#define EACH_OPERATION(X) \
    X(raise) \
    X(undo) \
    X(redo)                                                                                       \
    /* clang-format on */

#define DECLARE(name) extern const MrnOperationType mrn_operation_##name;
#define POINT_TO(name) &mrn_operation_##name,

EACH_OPERATION(DECLARE)

const MrnOperationType *const *mrn_operation_types(void)
{
    static const MrnOperationType *const types[] = {EACH_OPERATION(POINT_TO) NULL};
    return types;
}

/* All operations, in the order of the help and the menus. Each is defined as mrn_operation_NAME. */
#include "ops/operation.h"

/* clang-format off */
#define EACH_OPERATION(X) \
    X(raise) \
    X(erode_brush) \
    X(thermal_brush) \
    X(generate) \
    X(erode) \
    X(thermal) \
    X(unstep) \
    X(blur) \
    X(sharpen) \
    X(terrace) \
    X(levels) \
    X(curve) \
    X(normalize) \
    X(invert) \
    X(clamp) \
    X(fill_pits) \
    X(make_tileable) \
    X(resize) \
    X(crop) \
    X(extend) \
    X(flip) \
    X(rotate) \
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

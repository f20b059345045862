/* All operations, in the order of the help and the menus. Each is defined as mrn_operation_NAME. */
#include "ops/operation.h"

/* clang-format off */
#define EACH_OPERATION(X) \
    X(raise) \
    X(smooth) \
    X(flatten) \
    X(paint) \
    X(ramp) \
    X(terrace_brush) \
    X(noise_brush) \
    X(sharpen_brush) \
    X(smudge) \
    X(pinch) \
    X(clone) \
    X(stamp) \
    X(erode_brush) \
    X(thermal_brush) \
    X(amplify_brush) \
    X(tint) \
    X(hole) \
    X(select) \
    X(erase) \
    X(layer_mask) \
    X(fill) \
    X(clear_paint) \
    X(auto_texture) \
    X(material_add) \
    X(material_set) \
    X(material_rule) \
    X(material_move) \
    X(material_remove) \
    X(color_map) \
    X(weights) \
    X(layer_add) \
    X(layer_select) \
    X(layer_set) \
    X(layer_duplicate) \
    X(layer_move) \
    X(layer_merge) \
    X(layer_remove) \
    X(road) \
    X(route) \
    X(river) \
    X(roads) \
    X(streams) \
    X(spline_set) \
    X(spacing) \
    X(height_range) \
    X(selection) \
    X(outline) \
    X(generate) \
    X(place) \
    X(erode) \
    X(thermal) \
    X(glacier) \
    X(shore) \
    X(snow) \
    X(valley_floors) \
    X(amplify) \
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
    X(redo)
/* clang-format on */

#define DECLARE(name) extern const MrnOperationType mrn_operation_##name;
#define POINT_TO(name) &mrn_operation_##name,

EACH_OPERATION(DECLARE)

const MrnOperationType *const *mrn_operation_types(void)
{
    static const MrnOperationType *const types[] = {EACH_OPERATION(POINT_TO) NULL};
    return types;
}

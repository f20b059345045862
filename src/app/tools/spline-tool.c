#include "app/tools/spline-tool.h"

#include "app/tools/spline-edit.h"
#include "terrain/layers/spline.h"

#include <math.h>

#define GRAB_PIXELS 12.0
#define DRAG_PIXELS 4.0
/* Pieces of a drawn curve across the terrain. */
#define CURVE_PIECES 300.0

#define CHOSEN_COLOR 0xffd24a
#define OTHER_COLOR 0xffffff

typedef enum {
    INPUT_PRESS,
    INPUT_DRAG,
    INPUT_RELEASE
} InputKind;

typedef struct {
    InputKind kind;
    MrnPointer pointer;
} Input;

static bool is_editable_spline(const MrnLayer *layer)
{
    return layer->spline.n_points > 0 && layer->visible && !layer->locked;
}

static double pixels_to(const MrnSplineTool *tool, const MrnSplinePoint *point, const MrnPointer *pointer)
{
    const MrnTerrain *terrain = mrn_session_get_terrain(tool->toolbox->session);
    double ground[3] = {point->x, point->y, mrn_terrain_height_at(terrain, point->x, point->y)}, x = 0.0,
           y = 0.0;
    return mrn_viewport_project(tool->viewport, ground, &x, &y) ? hypot(x - pointer->x, y - pointer->y)
                                                                : INFINITY;
}

static const MrnLayer *find_handle(const MrnSplineTool *tool, const MrnPointer *pointer, int *point)
{
    const MrnTerrain *terrain = mrn_session_get_terrain(tool->toolbox->session);
    const MrnLayer *found = NULL;
    double nearest = GRAB_PIXELS;
    for (int index = 0; index < terrain->n_layers; index++) {
        const MrnLayer *layer = &terrain->layers[index];
        for (int each = 0; is_editable_spline(layer) && each < layer->spline.n_points; each++) {
            double pixels = pixels_to(tool, &layer->spline.points[each], pointer);
            if (pixels < nearest) {
                nearest = pixels;
                found = layer;
                *point = each;
            }
        }
    }
    return found;
}

static GArray *trace(const MrnSplineTool *tool, const MrnSpline *spline)
{
    return mrn_spline_trace(
        spline, mrn_terrain_longer_extent(mrn_session_get_terrain(tool->toolbox->session)) / CURVE_PIECES);
}

/* The index for a new point: inside the spline if the pointer is on it, else at the chosen end. */
static int find_place(const MrnSplineTool *tool, const MrnSpline *spline, const MrnPointer *pointer)
{
    g_autoptr(GArray) curve = trace(tool, spline);
    int place = tool->toolbox->point == 0 ? 0 : spline->n_points, passed = 0;
    double nearest = GRAB_PIXELS;
    for (guint index = 0; index + 1 < curve->len; index++) {
        const MrnSplinePoint *at = &g_array_index(curve, MrnSplinePoint, index),
                             *next = &spline->points[passed];
        if (passed + 1 < spline->n_points && hypot(at->x - next->x, at->y - next->y) < 1e-6 * next->width)
            passed++;
        double pixels = pixels_to(tool, at, pointer);
        if (pixels < nearest) {
            nearest = pixels;
            place = passed;
        }
    }
    return place;
}

static void place_end(MrnSplineTool *tool, const double ground[3])
{
    if (!tool->has_first) {
        mrn_toolbox_choose_spline(tool->toolbox, NULL, 0);
        tool->has_first = true;
        memcpy(tool->first, ground, sizeof tool->first);
        return;
    }
    tool->has_first = false;
    if (mrn_toolbox_holds_router(tool->toolbox))
        mrn_spline_edit_route(tool->toolbox, tool->first, ground);
    else
        mrn_spline_edit_start(tool->toolbox, tool->first, ground);
}

/* An end near a point of a road joins it there. False if the press is on the chosen road, to reshape it. */
static bool press_route(MrnSplineTool *tool, const MrnPointer *pointer)
{
    int point = 0;
    const MrnLayer *near = find_handle(tool, pointer, &point);
    if (near && near == mrn_toolbox_get_spline(tool->toolbox))
        return false;
    if (near && near->kind == MRN_LAYER_ROAD)
        place_end(tool, (double[3]){near->spline.points[point].x, near->spline.points[point].y});
    else if (pointer->on_ground)
        place_end(tool, pointer->ground);
    return true;
}

static void press(MrnSplineTool *tool, const MrnPointer *pointer)
{
    MrnToolbox *toolbox = tool->toolbox;
    if (mrn_toolbox_holds_router(toolbox) && press_route(tool, pointer))
        return;
    int point = 0;
    const MrnLayer *grabbed = tool->has_first ? NULL : find_handle(tool, pointer, &point);
    const MrnLayer *chosen = mrn_toolbox_get_spline(toolbox);
    if (grabbed)
        mrn_toolbox_choose_spline(toolbox, grabbed->name, point);
    else if (!pointer->on_ground)
        return;
    else if (chosen)
        mrn_spline_edit_insert(toolbox, find_place(tool, &chosen->spline, pointer), pointer->ground);
    else
        place_end(tool, pointer->ground);
    g_free(tool->drag_key);
    tool->drag_key = g_uuid_string_random();
    tool->pressed_x = pointer->x;
    tool->pressed_y = pointer->y;
}

static void drag(MrnSplineTool *tool, const MrnPointer *pointer)
{
    if (!tool->drag_key || !pointer->on_ground)
        return;
    if (!tool->dragging) {
        if (hypot(pointer->x - tool->pressed_x, pointer->y - tool->pressed_y) < DRAG_PIXELS)
            return;
        tool->dragging = true;
        mrn_viewport_hold_ground(tool->viewport, TRUE);
    }
    if (tool->has_first)
        place_end(tool, pointer->ground);
    else
        mrn_spline_edit_move(tool->toolbox, pointer->ground, tool->drag_key);
}

static void release(MrnSplineTool *tool)
{
    if (tool->dragging)
        mrn_viewport_hold_ground(tool->viewport, FALSE);
    tool->dragging = false;
    g_clear_pointer(&tool->drag_key, g_free);
}

/* Once a drag is under way on a spline that exists, each move replaces the last, whether that is done or not.
 */
static bool must_wait(const MrnSplineTool *tool, const Input *input)
{
    bool is_independent = input->kind == INPUT_RELEASE || (input->kind == INPUT_DRAG && tool->dragging &&
                                                           mrn_toolbox_get_spline(tool->toolbox));
    return !is_independent && mrn_session_is_editing(tool->toolbox->session);
}

void mrn_spline_tool_catch_up(MrnSplineTool *tool)
{
    while (tool->waiting.head && !must_wait(tool, tool->waiting.head->data)) {
        g_autofree Input *input = g_queue_pop_head(&tool->waiting);
        if (input->kind == INPUT_PRESS)
            press(tool, &input->pointer);
        else if (input->kind == INPUT_DRAG)
            drag(tool, &input->pointer);
        else
            release(tool);
    }
}

static void take(MrnSplineTool *tool, Input input)
{
    if (input.kind != INPUT_PRESS && !tool->drag_key && !tool->waiting.head)
        return;
    g_queue_push_tail(&tool->waiting, g_memdup2(&input, sizeof input));
    mrn_spline_tool_catch_up(tool);
}

void mrn_spline_tool_press(MrnSplineTool *tool, const MrnPointer *pointer)
{
    take(tool, (Input){INPUT_PRESS, *pointer});
}

void mrn_spline_tool_drag(MrnSplineTool *tool, const MrnPointer *pointer)
{
    take(tool, (Input){INPUT_DRAG, *pointer});
}

void mrn_spline_tool_release(MrnSplineTool *tool)
{
    take(tool, (Input){INPUT_RELEASE});
}

void mrn_spline_tool_forget(MrnSplineTool *tool)
{
    tool->has_first = false;
    g_queue_clear_full(&tool->waiting, g_free);
    release(tool);
}

void mrn_spline_tool_cancel(MrnSplineTool *tool)
{
    g_queue_clear_full(&tool->waiting, g_free);
    tool->has_first = false;
    if (tool->dragging)
        mrn_session_withdraw(tool->toolbox->session, tool->drag_key);
    else
        mrn_toolbox_choose_spline(tool->toolbox, NULL, 0);
    release(tool);
}

void mrn_spline_tool_clear(MrnSplineTool *tool)
{
    g_queue_clear_full(&tool->waiting, g_free);
    g_clear_pointer(&tool->drag_key, g_free);
}

static void add_guide(GArray *guides, MrnGuide guide, const MrnSplinePoint *points, int count)
{
    double *positions = g_new(double, 2 * count);
    for (int index = 0; index < count; index++) {
        positions[2 * index] = points[index].x;
        positions[2 * index + 1] = points[index].y;
    }
    guide.points = positions;
    guide.n_points = count;
    g_array_append_val(guides, guide);
}

static void clear_guide(void *guide)
{
    g_free((double *)((MrnGuide *)guide)->points);
}

void mrn_spline_tool_draw(MrnSplineTool *tool, const MrnPointer *pointer)
{
    const MrnTerrain *terrain = mrn_session_get_terrain(tool->toolbox->session);
    const MrnLayer *chosen = mrn_toolbox_get_spline(tool->toolbox);
    g_autoptr(GArray) guides = g_array_new(FALSE, FALSE, sizeof(MrnGuide));
    g_array_set_clear_func(guides, clear_guide);
    tool->has_first &= !chosen;
    for (int index = 0; index < terrain->n_layers; index++) {
        const MrnLayer *layer = &terrain->layers[index];
        if (layer == chosen) {
            g_autoptr(GArray) curve = trace(tool, &layer->spline);
            add_guide(guides, (MrnGuide){.color = CHOSEN_COLOR, .line = true}, (MrnSplinePoint *)curve->data,
                      (int)curve->len);
        }
        if (is_editable_spline(layer))
            add_guide(guides,
                      (MrnGuide){.color = layer == chosen ? CHOSEN_COLOR : OTHER_COLOR,
                                 .handles = true,
                                 .chosen = layer == chosen ? tool->toolbox->point + 1 : 0},
                      layer->spline.points, layer->spline.n_points);
    }
    if (tool->has_first)
        add_guide(
            guides, (MrnGuide){.color = CHOSEN_COLOR, .line = true, .handles = true, .chosen = 1},
            (MrnSplinePoint[]){{tool->first[0], tool->first[1]}, {pointer->ground[0], pointer->ground[1]}},
            pointer->on_ground ? 2 : 1);
    if (tool->toolbox->route.key && !chosen) {
        double(*ends)[2] = tool->toolbox->route.ends;
        add_guide(guides, (MrnGuide){.color = CHOSEN_COLOR, .line = true, .handles = true},
                  (MrnSplinePoint[]){{ends[0][0], ends[0][1]}, {ends[1][0], ends[1][1]}}, 2);
    }
    mrn_viewport_set_guides(tool->viewport, (MrnGuide *)guides->data, (int)guides->len);

    double width = mrn_operation_get_number(mrn_toolbox_get_operation(tool->toolbox), "width");
    MrnBrushCursor cursor = {pointer->ground[0], pointer->ground[1], width / 2.0, 1.0, OTHER_COLOR};
    mrn_viewport_set_cursor(tool->viewport, pointer->on_ground && !tool->dragging ? &cursor : NULL);
}

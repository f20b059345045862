#include "app/tools/handles.h"

#include "app/controls/slider-field.h"
#include "app/layers/live-edit.h"
#include "base/kernel.h"
#include "base/number.h"

#define GRAB_PIXELS 12.0
#define COLOR 0xffd24a
/* With Ctrl, it turns by so many degrees at a time. */
#define SNAP_DEGREES 15.0

void mrn_handles_clear(MrnHandles *handles)
{
    g_clear_pointer(&handles->operation, mrn_operation_free);
    g_clear_pointer(&handles->start, mrn_operation_free);
    g_clear_pointer(&handles->key, g_free);
}

static const double *get_middle(const MrnOperation *operation)
{
    return mrn_operation_get(operation, mrn_live_edit_get_position(operation)->name)->numbers;
}

static void lay_out(MrnHandles *handles)
{
    static const double places[MRN_N_HANDLES + 1][2] = {{0, 0}, {1, 0},  {-1, -1}, {1, -1},
                                                        {1, 1}, {-1, 1}, {-1, -1}};
    const MrnOperation *operation = handles->operation;
    const MrnHeightmap *map =
        mrn_operation_get_heightmap(operation, mrn_operation_find_parameter(operation, "file"));
    double radius = mrn_operation_get_number(operation, "radius"), half[] = {radius, radius};
    if (map->heights) {
        half[0] *= (map->heights->width - 1) * map->spacing_x / 2 / mrn_heightmap_get_radius(map);
        half[1] *= (map->heights->height - 1) * map->spacing_y / 2 / mrn_heightmap_get_radius(map);
    }
    double angle = mrn_operation_get_number(operation, "angle") / MRN_DEGREES_PER_RADIAN;
    for (size_t index = 0; index < G_N_ELEMENTS(places); index++) {
        double along = places[index][0] * half[0], across = places[index][1] * half[1];
        handles->points[index][0] = get_middle(operation)[0] + along * cos(angle) - across * sin(angle);
        handles->points[index][1] = get_middle(operation)[1] + along * sin(angle) + across * cos(angle);
    }
}

static int find_pointed(const MrnHandles *handles, const MrnPointer *pointer)
{
    const MrnTerrain *terrain = mrn_session_get_shown(handles->toolbox->session);
    double nearest = GRAB_PIXELS;
    int found = 0;
    for (int index = 0; pointer && pointer->on_ground && index < MRN_N_HANDLES; index++) {
        const double *at = handles->points[index];
        double ground[] = {at[0], at[1], mrn_terrain_height_at(terrain, at[0], at[1])}, x = 0.0, y = 0.0;
        if (mrn_viewport_project(handles->viewport, ground, &x, &y) &&
            hypot(x - pointer->x, y - pointer->y) < nearest) {
            nearest = hypot(x - pointer->x, y - pointer->y);
            found = index + 1;
        }
    }
    return found;
}

static bool has_handles(const MrnOperation *operation)
{
    return (mrn_operation_get_type(operation)->flags & MRN_OPERATION_PLACED) &&
           mrn_operation_has(operation, "radius") &&
           mrn_operation_has(operation, mrn_live_edit_get_position(operation)->name);
}

void mrn_handles_follow(MrnHandles *handles, const MrnPointer *pointer)
{
    if (handles->key)
        return;
    /* Until the last drag is done, the layer does not yet lie where it was put. */
    if (!mrn_session_is_editing(handles->toolbox->session)) {
        const MrnLayer *layer = mrn_toolbox_get_layer(handles->toolbox);
        mrn_operation_free(handles->operation);
        handles->operation = layer && layer->visible && !layer->locked && !layer->frozen
                                 ? mrn_live_edit_dup_operation(layer)
                                 : NULL;
    }
    if (handles->operation && !has_handles(handles->operation))
        g_clear_pointer(&handles->operation, mrn_operation_free);
    if (handles->operation)
        lay_out(handles);
    handles->pointed = handles->operation ? find_pointed(handles, pointer) : 0;
}

int mrn_handles_list_guides(const MrnHandles *handles, MrnGuide guides[MRN_N_HANDLE_GUIDES])
{
    if (!handles->operation)
        return 0;
    guides[0] = (MrnGuide){handles->points[MRN_HANDLE_CORNERS], 5, COLOR, .line = true};
    guides[1] = (MrnGuide){handles->points[MRN_HANDLE_MIDDLE], 2, COLOR, .line = true};
    guides[2] =
        (MrnGuide){handles->points[0], MRN_N_HANDLES, COLOR, .handles = true, .chosen = handles->pointed};
    return MRN_N_HANDLE_GUIDES;
}

bool mrn_handles_press(MrnHandles *handles, const MrnPointer *pointer)
{
    mrn_handles_release(handles);
    mrn_handles_follow(handles, pointer);
    if (!handles->pointed)
        return false;
    handles->key = g_uuid_string_random();
    handles->start = mrn_operation_copy(handles->operation);
    memcpy(handles->pressed, pointer->ground, sizeof handles->pressed);
    mrn_viewport_hold_ground(handles->viewport, TRUE);
    return true;
}

/* Its height goes along, which keeps its slopes. */
static void scale(MrnOperation *operation, const MrnOperation *start, double factor)
{
    static const char *const names[] = {"radius", "amount"};
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++)
        if (mrn_operation_has(start, names[i]))
            mrn_operation_set_number(
                operation, names[i],
                mrn_round_for_showing(factor * mrn_operation_get_number(start, names[i])), NULL);
}

void mrn_handles_drag(MrnHandles *handles, const MrnPointer *pointer)
{
    if (!handles->key || !pointer->on_ground)
        return;
    MrnOperation *operation = handles->operation;
    const double *middle = get_middle(handles->start), *pressed = handles->pressed, *at = pointer->ground;
    if (handles->pointed - 1 == MRN_HANDLE_MIDDLE) {
        g_autofree char *point =
            mrn_numbers_dup_pair(middle[0] + at[0] - pressed[0], ',', middle[1] + at[1] - pressed[1]);
        mrn_operation_set(operation, mrn_live_edit_get_position(operation)->name, point, NULL);
    } else if (handles->pointed - 1 == MRN_HANDLE_KNOB) {
        double step = pointer->control ? SNAP_DEGREES : 1.0;
        double degrees = atan2(at[1] - middle[1], at[0] - middle[0]) * MRN_DEGREES_PER_RADIAN;
        mrn_operation_set_number(operation, "angle", round(degrees / step) * step + 0.0, NULL);
    } else {
        double was = MAX(hypot(pressed[0] - middle[0], pressed[1] - middle[1]), 1e-9);
        scale(operation, handles->start, MAX(hypot(at[0] - middle[0], at[1] - middle[1]) / was, 0.01));
    }
    lay_out(handles);
    mrn_session_adjust(handles->toolbox->session, operation, handles->key);
}

void mrn_handles_release(MrnHandles *handles)
{
    if (handles->key)
        mrn_viewport_hold_ground(handles->viewport, FALSE);
    g_clear_pointer(&handles->start, mrn_operation_free);
    g_clear_pointer(&handles->key, g_free);
}

void mrn_handles_cancel(MrnHandles *handles)
{
    mrn_session_withdraw(handles->toolbox->session, handles->key);
    mrn_handles_release(handles);
}

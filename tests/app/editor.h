/* The fixture of the tests that use the whole editor: a window on the project "hills.moraine". */
#pragma once

#include "app/desk.h"
#include "io/project/project.h"
#include "support/trial.h"

typedef struct {
    MrnWindow *window; /* NULL once it has gone */
    MrnSession *session;
    MrnTerrain *before;
} Editor;

static inline void editor_open(Editor *editor)
{
    g_set_weak_pointer(&editor->window, desk_open_editor("hills.moraine"));
    g_clear_object(&editor->session);
    editor->session = g_object_ref(mrn_window_get_session(editor->window));
}

static inline void editor_set_up(Editor *editor, const void *unused)
{
    editor->before = ground_plane(129, 129, 2.0f, 0.05f, 0.0f);
    g_assert_true(mrn_project_save(editor->before, "hills.moraine", NULL, NULL));
    editor_open(editor);
}

static inline void editor_tear_down(Editor *editor, const void *unused)
{
    if (editor->window)
        desk_close_editor(editor->window);
    g_clear_weak_pointer(&editor->window);
    g_object_unref(editor->session);
    mrn_terrain_free(editor->before);
}

#define editor_add_test(name, function)                                                                      \
    g_test_add(name, Editor, NULL, editor_set_up, function, editor_tear_down)

static inline const MrnTerrain *editor_get_terrain(const Editor *editor)
{
    desk_await(!mrn_session_is_editing(editor->session) && !mrn_session_is_evaluating(editor->session));
    return mrn_session_get_terrain(editor->session);
}

static inline int editor_get_position(const Editor *editor)
{
    editor_get_terrain(editor);
    return mrn_document_get_position(mrn_session_get_document(editor->session));
}

/* Moves the pointer over a place on the ground as it was opened. */
static inline void editor_point_at(const Editor *editor, double x, double y)
{
    MrnViewport *viewport = mrn_window_get_viewport(editor->window);
    g_assert_true(mrn_viewport_project(
        viewport, (double[]){x, y, mrn_terrain_height_at(editor->before, x, y)}, &x, &y));
    desk_point_at(viewport, x, y);
}

static inline void editor_click_at(const Editor *editor, double x, double y)
{
    editor_point_at(editor, x, y);
    desk_send("click 1");
    editor_get_terrain(editor);
}

static inline void editor_drag(const Editor *editor, double from_x, double from_y, double x, double y)
{
    editor_point_at(editor, from_x, from_y);
    desk_send("mousedown 1");
    editor_point_at(editor, (from_x + x) / 2, (from_y + y) / 2);
    editor_point_at(editor, x, y);
    desk_send("mouseup 1");
    editor_get_terrain(editor);
}

static inline float editor_get_rise(const Editor *editor, int x, int y)
{
    return trial_at(editor_get_terrain(editor), x, y) - trial_at(editor->before, x, y);
}

/* Clicks the control whose label or tooltip starts so. */
static inline void editor_click(const Editor *editor, const char *text)
{
    desk_await(desk_find_labelled(editor->window, text));
    desk_click(desk_find_labelled(editor->window, text));
}

/* Chooses from the Add menu of the Layers tab. */
static inline void editor_add_layer(const Editor *editor, const char *item)
{
    editor_click(editor, "Add a layer");
    editor_click(editor, item);
    editor_get_terrain(editor);
    desk_focus(editor->window);
}

/* A private X server to run windows on, and real pointer and key events for them. */
#pragma once

#include "app/window.h"
#include "support/scratch.h"

#define DESK_PATIENCE_SECONDS 40

/* Starts the test framework, Xvfb and GTK, with all the user's folders inside the scratch folder. Without
 * Xvfb and xdotool, the program ends as skipped. */
void desk_init(int *argc, char ***argv);

void desk_run_for(guint milliseconds);

#define desk_await(condition)                                                                                \
    for (gint64 deadline = g_get_monotonic_time() + DESK_PATIENCE_SECONDS * G_TIME_SPAN_SECOND;              \
         !(condition); desk_run_for(10))                                                                     \
    g_assert_cmpint(g_get_monotonic_time(), <, deadline)

/* Runs xdotool with these arguments, and handles the events. */
void desk_send(const char *format, ...) G_GNUC_PRINTF(1, 2);
/* Moves the pointer to a position in a widget. */
void desk_point_at(void *widget, double x, double y);
void desk_click(void *widget);
/* There is no window manager to do it. */
void desk_focus(void *window);

/* The first widget of a type at or under `widget`, or NULL. */
void *desk_find(void *widget, GType type);
/* The first on show whose label or tooltip starts with `text`, or NULL. */
void *desk_find_labelled(void *widget, const char *text);
/* A child that a widget's template has bound. */
void *desk_get_child(void *widget, const char *name);
/* The newest window on show that is not an editor, or NULL. */
GtkWindow *desk_get_dialog(void);
/* Waits for a dialog with that question, and clicks the button; for NULL, presses Return. */
void desk_answer(const char *question, const char *button);

/* An editor of the real application, with the keyboard, once it has drawn `path`. */
MrnWindow *desk_open_editor(const char *path);
/* Waits for its jobs and its picture. Asserts that OpenGL has reported no error. */
void desk_settle(MrnWindow *window);
/* Destroys it without asking. */
void desk_close_editor(MrnWindow *window);

/* All that the overview, the instruments and the navigation know of the viewport that they serve. */
#pragma once

#include "render/scene.h"

#include <gtk/gtk.h>

typedef struct {
    GtkWidget *widget; /* which the picture fills */
    MrnScene *scene;
    void (*camera_moved)(void *widget); /* to be called after changing the scene's camera */
} MrnViewContext;

/* In logical pixels. The scene must have a terrain. */
static inline MrnLens mrn_view_context_get_lens(const MrnViewContext *view)
{
    return mrn_lens_make(&view->scene->camera, view->scene->terrain,
                         MAX(gtk_widget_get_width(view->widget), 1),
                         MAX(gtk_widget_get_height(view->widget), 1));
}

/* The ground under a widget position. Returns false over the sky, and while there is no terrain. */
static inline bool mrn_view_context_pick(const MrnViewContext *view, double x, double y, double ground[3])
{
    if (!view->scene->ground)
        return false;
    MrnLens lens = mrn_view_context_get_lens(view);
    return mrn_scene_pick(view->scene, &lens, x, y, ground);
}

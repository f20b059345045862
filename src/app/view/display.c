#include "app/view/display.h"

#include <epoxy/gl.h>
#include <stdbool.h>

static bool has_software_opengl(GdkDisplay *display)
{
    g_autoptr(GdkGLContext) context = gdk_display_create_gl_context(display, NULL);
    if (!context || !gdk_gl_context_realize(context, NULL))
        return false;
    gdk_gl_context_make_current(context);
    const char *name = gdk_gl_context_get_current() ? (const char *)glGetString(GL_RENDERER) : NULL;
    bool software = name && g_regex_match_simple("llvmpipe|softpipe|swrast|Software", name, 0, 0);
    gdk_gl_context_clear_current();
    return software;
}

/* GTK looks for this key on the display. Setting its variable instead would not be safe once threads run. */
void mrn_display_prepare(GdkDisplay *display)
{
    if (!g_getenv("GSK_RENDERER") && has_software_opengl(display))
        g_object_set_data(G_OBJECT(display), "gsk-renderer", (void *)"cairo");
}

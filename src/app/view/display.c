#include "app/view/display.h"

#include "render/gl.h"

#include <time.h>

static bool has_software_opengl(GdkDisplay *display)
{
    g_autoptr(GdkGLContext) context = gdk_display_create_gl_context(display, NULL);
    if (!context || !gdk_gl_context_realize(context, NULL))
        return false;
    gdk_gl_context_make_current(context);
    bool software = gdk_gl_context_get_current() && mrn_gl_is_software();
    gdk_gl_context_clear_current();
    return software;
}

/* GTK looks for this key on the display. Setting its variable instead would not be safe once threads run. */
void mrn_display_prepare(GdkDisplay *display)
{
    if (!g_getenv("GSK_RENDERER") && has_software_opengl(display))
        g_object_set_data(G_OBJECT(display), "gsk-renderer", (void *)"cairo");
}

double mrn_display_get_scale(GdkSurface *surface)
{
    /* GTK has fractions from 4.12 on. */
    double scale = gdk_surface_get_scale_factor(surface);
    if (g_object_class_find_property(G_OBJECT_GET_CLASS(surface), "scale"))
        g_object_get(surface, "scale", &scale, NULL);
    return scale;
}

double mrn_display_get_seconds_asleep(void)
{
#ifdef CLOCK_BOOTTIME
    struct timespec boot;
    if (clock_gettime(CLOCK_BOOTTIME, &boot) == 0)
        return (double)boot.tv_sec + (double)boot.tv_nsec / 1e9 - (double)g_get_monotonic_time() / 1e6;
#endif
    return 0.0;
}

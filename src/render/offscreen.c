#include "render/offscreen.h"

#include "base/memory.h"

#include <epoxy/egl.h>

/* The address space that loading a software driver takes. It crashes rather than fails without it. */
#define DRIVER_BYTES ((uint64_t)400 << 20)

struct MrnOffscreen {
    EGLDisplay display;
    EGLContext context;
};

static EGLDisplay open_display(void)
{
    if (!epoxy_has_egl())
        return EGL_NO_DISPLAY;
    if (epoxy_has_egl_extension(EGL_NO_DISPLAY, "EGL_MESA_platform_surfaceless")) {
        EGLDisplay display = eglGetPlatformDisplayEXT(EGL_PLATFORM_SURFACELESS_MESA, NULL, NULL);
        if (eglInitialize(display, NULL, NULL))
            return display;
    }
    /* Drivers other than Mesa offer their devices instead. */
    EGLDeviceEXT device = NULL;
    EGLint count = 0;
    if (epoxy_has_egl_extension(EGL_NO_DISPLAY, "EGL_EXT_platform_device") &&
        eglQueryDevicesEXT(1, &device, &count) && count > 0) {
        EGLDisplay display = eglGetPlatformDisplayEXT(EGL_PLATFORM_DEVICE_EXT, device, NULL);
        if (eglInitialize(display, NULL, NULL))
            return display;
    }
    return EGL_NO_DISPLAY;
}

static EGLContext create_context(EGLDisplay display, bool es)
{
    const EGLint wanted[] = {EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_RENDERABLE_TYPE,
                             es ? EGL_OPENGL_ES3_BIT : EGL_OPENGL_BIT, EGL_NONE};
    const EGLint version[] = {EGL_CONTEXT_MAJOR_VERSION, 3, EGL_CONTEXT_MINOR_VERSION, es ? 0 : 3, EGL_NONE};
    EGLConfig config = NULL;
    EGLint count = 0;
    if (!eglBindAPI(es ? EGL_OPENGL_ES_API : EGL_OPENGL_API) ||
        !eglChooseConfig(display, wanted, &config, 1, &count) || count == 0)
        return EGL_NO_CONTEXT;
    return eglCreateContext(display, config, EGL_NO_CONTEXT, version);
}

MrnOffscreen *mrn_offscreen_new(MrnApi api, GError **error)
{
    if (!mrn_memory_check(DRIVER_BYTES, error))
        return NULL;
    g_autoptr(MrnOffscreen) offscreen = g_new0(MrnOffscreen, 1);
    offscreen->display = open_display();
    if (offscreen->display && (api & MRN_API_DESKTOP))
        offscreen->context = create_context(offscreen->display, false);
    if (offscreen->display && !offscreen->context && (api & MRN_API_ES))
        offscreen->context = create_context(offscreen->display, true);
    if (offscreen->context &&
        eglMakeCurrent(offscreen->display, EGL_NO_SURFACE, EGL_NO_SURFACE, offscreen->context))
        return g_steal_pointer(&offscreen);
    mrn_fail(error, MRN_ERROR_UNSUPPORTED, _("OpenGL 3.3 or OpenGL ES 3.0 is needed"));
    return NULL;
}

/* The display stays open: it is shared by the whole process. */
void mrn_offscreen_free(MrnOffscreen *offscreen)
{
    if (offscreen && offscreen->context) {
        eglMakeCurrent(offscreen->display, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
        eglDestroyContext(offscreen->display, offscreen->context);
    }
    g_free(offscreen);
}

#include "app/wakeup.h"

typedef struct {
    GSource source;
    void (*function)(void *data);
    void *data;
} Wakeup;

static gboolean dispatch(GSource *source, GSourceFunc unused, void *unused_data)
{
    const Wakeup *wakeup = (const Wakeup *)source;
    g_source_set_ready_time(source, -1);
    wakeup->function(wakeup->data);
    return G_SOURCE_CONTINUE;
}

GSource *mrn_wakeup_new(void (*function)(void *data), void *data)
{
    static GSourceFuncs functions = {.dispatch = dispatch};
    Wakeup *wakeup = (Wakeup *)g_source_new(&functions, sizeof(Wakeup));
    wakeup->function = function;
    wakeup->data = data;
    g_source_attach(&wakeup->source, NULL);
    return &wakeup->source;
}

void mrn_wakeup_free(GSource *wakeup)
{
    g_source_destroy(wakeup);
    g_source_unref(wakeup);
}

void mrn_wakeup_send(void *wakeup)
{
    g_source_set_ready_time(wakeup, 0);
}

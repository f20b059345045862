#include "app/application.h"

#include "app/flows/open-flow.h"
#include "app/preferences.h"
#include "app/settings.h"
#include "app/view/display.h"
#include "app/window-actions.h"
#include "app/window.h"
#include "tiles/store.h"

#define EXIT_USAGE 2

struct _MrnApplication {
    GtkApplication parent;
    GSettings *settings;
    bool has_memory_option; /* it holds until the preference is changed */
};

G_DEFINE_FINAL_TYPE(MrnApplication, mrn_application, GTK_TYPE_APPLICATION)

static void open_window(GApplication *application, GFile *file)
{
    MrnWindow *window = mrn_window_new(GTK_APPLICATION(application));
    mrn_open_flow_start(mrn_window_get_flows(window), file);
    gtk_window_present(GTK_WINDOW(window));
}

static void mrn_application_activate(GApplication *application)
{
    open_window(application, NULL);
}

static void mrn_application_open(GApplication *application, GFile **files, int count, const char *hint)
{
    for (int index = 0; index < count; index++)
        open_window(application, files[index]);
}

static void new_window(GSimpleAction *action, GVariant *parameter, void *application)
{
    open_window(application, NULL);
}

static void show_preferences(GSimpleAction *action, GVariant *parameter, void *application)
{
    mrn_preferences_present(gtk_application_get_active_window(application));
}

static void show_about(GSimpleAction *action, GVariant *parameter, void *application)
{
    gtk_show_about_dialog(gtk_application_get_active_window(application), "program-name", "Moraine",
                          "version", MRN_VERSION, "logo-icon-name", MRN_APP_ID, "comments",
                          _("Sculpt, paint and export terrain"), "license-type", GTK_LICENSE_MIT_X11,
                          /* Translators: say who or what made the translation. */
                          "translator-credits", _("translator-credits"), "modal", TRUE, NULL);
}

static GList *dup_windows(GtkApplication *application)
{
    return g_list_copy_deep(gtk_application_get_windows(application), (GCopyFunc)(void *)g_object_ref, NULL);
}

gboolean mrn_application_interrupt(void *application)
{
    g_autolist(GtkWindow) windows = dup_windows(application);
    for (const GList *window = windows; window; window = window->next) {
        if (MRN_IS_WINDOW(window->data))
            mrn_session_abandon(mrn_window_get_session(window->data));
        gtk_window_destroy(window->data);
    }
    return G_SOURCE_REMOVE;
}

static void quit(GSimpleAction *action, GVariant *parameter, void *application)
{
    g_autolist(GtkWindow) windows = dup_windows(application);
    for (const GList *window = windows; window; window = window->next)
        gtk_window_close(window->data);
}

static void apply_style(MrnApplication *self)
{
    g_autofree char *style = g_settings_get_string(self->settings, "style");
    if (g_str_equal(style, "system"))
        gtk_settings_reset_property(gtk_settings_get_default(), "gtk-application-prefer-dark-theme");
    else
        g_object_set(gtk_settings_get_default(), "gtk-application-prefer-dark-theme",
                     g_str_equal(style, "dark"), NULL);
}

static void apply_memory(MrnApplication *self)
{
    uint64_t megabytes = (uint64_t)g_settings_get_int(self->settings, "memory-megabytes");
    bool limited = g_settings_get_boolean(self->settings, "limit-memory");
    mrn_store_set_budget(limited ? megabytes << 20 : MRN_AUTOMATIC_BUDGET);
}

static void mrn_application_startup(GApplication *application)
{
    static const GActionEntry actions[] = {
        {"new-window", new_window}, {"preferences", show_preferences}, {"about", show_about}, {"quit", quit}};
    MrnApplication *self = MRN_APPLICATION(application);
    G_APPLICATION_CLASS(mrn_application_parent_class)->startup(application);
    g_action_map_add_action_entries(G_ACTION_MAP(self), actions, G_N_ELEMENTS(actions), self);
    mrn_window_set_accelerators(GTK_APPLICATION(self));
    mrn_display_prepare(gdk_display_get_default());
    gtk_window_set_default_icon_name(MRN_APP_ID);

    g_autoptr(GtkCssProvider) style = gtk_css_provider_new();
    gtk_css_provider_load_from_resource(style, "/org/moraine/Moraine/ui/style.css");
    gtk_style_context_add_provider_for_display(gdk_display_get_default(), GTK_STYLE_PROVIDER(style),
                                               GTK_STYLE_PROVIDER_PRIORITY_APPLICATION);
    self->settings = mrn_settings_new();
    g_signal_connect_swapped(self->settings, "changed::style", G_CALLBACK(apply_style), self);
    apply_style(self);
    g_signal_connect_swapped(self->settings, "changed::limit-memory", G_CALLBACK(apply_memory), self);
    g_signal_connect_swapped(self->settings, "changed::memory-megabytes", G_CALLBACK(apply_memory), self);
    if (!self->has_memory_option)
        apply_memory(self);
}

static void mrn_application_shutdown(GApplication *application)
{
    g_clear_object(&MRN_APPLICATION(application)->settings);
    G_APPLICATION_CLASS(mrn_application_parent_class)->shutdown(application);
}

static int mrn_application_handle_local_options(GApplication *application, GVariantDict *options)
{
    const char *megabytes = NULL;
    g_autoptr(GError) error = NULL;
    MRN_APPLICATION(application)->has_memory_option =
        g_variant_dict_lookup(options, "memory", "&s", &megabytes);
    if (megabytes && !mrn_store_parse_budget(megabytes, &error)) {
        g_printerr("moraine: %s\n", error->message);
        return EXIT_USAGE;
    }
    if (!g_variant_dict_contains(options, "version"))
        return -1;
    g_print("moraine " MRN_VERSION "\n");
    return 0;
}

static void mrn_application_init(MrnApplication *self)
{
    g_application_add_main_option(G_APPLICATION(self), "memory", 0, 0, G_OPTION_ARG_STRING,
                                  _("The most memory for tiles; the rest waits on disk"), "MB");
    g_application_add_main_option(G_APPLICATION(self), "version", 0, 0, G_OPTION_ARG_NONE,
                                  _("Print the version"), NULL);
    g_application_set_option_context_parameter_string(G_APPLICATION(self), "[FILE…]");
}

static void mrn_application_class_init(MrnApplicationClass *class)
{
    GApplicationClass *application_class = G_APPLICATION_CLASS(class);
    application_class->startup = mrn_application_startup;
    application_class->shutdown = mrn_application_shutdown;
    application_class->activate = mrn_application_activate;
    application_class->open = mrn_application_open;
    application_class->handle_local_options = mrn_application_handle_local_options;
}

GtkApplication *mrn_application_new(void)
{
    /* Each start is a process of its own, so that a terrain too large for one cannot take the others down. */
    return g_object_new(MRN_TYPE_APPLICATION, "application-id", MRN_APP_ID, "flags",
                        G_APPLICATION_HANDLES_OPEN | G_APPLICATION_NON_UNIQUE, NULL);
}

#include "app/preferences.h"

#include "app/settings.h"

void mrn_preferences_present(GtkWindow *parent)
{
    g_autoptr(GtkBuilder) builder = gtk_builder_new_from_resource("/org/moraine/Moraine/ui/preferences.ui");
    GtkWindow *dialog = GTK_WINDOW(gtk_builder_get_object(builder, "dialog"));
    g_autoptr(GSettings) settings = mrn_settings_new();
    g_settings_bind(settings, "undo-megabytes", gtk_builder_get_object(builder, "undo"), "value",
                    G_SETTINGS_BIND_DEFAULT);
    g_settings_bind(settings, "limit-memory", gtk_builder_get_object(builder, "limit"), "active",
                    G_SETTINGS_BIND_DEFAULT);
    GObject *memory = gtk_builder_get_object(builder, "memory");
    g_settings_bind(settings, "memory-megabytes", memory, "value", G_SETTINGS_BIND_NO_SENSITIVITY);
    g_settings_bind(settings, "limit-memory", memory, "sensitive", G_SETTINGS_BIND_GET);

    g_autoptr(GSimpleActionGroup) actions = g_simple_action_group_new();
    g_autoptr(GAction) style = g_settings_create_action(settings, "style");
    g_autoptr(GAction) quality = g_settings_create_action(settings, "quality");
    g_action_map_add_action(G_ACTION_MAP(actions), style);
    g_action_map_add_action(G_ACTION_MAP(actions), quality);
    gtk_widget_insert_action_group(GTK_WIDGET(dialog), "preferences", G_ACTION_GROUP(actions));
    gtk_window_set_transient_for(dialog, parent);
    gtk_window_present(dialog);
}

#include "app/terrain/terrain-menu.h"

static void open_operation(GSimpleAction *action, GVariant *name, void *panel)
{
    const MrnOperationType *type = mrn_operation_type_find(g_variant_get_string(name, NULL), NULL);
    if (type && type->apply)
        mrn_operation_panel_open(panel, type);
}

static gboolean cancel(GtkWidget *window, GVariant *arguments, void *panel)
{
    bool is_open = gtk_widget_get_parent(panel);
    mrn_operation_panel_cancel(panel);
    return is_open;
}

static void append_item(GMenu *items, const MrnOperationType *type)
{
    g_autofree char *label = g_strconcat(_(type->label), "…", NULL);
    g_autoptr(GMenuItem) item = g_menu_item_new(label, NULL);
    g_menu_item_set_action_and_target(item, "win.operation", "s", type->name);
    g_menu_append_item(items, item);
}

/* The groups from `first` to `last`. */
static GMenuModel *create_items(MrnOperationGroup first, MrnOperationGroup last)
{
    GMenu *items = g_menu_new();
    for (const MrnOperationType *const *type = mrn_operation_types(); *type; type++)
        if ((*type)->group >= first && (*type)->group <= last)
            append_item(items, *type);
    return G_MENU_MODEL(items);
}

static GMenuModel *create_menu(void)
{
    GMenu *menu = g_menu_new();
    g_autoptr(GMenuModel) nature = create_items(MRN_GROUP_GENERATE, MRN_GROUP_ERODE);
    g_autoptr(GMenuModel) filters = create_items(MRN_GROUP_FILTER, MRN_GROUP_FILTER);
    g_autoptr(GMenuModel) grid = create_items(MRN_GROUP_GRID, MRN_GROUP_GRID);
    g_autoptr(GMenu) pages = g_menu_new();
    g_autoptr(GMenu) others = g_menu_new();
    g_menu_append_submenu(pages, _("Filters"), filters);
    g_menu_append_submenu(pages, _("Size and Orientation"), grid);
    for (const MrnOperationType *const *type = mrn_operation_types(); *type; type++)
        if ((*type)->flags & MRN_OPERATION_SWEEPS)
            append_item(others, *type);
    g_menu_append_section(menu, NULL, nature);
    g_menu_append_section(menu, NULL, G_MENU_MODEL(pages));
    g_menu_append_section(menu, NULL, G_MENU_MODEL(others));
    return G_MENU_MODEL(menu);
}

GtkWidget *mrn_terrain_menu_attach(GtkApplicationWindow *window, MrnOperationPanel *panel)
{
    static const GActionEntry actions[] = {{"operation", open_operation, "s"}};
    g_action_map_add_action_entries(G_ACTION_MAP(window), actions, G_N_ELEMENTS(actions), panel);

    GtkEventController *keys = gtk_shortcut_controller_new();
    gtk_shortcut_controller_add_shortcut(GTK_SHORTCUT_CONTROLLER(keys),
                                         gtk_shortcut_new(gtk_keyval_trigger_new(GDK_KEY_Escape, 0),
                                                          gtk_callback_action_new(cancel, panel, NULL)));
    gtk_widget_add_controller(GTK_WIDGET(window), keys);

    g_autoptr(GMenuModel) menu = create_menu();
    return g_object_new(GTK_TYPE_MENU_BUTTON, "label", _("_Terrain"), "use-underline", TRUE, "menu-model",
                        menu, "tooltip-text", _("Generate, erode and filter the whole terrain"), NULL);
}

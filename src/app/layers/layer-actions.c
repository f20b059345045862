#include "app/layers/layer-actions.h"

#include "app/dialogs.h"
#include "app/layers/live-edit.h"
#include "base/number.h"
#include "ops/layers/named-layer.h"
#include "terrain/layers/layers.h"

#define ACTIONS_KEY "mrn-layer-actions"

typedef struct {
    GtkWidget *widget;
    MrnToolbox *toolbox;
    const MrnOperationType *awaited; /* while its file is being chosen */
} Actions;

static const MrnTerrain *get_terrain(const Actions *actions)
{
    return mrn_session_get_terrain(actions->toolbox->session);
}

static void add(GSimpleAction *action, GVariant *kind, void *data)
{
    const Actions *actions = data;
    bool paints = g_str_equal(g_variant_get_string(kind, NULL), mrn_layer_kind_name(MRN_LAYER_PAINT));
    g_autofree char *name =
        mrn_named_layer_dup_unused(get_terrain(actions), paints ? _("Paint") : _("Layer"));
    mrn_toolbox_mark_layer(actions->toolbox, NULL);
    mrn_session_run_named(actions->toolbox->session, "layer-add", "name", name, "kind",
                          g_variant_get_string(kind, NULL), NULL);
}

static bool needs_file(const MrnOperationType *type)
{
    for (const MrnParameter *own = type->parameters; own && own->name; own++)
        if (own->type == MRN_TYPE_FILE && !own->optional)
            return true;
    return false;
}

static void take_file(const char *path, void *data)
{
    const Actions *actions = data;
    if (path)
        mrn_live_edit_add(actions->toolbox, actions->awaited, path);
}

static void add_live(GSimpleAction *action, GVariant *name, void *data)
{
    Actions *actions = data;
    const MrnOperationType *type = mrn_operation_type_find(g_variant_get_string(name, NULL), NULL);
    actions->awaited = type;
    if (needs_file(type))
        mrn_dialog_choose_file(actions->widget,
                               &(MrnFileRequest){_(type->label), GTK_FILE_CHOOSER_ACTION_OPEN}, take_file,
                               actions, NULL);
    else
        mrn_live_edit_add(actions->toolbox, type, NULL);
}

/* Runs an operation on the marked layer, with one more parameter or none. */
static void run(const Actions *actions, const char *operation, const char *parameter, const char *value)
{
    const MrnLayer *layer = mrn_toolbox_get_layer(actions->toolbox);
    if (layer)
        mrn_session_run_named(actions->toolbox->session, operation, "name", layer->name, parameter, value,
                              NULL);
}

static void run_namesake(GSimpleAction *action, GVariant *unused, void *actions)
{
    g_autofree char *name = g_strconcat("layer-", g_action_get_name(G_ACTION(action)), NULL);
    run(actions, name, NULL, NULL);
}

static void move(GSimpleAction *action, GVariant *unused, void *data)
{
    const Actions *actions = data;
    int place = (int)(mrn_toolbox_get_layer(actions->toolbox) - get_terrain(actions)->layers) + 1;
    run(actions, "layer-move", "to",
        mrn_number_text(place + (g_str_equal(g_action_get_name(G_ACTION(action)), "up") ? 1 : -1)).text);
}

static void set_flag(GSimpleAction *action, GVariant *value, void *actions)
{
    run(actions, "layer-set", g_action_get_name(G_ACTION(action)),
        g_variant_get_boolean(value) ? "true" : "false");
}

static void set_mask(GSimpleAction *action, GVariant *how, void *actions)
{
    run(actions, "layer-set", "mask", g_variant_get_string(how, NULL));
}

static void paint_mask(GSimpleAction *action, GVariant *unused, void *data)
{
    mrn_toolbox_choose(((Actions *)data)->toolbox, mrn_tool_find_duty(MRN_DUTY_MASKS));
}

/* Other refusals can be mended, and come with their reason. */
static bool can_merge(const MrnTerrain *terrain, const MrnLayer *layer)
{
    int target = mrn_layers_find_under(terrain, (int)(layer - terrain->layers), false);
    return layer->kind == MRN_LAYER_LIVE || layer->kind == MRN_LAYER_PAINT || target == MRN_GROUND_LAYER ||
           terrain->layers[target].kind == MRN_LAYER_SCULPT;
}

static void refresh(GActionMap *group, MrnToolbox *toolbox)
{
    const MrnTerrain *terrain = mrn_session_get_terrain(toolbox->session);
    const MrnLayer *layer = mrn_toolbox_get_layer(toolbox);
    const struct {
        const char *name;
        bool enabled, state;
    } states[] = {
        {"remove", layer},
        {"duplicate", layer},
        {"merge", layer && can_merge(terrain, layer)},
        {"mask", layer},
        {"paint-mask", layer},
        {"up", layer && layer < terrain->layers + terrain->n_layers - 1},
        {"down", layer && layer > terrain->layers},
        {"solo", layer, layer && layer->solo},
        {"frozen", layer && layer->kind == MRN_LAYER_LIVE, layer && layer->frozen},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(states); i++) {
        GSimpleAction *action = G_SIMPLE_ACTION(g_action_map_lookup_action(group, states[i].name));
        g_simple_action_set_enabled(action, states[i].enabled);
        if (g_action_get_state_type(G_ACTION(action)))
            g_simple_action_set_state(action, g_variant_new_boolean(states[i].state));
    }
}

GActionGroup *mrn_layer_actions_attach(GtkWidget *widget)
{
    static const GActionEntry entries[] = {
        {"add", add, "s"},
        {"add-live", add_live, "s"},
        {"remove", run_namesake},
        {"duplicate", run_namesake},
        {"merge", run_namesake},
        {"up", move},
        {"down", move},
        {"solo", .state = "false", .change_state = set_flag},
        {"frozen", .state = "false", .change_state = set_flag},
        {"mask", set_mask, "s"},
        {"paint-mask", paint_mask},
    };
    Actions *actions = g_memdup2(&(Actions){widget}, sizeof *actions);
    g_autoptr(GSimpleActionGroup) group = g_simple_action_group_new();
    g_object_set_data_full(G_OBJECT(group), ACTIONS_KEY, actions, g_free);
    g_action_map_add_action_entries(G_ACTION_MAP(group), entries, G_N_ELEMENTS(entries), actions);
    gtk_widget_insert_action_group(widget, "layers", G_ACTION_GROUP(group));
    return G_ACTION_GROUP(group);
}

void mrn_layer_actions_connect(GActionGroup *group, MrnToolbox *toolbox)
{
    ((Actions *)g_object_get_data(G_OBJECT(group), ACTIONS_KEY))->toolbox = toolbox;
    g_signal_connect_object(toolbox, "changed", G_CALLBACK(refresh), group, G_CONNECT_SWAPPED);
}

static void append(GMenu *menu, const char *label, const char *action, const char *target)
{
    g_autoptr(GMenuItem) item = g_menu_item_new(label, NULL);
    g_menu_item_set_action_and_target(item, action, "s", target);
    g_menu_append_item(menu, item);
}

static GMenuModel *create_choices(const char *operation, const char *parameter, const char *action)
{
    GMenu *menu = g_menu_new();
    g_autoptr(MrnOperation) model = mrn_operation_new_named(operation);
    for (const MrnChoice *choice = mrn_operation_find_parameter(model, parameter)->choices; choice->name;
         choice++)
        append(menu, _(choice->label), action, choice->name);
    return G_MENU_MODEL(menu);
}

/* The groups from `first` to `last`. */
static GMenuModel *create_live_items(MrnOperationGroup first, MrnOperationGroup last)
{
    GMenu *menu = g_menu_new();
    for (const MrnOperationType *const *type = mrn_operation_types(); *type; type++) {
        if ((*type)->group < first || (*type)->group > last || !mrn_operation_type_can_stay(*type))
            continue;
        g_autofree char *label = g_strconcat(_((*type)->label), needs_file(*type) ? "…" : "", NULL);
        append(menu, label, "layers.add-live", (*type)->name);
    }
    return G_MENU_MODEL(menu);
}

/* The layers that are made from a file, in the panel of the Terrain menu. */
static GMenuModel *create_map_items(void)
{
    GMenu *menu = g_menu_new();
    for (const MrnOperationType *const *type = mrn_operation_types(); *type; type++) {
        g_autofree char *label = g_strconcat(_((*type)->label), "…", NULL);
        if ((*type)->group == MRN_GROUP_LAYER && needs_file(*type))
            append(menu, label, "win.operation", (*type)->name);
    }
    return G_MENU_MODEL(menu);
}

GMenuModel *mrn_layer_actions_create_add_menu(void)
{
    GMenu *menu = g_menu_new();
    g_autoptr(GMenuModel) plain = create_choices("layer-add", "kind", "layers.add");
    g_autoptr(GMenuModel) makers = create_live_items(MRN_GROUP_BRUSH, MRN_GROUP_GENERATE);
    g_autoptr(GMenuModel) erosion = create_live_items(MRN_GROUP_ERODE, MRN_GROUP_ERODE);
    g_autoptr(GMenuModel) filters = create_live_items(MRN_GROUP_FILTER, MRN_GROUP_FILTER);
    g_autoptr(GMenuModel) maps = create_map_items();
    g_menu_append_section(menu, NULL, plain);
    g_menu_append_section(menu, NULL, makers);
    g_menu_append_section(menu, NULL, erosion);
    g_menu_append_submenu(menu, _("Filters"), filters);
    g_menu_append_section(menu, NULL, maps);
    return G_MENU_MODEL(menu);
}

GMenuModel *mrn_layer_actions_create_mask_menu(void)
{
    return create_choices("layer-set", "mask", "layers.mask");
}

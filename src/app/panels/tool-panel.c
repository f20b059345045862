#include "app/panels/tool-panel.h"

#include "app/controls/parameter-controls.h"
#include "app/controls/slider-field.h"
#include "app/panels/preset-list.h"
#include "app/panels/road-figures.h"
#include "app/tools/spline-edit.h"

#define TOOLS_IN_ROW 5

struct _MrnToolPanel {
    GtkBox parent;
    MrnToolbox *toolbox;
    bool refreshing;

    GtkGrid *grid;
    GtkLabel *title, *masks_title;
    GtkWidget *presets_button, *brush_box, *spline_box, *selection_box;
    MrnPresetList *presets;
    MrnRoadFigures *figures;
    GtkCheckButton *to_ground;
    GtkExpander *masks_expander;
    MrnParameterControls *options, *shape, *stroke, *masks;
    MrnSliderField *point_height, *point_width;
};

G_DEFINE_FINAL_TYPE(MrnToolPanel, mrn_tool_panel, GTK_TYPE_BOX)

static void refresh_point(MrnToolPanel *self, const MrnSplinePoint *point, const MrnTerrain *terrain)
{
    double extent = mrn_terrain_longer_extent(terrain);
    mrn_slider_field_configure(self->point_height, _("Height"),
                               (MrnSliderRange){terrain->range_min, terrain->range_max, -MRN_MAX_METRES,
                                                MRN_MAX_METRES, MRN_UNIT_METRES});
    mrn_slider_field_configure(
        self->point_width, _("Width"),
        (MrnSliderRange){0.001 * extent, 0.1 * extent, 1e-3, MRN_MAX_METRES, MRN_UNIT_METRES, true});
    mrn_slider_field_set_value(self->point_height, point->height);
    mrn_slider_field_set_value(self->point_width, point->width);
}

static void refresh_brush(MrnToolPanel *self, MrnOperation *operation, const MrnTerrain *terrain)
{
    bool stamps = mrn_operation_get_type(operation)->brush->gesture == MRN_GESTURE_PLACE;
    mrn_parameter_controls_bind(self->shape, operation, terrain,
                                stamps ? "falloff shape"
                                       : "falloff shape shape-file angle spacing jitter seed");
    mrn_parameter_controls_bind(self->stroke, operation, terrain, "mirror paint pressure build-up");
    mrn_parameter_controls_bind(self->masks, operation, terrain, "masks");
    MrnMask mask = {0};
    mrn_operation_get_mask(operation, terrain, &mask, NULL);
    /* A mask that is forgotten in a closed section would look like a brush that does not work. */
    gtk_label_set_label(self->masks_title, mrn_mask_is_open(&mask) ? _("Masks") : _("Masks (on)"));
}

static void refresh(MrnToolPanel *self)
{
    MrnToolbox *toolbox = self->toolbox;
    MrnOperation *operation = mrn_toolbox_get_operation(toolbox);
    const MrnTerrain *terrain = mrn_session_get_terrain(toolbox->session);
    const MrnLayer *spline = mrn_toolbox_get_spline(toolbox);
    bool is_brush = mrn_toolbox_holds_brush(toolbox);
    self->refreshing = true;
    gtk_label_set_label(self->title, spline ? spline->name : _(mrn_operation_get_type(operation)->label));
    mrn_parameter_controls_bind(self->options, operation, terrain, mrn_tools[toolbox->tool].controls);
    gtk_check_button_set_active(self->to_ground, toolbox->flatten_to_ground);
    gtk_widget_set_visible(GTK_WIDGET(self->to_ground),
                           mrn_operation_find_role(operation, MRN_ROLE_LEVEL) != NULL);
    gtk_widget_set_visible(self->selection_box, mrn_toolbox_get_duty(toolbox) == MRN_DUTY_SELECTS);
    gtk_widget_set_visible(self->presets_button, is_brush);
    gtk_widget_set_visible(self->brush_box, is_brush);
    gtk_widget_set_visible(self->spline_box, spline && !mrn_toolbox_holds_router(toolbox));
    mrn_road_figures_show(self->figures, terrain, spline && spline->kind == MRN_LAYER_ROAD ? spline : NULL);
    if (is_brush)
        refresh_brush(self, operation, terrain);
    gtk_widget_set_sensitive(GTK_WIDGET(self->point_height), spline && !mrn_layer_follows(spline));
    if (spline && toolbox->point < spline->spline.n_points)
        refresh_point(self, &spline->spline.points[toolbox->point], terrain);
    self->refreshing = false;
}

static void take_setting(MrnToolPanel *self, const char *name)
{
    if (mrn_operation_find_parameter(mrn_toolbox_get_operation(self->toolbox), name)->role == MRN_ROLE_LEVEL)
        self->toolbox->flatten_to_ground = false;
    if (self->toolbox->spline || self->toolbox->route.key)
        mrn_spline_edit_take_setting(self->toolbox, name);
    else
        mrn_toolbox_changed(self->toolbox);
}

static void take_switches(MrnToolPanel *self)
{
    if (self->refreshing || !self->toolbox)
        return;
    self->toolbox->flatten_to_ground = gtk_check_button_get_active(self->to_ground);
    self->toolbox->showing_mask = gtk_expander_get_expanded(self->masks_expander);
    mrn_toolbox_changed(self->toolbox);
}

static void shape_point(MrnToolPanel *self)
{
    mrn_spline_edit_shape_point(self->toolbox, mrn_slider_field_get_value(self->point_height),
                                mrn_slider_field_get_value(self->point_width));
}

static void remove_point(MrnToolPanel *self)
{
    mrn_spline_edit_remove_point(self->toolbox);
}

static void finish_spline(MrnToolPanel *self)
{
    mrn_toolbox_choose_spline(self->toolbox, NULL, 0);
}

static GtkWidget *new_tool_button(const MrnTool *tool)
{
    const MrnOperationType *type = mrn_operation_type_find(tool->operation, NULL);
    g_autofree char *icon = mrn_tool_dup_icon_name(tool->operation), *key = g_ascii_strup(tool->key, -1);
    g_autofree char *tooltip =
        g_markup_printf_escaped("<b>%s</b> (%s)\n%s", _(type->label), key, _(type->summary));
    GtkWidget *button = g_object_new(GTK_TYPE_TOGGLE_BUTTON, "icon-name", icon, "tooltip-markup", tooltip,
                                     "has-frame", FALSE, "focus-on-click", FALSE, "action-target",
                                     g_variant_new_string(tool->operation), "action-name", "win.tool", NULL);
    gtk_accessible_update_property(GTK_ACCESSIBLE(button), GTK_ACCESSIBLE_PROPERTY_LABEL, _(type->label), -1);
    return button;
}

static void mrn_tool_panel_init(MrnToolPanel *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    for (int tool = 0; tool < MRN_N_TOOLS; tool++)
        gtk_grid_attach(self->grid, new_tool_button(&mrn_tools[tool]), tool % TOOLS_IN_ROW,
                        tool / TOOLS_IN_ROW, 1, 1);
}

void mrn_tool_panel_connect(MrnToolPanel *self, MrnToolbox *toolbox)
{
    self->toolbox = toolbox;
    mrn_preset_list_connect(self->presets, toolbox);
    g_signal_connect_object(toolbox, "changed", G_CALLBACK(refresh), self, G_CONNECT_SWAPPED);
}

static void mrn_tool_panel_class_init(MrnToolPanelClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    g_type_ensure(MRN_TYPE_PARAMETER_CONTROLS);
    g_type_ensure(MRN_TYPE_SLIDER_FIELD);
    g_type_ensure(MRN_TYPE_PRESET_LIST);
    g_type_ensure(MRN_TYPE_ROAD_FIGURES);
    gtk_widget_class_set_template_from_resource(widget_class, "/org/moraine/Moraine/ui/tool-panel.ui");
    gtk_widget_class_bind_template_child(widget_class, MrnToolPanel, grid);
    gtk_widget_class_bind_template_child(widget_class, MrnToolPanel, title);
    gtk_widget_class_bind_template_child(widget_class, MrnToolPanel, masks_title);
    gtk_widget_class_bind_template_child(widget_class, MrnToolPanel, presets_button);
    gtk_widget_class_bind_template_child(widget_class, MrnToolPanel, brush_box);
    gtk_widget_class_bind_template_child(widget_class, MrnToolPanel, spline_box);
    gtk_widget_class_bind_template_child(widget_class, MrnToolPanel, selection_box);
    gtk_widget_class_bind_template_child(widget_class, MrnToolPanel, presets);
    gtk_widget_class_bind_template_child(widget_class, MrnToolPanel, figures);
    gtk_widget_class_bind_template_child(widget_class, MrnToolPanel, to_ground);
    gtk_widget_class_bind_template_child(widget_class, MrnToolPanel, masks_expander);
    gtk_widget_class_bind_template_child(widget_class, MrnToolPanel, options);
    gtk_widget_class_bind_template_child(widget_class, MrnToolPanel, shape);
    gtk_widget_class_bind_template_child(widget_class, MrnToolPanel, stroke);
    gtk_widget_class_bind_template_child(widget_class, MrnToolPanel, masks);
    gtk_widget_class_bind_template_child(widget_class, MrnToolPanel, point_height);
    gtk_widget_class_bind_template_child(widget_class, MrnToolPanel, point_width);
    gtk_widget_class_bind_template_callback(widget_class, take_setting);
    gtk_widget_class_bind_template_callback(widget_class, take_switches);
    gtk_widget_class_bind_template_callback(widget_class, shape_point);
    gtk_widget_class_bind_template_callback(widget_class, remove_point);
    gtk_widget_class_bind_template_callback(widget_class, finish_spline);
}

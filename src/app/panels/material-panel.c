#include "app/panels/material-panel.h"

#include "app/controls/material-label.h"
#include "app/controls/parameter-controls.h"
#include "app/panels/material-thumbnail.h"
#include "base/number.h"

#define THUMBNAIL_PIXELS 46
#define THUMBNAILS_IN_ROW 4

typedef struct {
    GtkWidget *button;
    GtkImage *image;
    GtkLabel *label;
    MrnMaterial shown; /* without paint */
} Thumbnail;

struct _MrnMaterialPanel {
    GtkBox parent;
    MrnToolbox *toolbox;
    Thumbnail thumbnails[MRN_MAX_MATERIALS];
    MrnOperation *look, *rule, *color;
    bool refreshing, choose_last;

    GtkGrid *grid;
    GtkWidget *add_button, *remove_button, *earlier_button, *later_button;
    GtkToggleButton *pick_button;
    GtkLabel *look_title, *rule_title;
    MrnParameterControls *look_controls, *rule_controls, *color_controls;
};

G_DEFINE_FINAL_TYPE(MrnMaterialPanel, mrn_material_panel, GTK_TYPE_BOX)

static MrnNumberText chosen_number(const MrnMaterialPanel *self, int offset)
{
    return mrn_number_text(mrn_toolbox_get_material(self->toolbox) + 1 + offset);
}

static void refresh_thumbnail(Thumbnail *thumbnail, const MrnMaterial *material)
{
    gtk_widget_set_visible(thumbnail->button, material != NULL);
    if (!material || mrn_material_looks_equal(material, &thumbnail->shown))
        return;
    mrn_material_clear(&thumbnail->shown);
    thumbnail->shown = mrn_material_copy(material);
    mrn_grid_replace(&thumbnail->shown.painted, NULL);
    g_autoptr(GdkTexture) texture = mrn_material_thumbnail_new(material);
    gtk_image_set_from_paintable(thumbnail->image, GDK_PAINTABLE(texture));
    gtk_label_set_label(thumbnail->label, mrn_material_get_label(material));
    gtk_widget_set_tooltip_text(thumbnail->button, mrn_material_get_label(material));
    gtk_accessible_update_property(GTK_ACCESSIBLE(thumbnail->button), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                   mrn_material_get_label(material), -1);
}

static void refresh_chosen(MrnMaterialPanel *self, const MrnTerrain *terrain, int chosen)
{
    const MrnMaterial *material = &terrain->materials[chosen];
    g_autofree char *tint = g_strdup_printf("%06x", material->tint);
    mrn_operation_set(self->look, "name", material->name, NULL);
    mrn_operation_set(self->look, "pattern", mrn_pattern_name(material->pattern), NULL);
    mrn_operation_set(self->look, "texture", material->texture ? _("Embedded") : NULL, NULL);
    mrn_operation_set(self->look, "tint", tint, NULL);
    mrn_operation_set_number(self->look, "tile-size", material->tile_size, NULL);
    mrn_operation_set(self->look, "base", chosen == terrain->base_material ? "true" : "false", NULL);
    mrn_parameter_controls_bind(self->look_controls, self->look, terrain,
                                "name pattern texture tint tile-size! base");

    mrn_operation_set_mask(self->rule, terrain, material->has_rule ? &material->rule : &(MrnMask){0});
    if (!material->has_rule) {
        mrn_operation_set(self->rule, "feather", "0.3", NULL);
        mrn_operation_set(self->rule, "roughness", "0.3", NULL);
    }
    mrn_operation_set_number(self->rule, "material", chosen + 1, NULL);
    mrn_parameter_controls_bind(
        self->rule_controls, self->rule, terrain,
        "slope elevation curvature noise flow wear sediment feather roughness noise-size");

    g_autofree char *look = g_strdup_printf(_("Look of %s"), mrn_material_get_label(material));
    g_autofree char *rule = g_strdup_printf(material->has_rule ? _("Rule for %s (on)") : _("Rule for %s"),
                                            mrn_material_get_label(material));
    gtk_label_set_label(self->look_title, look);
    gtk_label_set_label(self->rule_title, rule);
}

static void refresh(MrnMaterialPanel *self)
{
    const MrnTerrain *terrain = mrn_session_get_terrain(self->toolbox->session);
    bool editing = mrn_session_is_editing(self->toolbox->session);
    if (self->choose_last && !editing) {
        self->choose_last = false;
        mrn_toolbox_set_material(self->toolbox, terrain->n_materials - 1);
    }
    int chosen = mrn_toolbox_get_material(self->toolbox);
    self->refreshing = true;
    for (int index = 0; index < MRN_MAX_MATERIALS; index++)
        refresh_thumbnail(&self->thumbnails[index],
                          index < terrain->n_materials ? &terrain->materials[index] : NULL);
    gtk_toggle_button_set_active(GTK_TOGGLE_BUTTON(self->thumbnails[chosen].button), TRUE);
    gtk_toggle_button_set_active(self->pick_button, self->toolbox->picking_material);
    gtk_widget_set_sensitive(self->add_button, terrain->n_materials < MRN_MAX_MATERIALS);
    gtk_widget_set_sensitive(self->remove_button, terrain->n_materials > 1);
    gtk_widget_set_sensitive(self->earlier_button, chosen > 0);
    gtk_widget_set_sensitive(self->later_button, chosen < terrain->n_materials - 1);
    refresh_chosen(self, terrain, chosen);
    mrn_operation_set(self->color, "file", terrain->color ? _("Embedded") : NULL, NULL);
    mrn_operation_set_number(self->color, "balance", terrain->color_balance, NULL);
    mrn_parameter_controls_bind(self->color_controls, self->color, terrain, "file balance!");
    self->refreshing = false;
}

static void choose(MrnMaterialPanel *self, GtkToggleButton *button)
{
    for (int index = 0; index < MRN_MAX_MATERIALS && !self->refreshing; index++)
        if (self->thumbnails[index].button == GTK_WIDGET(button) && gtk_toggle_button_get_active(button))
            mrn_toolbox_set_material(self->toolbox, index);
}

static void take_up_paint(MrnMaterialPanel *self)
{
    if (!self->refreshing)
        mrn_toolbox_choose(self->toolbox, mrn_tool_find_duty(MRN_DUTY_PAINTS));
}

static char *dup_unused_name(const MrnTerrain *terrain)
{
    for (int number = terrain->n_materials + 1;; number++) {
        g_autofree char *name = g_strdup_printf(_("Material %d"), number);
        bool used = false;
        for (int index = 0; index < terrain->n_materials; index++)
            used |= g_str_equal(terrain->materials[index].name, name);
        if (!used)
            return g_steal_pointer(&name);
    }
}

static void add(MrnMaterialPanel *self)
{
    g_autofree char *name = dup_unused_name(mrn_session_get_terrain(self->toolbox->session));
    self->choose_last = true;
    mrn_session_run_named(self->toolbox->session, "material-add", "name", name, NULL);
}

static void take_out(MrnMaterialPanel *self)
{
    mrn_session_run_named(self->toolbox->session, "material-remove", "material", chosen_number(self, 0).text,
                          NULL);
}

static void move(MrnMaterialPanel *self, GtkWidget *button)
{
    int offset = button == self->later_button ? 1 : -1;
    mrn_session_run_named(self->toolbox->session, "material-move", "material", chosen_number(self, 0).text,
                          "to", chosen_number(self, offset).text, NULL);
}

static void pick(MrnMaterialPanel *self)
{
    if (self->refreshing)
        return;
    self->toolbox->picking_material = gtk_toggle_button_get_active(self->pick_button);
    mrn_toolbox_changed(self->toolbox);
}

/* Fills within the masks of the Paint tool. */
static void fill(MrnMaterialPanel *self)
{
    const MrnOperation *paint = self->toolbox->operations[mrn_tool_find_duty(MRN_DUTY_PAINTS)];
    g_autoptr(MrnOperation) operation = mrn_operation_new_named("fill");
    mrn_operation_set(operation, "material", chosen_number(self, 0).text, NULL);
    for (const MrnParameter *mask = mrn_mask_parameters; mask->name; mask++)
        mrn_operation_set(operation, mask->name, mrn_operation_get_text(paint, mask->name), NULL);
    mrn_session_run(self->toolbox->session, operation);
}

static void change_look(MrnMaterialPanel *self, const char *name)
{
    /* Choosing the pattern again is what removes a texture. */
    if (!mrn_operation_has(self->look, name))
        name = "pattern";
    g_autoptr(MrnOperation) operation = mrn_operation_new_named("material-set");
    mrn_operation_set(operation, "material", chosen_number(self, 0).text, NULL);
    mrn_operation_set(operation, name, mrn_operation_get_text(self->look, name), NULL);
    g_autofree char *key = g_strdup_printf("%s of material %s", name, chosen_number(self, 0).text);
    mrn_session_adjust(self->toolbox->session, operation, key);
}

static void change_rule(MrnMaterialPanel *self, const char *name)
{
    MrnMask mask = {0};
    const MrnTerrain *terrain = mrn_session_get_terrain(self->toolbox->session);
    mrn_operation_get_mask(self->rule, terrain, &mask, NULL);
    if (mrn_mask_is_open(&mask) && !terrain->materials[mrn_toolbox_get_material(self->toolbox)].has_rule)
        return;
    g_autofree char *key = g_strdup_printf("%s of rule %s", name, chosen_number(self, 0).text);
    mrn_session_adjust(self->toolbox->session, self->rule, key);
}

static void change_color(MrnMaterialPanel *self, const char *name)
{
    g_autoptr(MrnOperation) operation = mrn_operation_new_named("color-map");
    mrn_operation_set(operation, name, mrn_operation_get_text(self->color, name), NULL);
    if (!mrn_operation_has(operation, name))
        mrn_operation_set(operation, "remove", "true", NULL);
    mrn_session_adjust(self->toolbox->session, operation,
                       g_str_equal(name, "balance") ? "colour balance" : NULL);
}

static void add_thumbnail(MrnMaterialPanel *self, int index)
{
    Thumbnail *thumbnail = &self->thumbnails[index];
    GtkWidget *box = gtk_box_new(GTK_ORIENTATION_VERTICAL, 2);
    thumbnail->image = g_object_new(GTK_TYPE_IMAGE, "pixel-size", THUMBNAIL_PIXELS, "overflow",
                                    GTK_OVERFLOW_HIDDEN, "halign", GTK_ALIGN_CENTER, NULL);
    thumbnail->label =
        g_object_new(GTK_TYPE_LABEL, "ellipsize", PANGO_ELLIPSIZE_END, "max-width-chars", 1, NULL);
    gtk_box_append(GTK_BOX(box), GTK_WIDGET(thumbnail->image));
    gtk_box_append(GTK_BOX(box), GTK_WIDGET(thumbnail->label));
    thumbnail->button = g_object_new(GTK_TYPE_TOGGLE_BUTTON, "child", box, "has-frame", FALSE,
                                     "focus-on-click", FALSE, "group", self->thumbnails[0].button, NULL);
    g_signal_connect_swapped(thumbnail->button, "toggled", G_CALLBACK(choose), self);
    g_signal_connect_swapped(thumbnail->button, "clicked", G_CALLBACK(take_up_paint), self);
    gtk_grid_attach(self->grid, thumbnail->button, index % THUMBNAILS_IN_ROW, index / THUMBNAILS_IN_ROW, 1,
                    1);
}

void mrn_material_panel_connect(MrnMaterialPanel *self, MrnToolbox *toolbox)
{
    self->toolbox = toolbox;
    g_signal_connect_object(toolbox, "changed", G_CALLBACK(refresh), self, G_CONNECT_SWAPPED);
}

static void mrn_material_panel_init(MrnMaterialPanel *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    self->look = mrn_operation_new_named("material-set");
    self->rule = mrn_operation_new_named("material-rule");
    self->color = mrn_operation_new_named("color-map");
    for (int index = 0; index < MRN_MAX_MATERIALS; index++)
        add_thumbnail(self, index);
}

static void mrn_material_panel_finalize(GObject *object)
{
    MrnMaterialPanel *self = MRN_MATERIAL_PANEL(object);
    mrn_operation_free(self->look);
    mrn_operation_free(self->rule);
    mrn_operation_free(self->color);
    for (int index = 0; index < MRN_MAX_MATERIALS; index++)
        mrn_material_clear(&self->thumbnails[index].shown);
    G_OBJECT_CLASS(mrn_material_panel_parent_class)->finalize(object);
}

static void mrn_material_panel_class_init(MrnMaterialPanelClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->finalize = mrn_material_panel_finalize;
    g_type_ensure(MRN_TYPE_PARAMETER_CONTROLS);
    gtk_widget_class_set_template_from_resource(widget_class, "/org/moraine/Moraine/ui/material-panel.ui");
    gtk_widget_class_bind_template_child(widget_class, MrnMaterialPanel, grid);
    gtk_widget_class_bind_template_child(widget_class, MrnMaterialPanel, add_button);
    gtk_widget_class_bind_template_child(widget_class, MrnMaterialPanel, remove_button);
    gtk_widget_class_bind_template_child(widget_class, MrnMaterialPanel, earlier_button);
    gtk_widget_class_bind_template_child(widget_class, MrnMaterialPanel, later_button);
    gtk_widget_class_bind_template_child(widget_class, MrnMaterialPanel, pick_button);
    gtk_widget_class_bind_template_child(widget_class, MrnMaterialPanel, look_title);
    gtk_widget_class_bind_template_child(widget_class, MrnMaterialPanel, rule_title);
    gtk_widget_class_bind_template_child(widget_class, MrnMaterialPanel, look_controls);
    gtk_widget_class_bind_template_child(widget_class, MrnMaterialPanel, rule_controls);
    gtk_widget_class_bind_template_child(widget_class, MrnMaterialPanel, color_controls);
    gtk_widget_class_bind_template_callback(widget_class, add);
    gtk_widget_class_bind_template_callback(widget_class, take_out);
    gtk_widget_class_bind_template_callback(widget_class, move);
    gtk_widget_class_bind_template_callback(widget_class, pick);
    gtk_widget_class_bind_template_callback(widget_class, fill);
    gtk_widget_class_bind_template_callback(widget_class, change_look);
    gtk_widget_class_bind_template_callback(widget_class, change_rule);
    gtk_widget_class_bind_template_callback(widget_class, change_color);
}

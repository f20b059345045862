#include "app/controls/parameter-row.h"

#include "app/controls/curve-field.h"
#include "app/controls/material-label.h"
#include "app/controls/number-entry.h"
#include "app/controls/slider-field.h"
#include "app/dialogs.h"
#include "base/number.h"

#include <math.h>

/* A width or a radius starts no smaller, or a coarse terrain would not show it. */
#define FEWEST_SAMPLES 3

struct _MrnParameterRow {
    GtkBox parent;
    const MrnParameter *parameter;
    GtkWidget *check, *body; /* `check` may be NULL */
    GtkWidget *controls[2];
    char *start; /* what checking the box gives */
    bool refreshing;
};

G_DEFINE_FINAL_TYPE(MrnParameterRow, mrn_parameter_row, GTK_TYPE_BOX)

static double scaled(double figure, MrnScale scale, const MrnTerrain *terrain)
{
    double relief = MAX(terrain->range_max - terrain->range_min, 1e-3);
    switch (scale) {
    case MRN_SCALE_EXTENT:
        return figure * mrn_terrain_longer_extent(terrain);
    case MRN_SCALE_RELIEF:
        return figure * relief;
    case MRN_SCALE_HEIGHT:
        return terrain->range_min + figure * relief;
    case MRN_SCALE_CELL:
        return figure * MIN(terrain->spacing_x, terrain->spacing_y);
    default:
        return figure;
    }
}

static MrnSliderRange find_range(const MrnParameter *parameter, const MrnTerrain *terrain)
{
    const MrnSlider *slider = &parameter->slider;
    bool whole_range = slider->min == slider->max;
    return (MrnSliderRange){
        whole_range ? parameter->min : MAX(scaled(slider->min, slider->scale, terrain), parameter->min),
        whole_range ? parameter->max : MIN(scaled(slider->max, slider->scale, terrain), parameter->max),
        parameter->min,
        parameter->max,
        parameter->unit,
        slider->logarithmic,
        parameter->type == MRN_TYPE_INTEGER || parameter->type == MRN_TYPE_SIZE,
        parameter->type == MRN_TYPE_RANGE && !whole_range && parameter->optional && !slider->bounded,
    };
}

char *mrn_parameter_dup_start(const MrnParameter *parameter, const MrnTerrain *terrain)
{
    MrnSliderRange range = find_range(parameter, terrain);
    double start = scaled(parameter->slider.start, parameter->slider.scale, terrain);
    if (parameter->slider.scale == MRN_SCALE_EXTENT && parameter->slider.logarithmic)
        start = MAX(start, FEWEST_SAMPLES * MIN(terrain->spacing_x, terrain->spacing_y));
    start = mrn_round_for_showing(start);
    start = CLAMP(range.whole ? round(start) : start, range.min, range.max);
    switch (parameter->type) {
    case MRN_TYPE_RANGE:
        if (parameter->optional && !parameter->slider.bounded)
            return mrn_numbers_dup_pair(mrn_round_for_showing(range.low + 0.4 * (range.high - range.low)),
                                        ':', range.max);
        return mrn_numbers_dup_pair(range.low, ':', range.high);
    case MRN_TYPE_SIZE:
        return mrn_numbers_dup_pair(terrain->width, 'x', terrain->height);
    case MRN_TYPE_MATERIAL:
        return g_strdup_printf("%d", CLAMP((int)parameter->slider.start, 1, MAX(terrain->n_materials, 1)));
    case MRN_TYPE_CHOICE:
        return g_strdup(parameter->choices[0].name);
    case MRN_TYPE_NUMBER:
    case MRN_TYPE_INTEGER:
    case MRN_TYPE_SEED:
    case MRN_TYPE_PAIR:
    case MRN_TYPE_LIST:
        return g_strdup(mrn_number_text(start).text);
    default:
        return NULL;
    }
}

static void emit(MrnParameterRow *self, const char *text)
{
    if (!self->refreshing)
        g_signal_emit_by_name(self, "edited", self->parameter->name, text);
}

static void take_sliders(MrnParameterRow *self, GtkWidget *moved)
{
    double first = mrn_slider_field_get_value(MRN_SLIDER_FIELD(self->controls[0]));
    if (!self->controls[1]) {
        emit(self, mrn_number_text(first).text);
        return;
    }
    double second = mrn_slider_field_get_value(MRN_SLIDER_FIELD(self->controls[1]));
    if (self->parameter->type == MRN_TYPE_RANGE && first > second)
        first = second = mrn_slider_field_get_value(MRN_SLIDER_FIELD(moved));
    g_autofree char *text =
        mrn_numbers_dup_pair(first, self->parameter->type == MRN_TYPE_SIZE ? 'x' : ':', second);
    emit(self, text);
}

static void take_curve(MrnParameterRow *self)
{
    g_autofree char *text = mrn_curve_field_dup_text(MRN_CURVE_FIELD(self->controls[0]));
    emit(self, text);
}

static void take_seed(MrnParameterRow *self)
{
    emit(self, mrn_number_text(round(mrn_number_entry_get_value(MRN_NUMBER_ENTRY(self->controls[0])))).text);
}

static void roll_seed(MrnParameterRow *self)
{
    emit(self, mrn_number_text(g_random_int_range(1, 100000)).text);
}

static void take_boolean(MrnParameterRow *self, GtkCheckButton *button)
{
    emit(self, gtk_check_button_get_active(button) ? "true" : "false");
}

static void take_check(MrnParameterRow *self, GtkCheckButton *button)
{
    emit(self, gtk_check_button_get_active(button) ? self->start : NULL);
}

static void take_choice(MrnParameterRow *self)
{
    guint index = gtk_drop_down_get_selected(GTK_DROP_DOWN(self->controls[0]));
    if (index == GTK_INVALID_LIST_POSITION)
        return;
    if (self->parameter->type == MRN_TYPE_CHOICE)
        emit(self, self->parameter->choices[index].name);
    else if (self->parameter->optional)
        emit(self, index == 0 ? NULL : mrn_number_text(index).text);
    else
        emit(self, mrn_number_text(index + 1).text);
}

static void take_color(MrnParameterRow *self, GtkColorChooser *chooser)
{
    GdkRGBA color;
    gtk_color_chooser_get_rgba(chooser, &color);
    g_autofree char *text = g_strdup_printf("%02lx%02lx%02lx", lroundf(255 * color.red),
                                            lroundf(255 * color.green), lroundf(255 * color.blue));
    emit(self, text);
}

static void take_text(MrnParameterRow *self, GtkEditable *entry)
{
    if (*gtk_editable_get_text(entry))
        emit(self, gtk_editable_get_text(entry));
    else if (self->parameter->optional)
        emit(self, NULL);
}

static void take_file(const char *path, void *self)
{
    if (path)
        emit(self, path);
}

static void choose_file(MrnParameterRow *self)
{
    mrn_dialog_choose_file(GTK_WIDGET(self),
                           &(MrnFileRequest){_(self->parameter->label), GTK_FILE_CHOOSER_ACTION_OPEN},
                           take_file, self, NULL);
}

static void clear_file(MrnParameterRow *self)
{
    emit(self, NULL);
}

static GtkWidget *add_control(MrnParameterRow *self, GtkWidget *control, const char *signal,
                              GCallback callback)
{
    self->controls[self->controls[0] ? 1 : 0] = control;
    gtk_box_append(GTK_BOX(self->body), control);
    g_signal_connect_swapped(control, signal, callback, self);
    return control;
}

static void add_labelled(MrnParameterRow *self, GtkWidget *control, const char *signal, GCallback callback)
{
    const char *label = _(self->parameter->label);
    gtk_box_append(GTK_BOX(self->body),
                   g_object_new(GTK_TYPE_LABEL, "label", label, "xalign", 0.0, "hexpand", TRUE, "wrap", TRUE,
                                "wrap-mode", PANGO_WRAP_WORD_CHAR, "max-width-chars", 10, "css-classes",
                                (const char *[]){"row-label", NULL}, NULL));
    gtk_accessible_update_property(GTK_ACCESSIBLE(control), GTK_ACCESSIBLE_PROPERTY_LABEL, label, -1);
    gtk_widget_set_valign(control, GTK_ALIGN_CENTER);
    add_control(self, control, signal, callback);
}

static void add_icon_button(MrnParameterRow *self, const char *icon, const char *tooltip, GCallback callback)
{
    GtkWidget *button = add_control(self, gtk_button_new_from_icon_name(icon), "clicked", callback);
    gtk_widget_set_tooltip_text(button, tooltip);
    gtk_widget_set_valign(button, GTK_ALIGN_CENTER);
    gtk_accessible_update_property(GTK_ACCESSIBLE(button), GTK_ACCESSIBLE_PROPERTY_LABEL, tooltip, -1);
}

static void set_up_item(GtkListItemFactory *factory, GtkListItem *item)
{
    GtkWidget *label = g_object_new(GTK_TYPE_LABEL, "xalign", 0.0, "ellipsize", PANGO_ELLIPSIZE_END,
                                    "max-width-chars", 14, NULL);
    gtk_list_item_set_child(item, label);
    GtkExpression *value = gtk_property_expression_new(GTK_TYPE_LIST_ITEM, NULL, "item");
    gtk_expression_bind(gtk_property_expression_new(GTK_TYPE_STRING_OBJECT, value, "string"), label, "label",
                        item);
}

static void add_drop_down(MrnParameterRow *self)
{
    GtkStringList *labels = gtk_string_list_new(NULL);
    for (const MrnChoice *choice = self->parameter->choices; choice && choice->name; choice++)
        gtk_string_list_append(labels, _(choice->label));
    GtkDropDown *drop_down = GTK_DROP_DOWN(gtk_drop_down_new(G_LIST_MODEL(labels), NULL));
    /* A long name must not widen the panel. */
    g_autoptr(GtkListItemFactory) factory = gtk_signal_list_item_factory_new();
    g_signal_connect(factory, "setup", G_CALLBACK(set_up_item), NULL);
    gtk_drop_down_set_list_factory(drop_down, gtk_drop_down_get_factory(drop_down));
    gtk_drop_down_set_factory(drop_down, factory);
    add_labelled(self, GTK_WIDGET(drop_down), "notify::selected", G_CALLBACK(take_choice));
}

static GtkWidget *new_check(const char *label)
{
    GtkWidget *text = g_object_new(GTK_TYPE_LABEL, "label", label, "xalign", 0.0, "wrap", TRUE,
                                   "max-width-chars", 16, "hexpand", TRUE, NULL);
    GtkWidget *check = g_object_new(GTK_TYPE_CHECK_BUTTON, "child", text, NULL);
    gtk_accessible_update_property(GTK_ACCESSIBLE(check), GTK_ACCESSIBLE_PROPERTY_LABEL, label, -1);
    return check;
}

static void add_sliders(MrnParameterRow *self, int count, bool switchable)
{
    if (switchable && self->parameter->optional && !self->parameter->slider.preset) {
        self->check = new_check(_(self->parameter->label));
        g_signal_connect_swapped(self->check, "toggled", G_CALLBACK(take_check), self);
        gtk_box_prepend(GTK_BOX(self), self->check);
    } else if (count == 2) {
        gtk_box_prepend(GTK_BOX(self), g_object_new(GTK_TYPE_LABEL, "label", _(self->parameter->label),
                                                    "xalign", 0.0, NULL));
    }
    gtk_orientable_set_orientation(GTK_ORIENTABLE(self->body), GTK_ORIENTATION_VERTICAL);
    for (int index = 0; index < count; index++)
        add_control(self, g_object_new(MRN_TYPE_SLIDER_FIELD, NULL), "changed", G_CALLBACK(take_sliders));
}

static void build(MrnParameterRow *self, bool switchable)
{
    switch (self->parameter->type) {
    case MRN_TYPE_SEED:
        add_labelled(self, g_object_new(MRN_TYPE_NUMBER_ENTRY, NULL), "entered", G_CALLBACK(take_seed));
        mrn_number_entry_configure(MRN_NUMBER_ENTRY(self->controls[0]), MRN_UNIT_NONE, self->parameter->min,
                                   self->parameter->max);
        add_icon_button(self, "moraine-dice-symbolic", _("Roll another"), G_CALLBACK(roll_seed));
        break;
    case MRN_TYPE_BOOLEAN:
        add_control(self, new_check(_(self->parameter->label)), "toggled", G_CALLBACK(take_boolean));
        break;
    case MRN_TYPE_CHOICE:
    case MRN_TYPE_MATERIAL:
        add_drop_down(self);
        break;
    case MRN_TYPE_TEXT:
        add_labelled(self,
                     g_object_new(GTK_TYPE_ENTRY, "width-chars", 10, "max-width-chars", 16, "max-length",
                                  MRN_NAME_SIZE / 4 - 1, NULL),
                     "changed", G_CALLBACK(take_text));
        break;
    case MRN_TYPE_FILE:
        add_labelled(self,
                     g_object_new(GTK_TYPE_BUTTON, "child",
                                  g_object_new(GTK_TYPE_LABEL, "ellipsize", PANGO_ELLIPSIZE_MIDDLE,
                                               "max-width-chars", 10, NULL),
                                  NULL),
                     "clicked", G_CALLBACK(choose_file));
        add_icon_button(self, "edit-clear-symbolic", _("Remove"), G_CALLBACK(clear_file));
        break;
    case MRN_TYPE_COLOR:
        add_labelled(self,
                     g_object_new(GTK_TYPE_COLOR_BUTTON, "show-editor", TRUE, "title",
                                  _(self->parameter->label), NULL),
                     "color-set", G_CALLBACK(take_color));
        break;
    case MRN_TYPE_RANGE:
    case MRN_TYPE_PAIR:
    case MRN_TYPE_SIZE:
        add_sliders(self, 2, switchable);
        break;
    default:
        if (self->parameter->type == MRN_TYPE_LIST && self->parameter->unit == MRN_UNIT_FRACTION)
            add_control(self, g_object_new(MRN_TYPE_CURVE_FIELD, NULL), "changed", G_CALLBACK(take_curve));
        else
            add_sliders(self, 1, switchable);
    }
}

static void refresh_sliders(MrnParameterRow *self, const MrnValue *value, const MrnTerrain *terrain)
{
    const char *labels[2] = {_(self->parameter->label)};
    if (self->controls[1]) {
        bool is_range = self->parameter->type == MRN_TYPE_RANGE;
        labels[0] = is_range ? _("From") : _("East–west");
        labels[1] = is_range ? _("To") : _("North–south");
    }
    for (int index = 0; index < 2 && self->controls[index]; index++) {
        mrn_slider_field_configure(MRN_SLIDER_FIELD(self->controls[index]), labels[index],
                                   find_range(self->parameter, terrain));
        if (index < value->count)
            mrn_slider_field_set_value(MRN_SLIDER_FIELD(self->controls[index]), value->numbers[index]);
    }
}

static void refresh_materials(MrnParameterRow *self, const MrnOperation *operation, const MrnTerrain *terrain)
{
    GtkDropDown *drop_down = GTK_DROP_DOWN(self->controls[0]);
    GtkStringList *list = GTK_STRING_LIST(gtk_drop_down_get_model(drop_down));
    const char *names[MRN_MAX_MATERIALS + 2] = {_("None")};
    int first = self->parameter->optional, index = -1;
    for (int material = 0; material < terrain->n_materials; material++)
        names[first + material] = mrn_material_get_label(&terrain->materials[material]);
    for (int at = 0; at <= first + terrain->n_materials; at++) {
        if (g_strcmp0(names[at], gtk_string_list_get_string(list, at)) != 0) {
            gtk_string_list_splice(list, 0, g_list_model_get_n_items(G_LIST_MODEL(list)), names);
            break;
        }
    }
    if (mrn_operation_has(operation, self->parameter->name))
        mrn_operation_get_material(operation, self->parameter->name, terrain, &index, NULL);
    gtk_drop_down_set_selected(drop_down, MAX(first + index, 0));
}

static void refresh_controls(MrnParameterRow *self, const MrnOperation *operation, const MrnTerrain *terrain)
{
    const MrnValue *value = mrn_operation_get(operation, self->parameter->name);
    GtkWidget *control = self->controls[0];
    int64_t number = value->count > 0 ? (int64_t)value->numbers[0] : 0;
    switch (self->parameter->type) {
    case MRN_TYPE_SEED:
        mrn_number_entry_set_value(MRN_NUMBER_ENTRY(control), (double)number);
        break;
    case MRN_TYPE_BOOLEAN:
        gtk_check_button_set_active(GTK_CHECK_BUTTON(control), number != 0);
        break;
    case MRN_TYPE_CHOICE:
        gtk_drop_down_set_selected(GTK_DROP_DOWN(control), (guint)number);
        break;
    case MRN_TYPE_MATERIAL:
        refresh_materials(self, operation, terrain);
        break;
    case MRN_TYPE_TEXT:
        if (value->text && !g_str_equal(value->text, gtk_editable_get_text(GTK_EDITABLE(control))))
            gtk_editable_set_text(GTK_EDITABLE(control), value->text);
        break;
    case MRN_TYPE_FILE: {
        g_autofree char *name =
            value->text ? g_filename_display_basename(value->text) : g_strdup(_("Choose…"));
        gtk_label_set_label(GTK_LABEL(gtk_button_get_child(GTK_BUTTON(control))), name);
        gtk_widget_set_visible(self->controls[1], value->text && self->parameter->optional);
        break;
    }
    case MRN_TYPE_COLOR:
        gtk_color_chooser_set_rgba(GTK_COLOR_CHOOSER(control),
                                   &(GdkRGBA){(float)(number >> 16) / 255, (float)(number >> 8 & 0xff) / 255,
                                              (float)(number & 0xff) / 255, 1});
        break;
    default:
        if (MRN_IS_CURVE_FIELD(control))
            mrn_curve_field_set_points(MRN_CURVE_FIELD(control), value->numbers, value->count);
        else
            refresh_sliders(self, value, terrain);
    }
}

void mrn_parameter_row_refresh(MrnParameterRow *self, const MrnOperation *operation,
                               const MrnTerrain *terrain)
{
    self->refreshing = true;
    refresh_controls(self, operation, terrain);
    if (self->check) {
        bool given = mrn_operation_has(operation, self->parameter->name);
        gtk_check_button_set_active(GTK_CHECK_BUTTON(self->check), given);
        gtk_widget_set_visible(self->body, given);
        g_free(self->start);
        self->start = mrn_parameter_dup_start(self->parameter, terrain);
    }
    self->refreshing = false;
}

MrnParameterRow *mrn_parameter_row_new(const MrnParameter *parameter, bool switchable)
{
    if (parameter->type == MRN_TYPE_PATH || parameter->type == MRN_TYPE_POINT)
        return NULL;
    MrnParameterRow *self =
        g_object_new(MRN_TYPE_PARAMETER_ROW, "orientation", GTK_ORIENTATION_VERTICAL, "spacing", 3,
                     "tooltip-text", parameter->help ? _(parameter->help) : NULL, NULL);
    self->parameter = parameter;
    build(self, switchable);
    return self;
}

static void mrn_parameter_row_init(MrnParameterRow *self)
{
    self->body = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 3);
    gtk_box_append(GTK_BOX(self), self->body);
}

static void mrn_parameter_row_finalize(GObject *object)
{
    g_free(MRN_PARAMETER_ROW(object)->start);
    G_OBJECT_CLASS(mrn_parameter_row_parent_class)->finalize(object);
}

static void mrn_parameter_row_class_init(MrnParameterRowClass *class)
{
    G_OBJECT_CLASS(class)->finalize = mrn_parameter_row_finalize;
    g_signal_new("edited", MRN_TYPE_PARAMETER_ROW, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 2,
                 G_TYPE_STRING, G_TYPE_STRING);
}

#include "app/controls/slider-field.h"

#include "app/controls/number-entry.h"

#include <math.h>

struct _MrnSliderField {
    GtkBox parent;
    GtkRange *bar;
    GtkLabel *label;
    MrnNumberEntry *entry;
    MrnSliderRange range;
};

G_DEFINE_FINAL_TYPE(MrnSliderField, mrn_slider_field, GTK_TYPE_BOX)

/* To the digit worth about a hundredth of `scale`. */
static double round_at(double value, double scale)
{
    int exponent = scale > 0.0 ? (int)floor(log10(scale)) - 2 : 0;
    double power = pow(10.0, abs(exponent));
    return exponent < 0 ? round(value * power) / power : round(value / power) * power;
}

double mrn_round_for_showing(double value)
{
    return round_at(value, fabs(value));
}

static double value_at(const MrnSliderRange *range, double position)
{
    if (range->open_ended && (position <= 0.0 || position >= 1.0))
        return position <= 0.0 ? range->min : range->max;
    /* Engines want sizes of 2ⁿ+1 samples; any other can be typed. */
    if (range->unit == MRN_UNIT_SAMPLES && range->logarithmic)
        return 1.0 + exp2(round(log2(range->low * pow(range->high / range->low, position))));
    double span = range->high - range->low;
    double value = range->logarithmic
                       ? mrn_round_for_showing(range->low * pow(range->high / range->low, position))
                       : round_at(range->low + span * position, span);
    return CLAMP(range->whole ? round(value) : value, range->min, range->max);
}

static double position_of(const MrnSliderRange *range, double value)
{
    if (range->high <= range->low)
        return 0.0;
    value = CLAMP(value, range->low, range->high);
    return range->logarithmic ? log(value / range->low) / log(range->high / range->low)
                              : (value - range->low) / (range->high - range->low);
}

static gboolean drag(MrnSliderField *self, GtkScrollType scroll, double position)
{
    double value = value_at(&self->range, CLAMP(position, 0.0, 1.0));
    gtk_range_set_value(self->bar, position);
    if (value != mrn_slider_field_get_value(self)) {
        mrn_number_entry_set_value(self->entry, value);
        g_signal_emit_by_name(self, "changed");
    }
    return TRUE;
}

static void type(MrnSliderField *self)
{
    double value = mrn_slider_field_get_value(self);
    mrn_slider_field_set_value(self, self->range.whole ? round(value) : value);
    g_signal_emit_by_name(self, "changed");
}

static void mrn_slider_field_init(MrnSliderField *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    /* The wheel scrolls the panel; it must not change whichever slider passes under the pointer. */
    g_autoptr(GListModel) controllers = gtk_widget_observe_controllers(GTK_WIDGET(self->bar));
    for (guint i = 0; i < g_list_model_get_n_items(controllers); i++) {
        g_autoptr(GtkEventController) controller = g_list_model_get_item(controllers, i);
        if (GTK_IS_EVENT_CONTROLLER_SCROLL(controller) || GTK_IS_GESTURE_LONG_PRESS(controller))
            gtk_event_controller_set_propagation_phase(controller, GTK_PHASE_NONE);
    }
}

static void mrn_slider_field_class_init(MrnSliderFieldClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    g_signal_new("changed", MRN_TYPE_SLIDER_FIELD, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
    g_type_ensure(MRN_TYPE_NUMBER_ENTRY);
    gtk_widget_class_set_template_from_resource(widget_class, "/org/moraine/Moraine/ui/slider-field.ui");
    gtk_widget_class_bind_template_child(widget_class, MrnSliderField, bar);
    gtk_widget_class_bind_template_child(widget_class, MrnSliderField, label);
    gtk_widget_class_bind_template_child(widget_class, MrnSliderField, entry);
    gtk_widget_class_bind_template_callback(widget_class, drag);
    gtk_widget_class_bind_template_callback(widget_class, type);
}

void mrn_slider_field_configure(MrnSliderField *self, const char *label, MrnSliderRange range)
{
    range.logarithmic &= range.low > 0.0;
    self->range = range;
    gtk_label_set_label(self->label, label);
    gtk_accessible_update_property(GTK_ACCESSIBLE(self->bar), GTK_ACCESSIBLE_PROPERTY_LABEL, label, -1);
    gtk_accessible_update_property(GTK_ACCESSIBLE(self->entry), GTK_ACCESSIBLE_PROPERTY_LABEL, label, -1);
    mrn_number_entry_configure(self->entry, range.unit, range.min, range.max);
    gtk_range_set_value(self->bar, position_of(&range, mrn_slider_field_get_value(self)));
}

void mrn_slider_field_set_value(MrnSliderField *self, double value)
{
    if (value == mrn_slider_field_get_value(self) && gtk_widget_has_focus(GTK_WIDGET(self->bar)))
        return;
    mrn_number_entry_set_value(self->entry, value);
    gtk_range_set_value(self->bar, position_of(&self->range, value));
}

double mrn_slider_field_get_value(MrnSliderField *self)
{
    return mrn_number_entry_get_value(self->entry);
}

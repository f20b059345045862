#include "app/controls/number-entry.h"

#include "app/controls/number-text.h"

struct _MrnNumberEntry {
    GtkEntry parent;
    MrnUnit unit;
    double min, max, value;
};

G_DEFINE_FINAL_TYPE(MrnNumberEntry, mrn_number_entry, GTK_TYPE_ENTRY)

static void show_value(MrnNumberEntry *self, double value)
{
    g_autofree char *text = mrn_number_dup_shown(value, self->unit);
    self->value = value;
    if (!g_str_equal(text, gtk_editable_get_text(GTK_EDITABLE(self))))
        gtk_editable_set_text(GTK_EDITABLE(self), text);
}

static void take_text(MrnNumberEntry *self)
{
    const char *text = gtk_editable_get_text(GTK_EDITABLE(self));
    /* The text shown is rounded, so unless it was edited the value stays exact. */
    g_autofree char *shown = mrn_number_dup_shown(self->value, self->unit);
    if (g_str_equal(text, shown))
        return;
    double value = 0.0, before = self->value;
    bool valid = mrn_number_read_shown(text, self->unit, &value);
    show_value(self, valid ? CLAMP(value, self->min, self->max) : before);
    if (self->value != before)
        g_signal_emit_by_name(self, "entered");
}

static void mrn_number_entry_init(MrnNumberEntry *self)
{
    gtk_editable_set_width_chars(GTK_EDITABLE(self), 7);
    gtk_editable_set_max_width_chars(GTK_EDITABLE(self), 7);
    gtk_editable_set_alignment(GTK_EDITABLE(self), 1.0f);
    gtk_entry_set_input_purpose(GTK_ENTRY(self), GTK_INPUT_PURPOSE_NUMBER);
    gtk_widget_add_css_class(GTK_WIDGET(self), "number");
    mrn_number_entry_set_value(self, 0.0);
    g_signal_connect(self, "activate", G_CALLBACK(take_text), NULL);
    GtkEventController *focus = gtk_event_controller_focus_new();
    g_signal_connect_swapped(focus, "leave", G_CALLBACK(take_text), self);
    gtk_widget_add_controller(GTK_WIDGET(self), focus);
}

static void mrn_number_entry_class_init(MrnNumberEntryClass *class)
{
    g_signal_new("entered", MRN_TYPE_NUMBER_ENTRY, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
}

void mrn_number_entry_configure(MrnNumberEntry *self, MrnUnit unit, double min, double max)
{
    self->unit = unit;
    self->min = min;
    self->max = max;
    mrn_number_entry_set_value(self, self->value);
}

void mrn_number_entry_set_value(MrnNumberEntry *self, double value)
{
    /* Panels refresh whenever a job ends, which must not wipe what is being typed. */
    if (value != self->value || !gtk_widget_get_focus_child(GTK_WIDGET(self)))
        show_value(self, value);
}

double mrn_number_entry_get_value(MrnNumberEntry *self)
{
    return self->value;
}

#include "app/controls/curve-field.h"

#include "base/number.h"

#include <math.h>

#define BAR_HEIGHT 180

struct _MrnCurveField {
    GtkBox parent;
};

G_DEFINE_FINAL_TYPE(MrnCurveField, mrn_curve_field, GTK_TYPE_BOX)

static void announce(MrnCurveField *self)
{
    g_signal_emit_by_name(self, "changed");
}

static GtkWidget *add_bar(MrnCurveField *self, double place)
{
    GtkWidget *bar = gtk_scale_new_with_range(GTK_ORIENTATION_VERTICAL, 0, 1, 0.01);
    g_object_set(bar, "inverted", TRUE, "height-request", BAR_HEIGHT, "hexpand", TRUE, NULL);
    g_autofree char *name = g_strdup_printf("%.0f%%", 100 * place);
    gtk_accessible_update_property(GTK_ACCESSIBLE(bar), GTK_ACCESSIBLE_PROPERTY_LABEL, name, -1);
    g_signal_connect_swapped(bar, "value-changed", G_CALLBACK(announce), self);
    gtk_box_append(GTK_BOX(self), bar);
    return bar;
}

void mrn_curve_field_set_points(MrnCurveField *self, const double *points, int count)
{
    GtkWidget *bar = gtk_widget_get_first_child(GTK_WIDGET(self));
    for (int i = 0; i < count; i++, bar = gtk_widget_get_next_sibling(bar)) {
        bar = bar ? bar : add_bar(self, (double)i / MAX(count - 1, 1));
        gtk_range_set_value(GTK_RANGE(bar), points[i]);
    }
    while (bar) {
        GtkWidget *spare = bar;
        bar = gtk_widget_get_next_sibling(bar);
        gtk_box_remove(GTK_BOX(self), spare);
    }
}

char *mrn_curve_field_dup_text(MrnCurveField *self)
{
    GString *text = g_string_new(NULL);
    for (GtkWidget *bar = gtk_widget_get_first_child(GTK_WIDGET(self)); bar;
         bar = gtk_widget_get_next_sibling(bar))
        g_string_append_printf(text, "%s%s", text->len ? ";" : "",
                               mrn_number_text(round(100 * gtk_range_get_value(GTK_RANGE(bar))) / 100).text);
    return g_string_free(text, FALSE);
}

static void mrn_curve_field_init(MrnCurveField *self)
{
    gtk_widget_set_hexpand(GTK_WIDGET(self), TRUE);
    gtk_widget_add_css_class(GTK_WIDGET(self), "curve");
}

static void mrn_curve_field_class_init(MrnCurveFieldClass *class)
{
    g_signal_new("changed", MRN_TYPE_CURVE_FIELD, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
}

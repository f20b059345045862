#include "app/controls/parameter-controls.h"

#include "app/controls/parameter-row.h"

#include <string.h>

struct _MrnParameterControls {
    GtkBox parent;
    MrnOperation *operation;
    const MrnOperationType *type;
    char *names;
    MrnTerrain *terrain; /* the measures and material names of the one bound, without its cells */
};

G_DEFINE_FINAL_TYPE(MrnParameterControls, mrn_parameter_controls, GTK_TYPE_BOX)

static void refresh(MrnParameterControls *self)
{
    for (GtkWidget *row = gtk_widget_get_first_child(GTK_WIDGET(self)); row;
         row = gtk_widget_get_next_sibling(row))
        mrn_parameter_row_refresh(MRN_PARAMETER_ROW(row), self->operation, self->terrain);
}

static const MrnParameter *find_alternative(const MrnOperation *operation, const MrnParameter *parameter)
{
    const MrnParameter *first = mrn_operation_find_role(operation, MRN_ROLE_EITHER);
    return parameter->role != MRN_ROLE_EITHER ? NULL : parameter == first ? first + 1 : first;
}

static void take_value(MrnParameterControls *self, const char *name, const char *text)
{
    bool accepted = mrn_operation_set(self->operation, name, text, NULL);
    const MrnParameter *other =
        find_alternative(self->operation, mrn_operation_find_parameter(self->operation, name));
    if (accepted && other) {
        g_autofree char *start = text ? NULL : mrn_parameter_dup_start(other, self->terrain);
        mrn_operation_set(self->operation, other->name, start, NULL);
    }
    refresh(self);
    if (accepted)
        g_signal_emit_by_name(self, "changed", name);
}

static void add_row(MrnParameterControls *self, const MrnParameter *parameter, bool switchable)
{
    MrnParameterRow *row = parameter ? mrn_parameter_row_new(parameter, switchable) : NULL;
    if (row) {
        g_signal_connect_object(row, "edited", G_CALLBACK(take_value), self, G_CONNECT_SWAPPED);
        gtk_box_append(GTK_BOX(self), GTK_WIDGET(row));
    }
}

static void add_rows(MrnParameterControls *self, const MrnParameter *list)
{
    for (; list && list->name; list++)
        if (mrn_operation_find_parameter(self->operation, list->name) == list)
            add_row(self, list, true);
}

static void rebuild(MrnParameterControls *self)
{
    for (GtkWidget *row = NULL; (row = gtk_widget_get_first_child(GTK_WIDGET(self)));) {
        g_signal_handlers_disconnect_by_data(row, self);
        gtk_box_remove(GTK_BOX(self), row);
    }
    g_auto(GStrv) names = g_strsplit(self->names, " ", -1);
    for (char **name = names; *name; name++) {
        bool fixed = g_str_has_suffix(*name, "!");
        (*name)[strlen(*name) - fixed] = '\0';
        if (g_str_equal(*name, "*"))
            add_rows(self, self->type->parameters);
        else if (g_str_equal(*name, "masks"))
            add_rows(self, mrn_mask_parameters);
        else
            add_row(self, mrn_operation_find_parameter(self->operation, *name), !fixed);
    }
}

void mrn_parameter_controls_bind(MrnParameterControls *self, MrnOperation *operation,
                                 const MrnTerrain *terrain, const char *names)
{
    self->operation = operation;
    MrnTerrain *measures = self->terrain;
    *measures = (MrnTerrain){terrain->width,
                             terrain->height,
                             terrain->spacing_x,
                             terrain->spacing_y,
                             terrain->range_min,
                             terrain->range_max,
                             .n_materials = terrain->n_materials};
    for (int index = 0; index < terrain->n_materials; index++)
        g_strlcpy(measures->materials[index].name, terrain->materials[index].name, MRN_NAME_SIZE);

    if (self->type != mrn_operation_get_type(operation) || g_strcmp0(self->names, names) != 0) {
        self->type = mrn_operation_get_type(operation);
        g_free(self->names);
        self->names = g_strdup(names);
        rebuild(self);
    }
    refresh(self);
}

void mrn_operation_fill_for_terrain(MrnOperation *operation, const MrnTerrain *terrain, bool rescale)
{
    const MrnParameter *parameter = NULL;
    for (int index = 0; (parameter = mrn_operation_get_parameter(operation, index)); index++) {
        if (rescale && parameter->slider.scale != MRN_SCALE_NONE)
            mrn_operation_set(operation, parameter->name, NULL, NULL);
        const MrnParameter *other = find_alternative(operation, parameter);
        if ((other ? mrn_operation_has(operation, other->name)
                   : parameter->optional && !parameter->slider.preset) ||
            mrn_operation_has(operation, parameter->name))
            continue;
        g_autofree char *start = mrn_parameter_dup_start(parameter, terrain);
        mrn_operation_set(operation, parameter->name, start, NULL);
    }
}

static void mrn_parameter_controls_init(MrnParameterControls *self)
{
    g_object_set(self, "orientation", GTK_ORIENTATION_VERTICAL, "spacing", 4, NULL);
    gtk_widget_add_css_class(GTK_WIDGET(self), "parameters");
    self->terrain = g_new0(MrnTerrain, 1);
}

static void mrn_parameter_controls_dispose(GObject *object)
{
    /* An entry that loses the focus as it goes would still hand in its text. */
    for (GtkWidget *row = gtk_widget_get_first_child(GTK_WIDGET(object)); row;
         row = gtk_widget_get_next_sibling(row))
        g_signal_handlers_disconnect_by_data(row, object);
    G_OBJECT_CLASS(mrn_parameter_controls_parent_class)->dispose(object);
}

static void mrn_parameter_controls_finalize(GObject *object)
{
    MrnParameterControls *self = MRN_PARAMETER_CONTROLS(object);
    g_free(self->names);
    g_free(self->terrain);
    G_OBJECT_CLASS(mrn_parameter_controls_parent_class)->finalize(object);
}

static void mrn_parameter_controls_class_init(MrnParameterControlsClass *class)
{
    G_OBJECT_CLASS(class)->dispose = mrn_parameter_controls_dispose;
    G_OBJECT_CLASS(class)->finalize = mrn_parameter_controls_finalize;
    g_signal_new("changed", MRN_TYPE_PARAMETER_CONTROLS, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE,
                 1, G_TYPE_STRING);
}

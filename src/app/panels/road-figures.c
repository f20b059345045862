#include "app/panels/road-figures.h"

#include "app/controls/number-text.h"
#include "app/controls/slider-field.h"
#include "app/job.h"
#include "ops/route/measure.h"

enum {
    ROW_LENGTH,
    ROW_GRADE,
    ROW_CUT,
    ROW_FILL,
    N_ROWS
};

typedef struct {
    MrnRoadFigures *figures; /* weak */
    MrnTerrain *terrain;
    int index;
    MrnRoadMeasures measures;
} RoadSurvey;

struct _MrnRoadFigures {
    GtkGrid parent;
    GtkLabel *values[N_ROWS];
    uint32_t road_id; /* of the layer on show, or 0 */
    bool is_measuring;
    RoadSurvey *next; /* the latest wish, while an earlier one is measured */
};

G_DEFINE_FINAL_TYPE(MrnRoadFigures, mrn_road_figures, GTK_TYPE_GRID)

static void free_survey(void *data)
{
    RoadSurvey *survey = data;
    g_clear_weak_pointer(&survey->figures);
    mrn_terrain_free(survey->terrain);
    g_free(survey);
}

static bool measure(void *data, MrnProgress *progress, GError **error)
{
    RoadSurvey *survey = data;
    return mrn_road_measure(survey->terrain, survey->index, &survey->measures, progress, error);
}

static void show_earthwork(GtkLabel *label, double volume, double depth)
{
    g_autofree char *metres = mrn_number_dup_shown(round(10.0 * depth) / 10.0, MRN_UNIT_METRES);
    g_autofree char *text = g_strdup_printf("%'.0f m³", mrn_round_for_showing(volume));
    g_autofree char *tooltip = g_strdup_printf(_("Up to %s"), metres);
    gtk_label_set_label(label, text);
    gtk_widget_set_tooltip_text(GTK_WIDGET(label), tooltip);
}

static void show_measures(MrnRoadFigures *self, const MrnRoadMeasures *measures)
{
    g_autofree char *length = mrn_number_dup_shown(measures->length, MRN_UNIT_METRES);
    g_autofree char *grade = g_strdup_printf("%.1f %%", measures->steepest_grade);
    gtk_label_set_label(self->values[ROW_LENGTH], length);
    gtk_label_set_label(self->values[ROW_GRADE], grade);
    show_earthwork(self->values[ROW_CUT], measures->cut, measures->deepest_cut);
    show_earthwork(self->values[ROW_FILL], measures->fill, measures->highest_fill);
}

static void show_nothing(MrnRoadFigures *self)
{
    for (int row = 0; row < N_ROWS; row++)
        g_object_set(self->values[row], "label", "–", "tooltip-text", NULL, NULL);
}

static void measure_next(MrnRoadFigures *self);

static void take_measures(MrnJob *job, void *unused)
{
    const RoadSurvey *survey = job->data;
    MrnRoadFigures *self = survey->figures;
    if (!self)
        return;
    if (!job->error && survey->terrain->layers[survey->index].id == self->road_id)
        show_measures(self, &survey->measures);
    else
        show_nothing(self);
    self->is_measuring = false;
    measure_next(self);
}

static void measure_next(MrnRoadFigures *self)
{
    static const MrnJobType type = {.work = measure, .free = free_survey};
    if (self->is_measuring || !self->next)
        return;
    self->is_measuring = true;
    mrn_job_start(&type, NULL, g_steal_pointer(&self->next), take_measures, NULL);
}

void mrn_road_figures_show(MrnRoadFigures *self, const MrnTerrain *terrain, const MrnLayer *road)
{
    gtk_widget_set_visible(GTK_WIDGET(self), road != NULL);
    g_clear_pointer(&self->next, free_survey);
    if (self->road_id != (road ? road->id : 0))
        show_nothing(self);
    self->road_id = road ? road->id : 0;
    if (!road)
        return;
    self->next = g_new(RoadSurvey, 1);
    *self->next = (RoadSurvey){NULL, mrn_terrain_copy(terrain), (int)(road - terrain->layers)};
    g_set_weak_pointer(&self->next->figures, self);
    measure_next(self);
}

static void mrn_road_figures_init(MrnRoadFigures *self)
{
    const char *titles[N_ROWS] = {_("Length"), _("Steepest grade"), _("Ground cut"), _("Ground filled")};
    for (int row = 0; row < N_ROWS; row++) {
        GtkWidget *title = g_object_new(GTK_TYPE_LABEL, "label", titles[row], "xalign", 0.0f, "hexpand", TRUE,
                                        "ellipsize", PANGO_ELLIPSIZE_END, NULL);
        gtk_widget_add_css_class(title, "dim-label");
        self->values[row] =
            g_object_new(GTK_TYPE_LABEL, "xalign", 1.0f, "ellipsize", PANGO_ELLIPSIZE_END, NULL);
        gtk_grid_attach(GTK_GRID(self), title, 0, row, 1, 1);
        gtk_grid_attach(GTK_GRID(self), GTK_WIDGET(self->values[row]), 1, row, 1, 1);
    }
}

static void mrn_road_figures_dispose(GObject *object)
{
    g_clear_pointer(&MRN_ROAD_FIGURES(object)->next, free_survey);
    G_OBJECT_CLASS(mrn_road_figures_parent_class)->dispose(object);
}

static void mrn_road_figures_class_init(MrnRoadFiguresClass *class)
{
    G_OBJECT_CLASS(class)->dispose = mrn_road_figures_dispose;
}

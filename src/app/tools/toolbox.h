/* What is in the user's hand: the tool, the settings of all tools, and what is chosen on the terrain.
 *
 * Signal "changed" (): any of it changed. Whoever sets a field calls mrn_toolbox_changed(). */
#pragma once

#include "app/session.h"
#include "app/tools/tool.h"

#define MRN_TYPE_TOOLBOX (mrn_toolbox_get_type())
G_DECLARE_FINAL_TYPE(MrnToolbox, mrn_toolbox, MRN, TOOLBOX, GObject)

struct _MrnToolbox {
    GObject parent;
    MrnSession *session;
    int tool;
    MrnOperation *operations[MRN_N_TOOLS]; /* complete but for the path; they live as long as the toolbox */
    bool flatten_to_ground;                /* take a brush's level from where a stroke starts */
    bool picking_material;                 /* the next click picks one */
    bool showing_mask;
    MrnMask task_mask; /* of a whole-terrain operation; shown in place of the tool's */

    char *marked; /* the name of a layer that takes no edits, but whose settings are on show; or NULL */
    char *spline; /* the name of the chosen road or river, or NULL */
    int point;    /* its chosen point */

    /* The last route asked for, found or not, for as long as a change of the settings is to seek it anew. */
    struct {
        char *key; /* of its step; NULL if there is no such route */
        char *name;
        double ends[2][2];
        bool is_awaited;
        uint64_t revision; /* of the document after it */
    } route;

    double extent, relief;                                 /* that the settings are scaled for */
    char material_names[MRN_MAX_MATERIALS][MRN_NAME_SIZE]; /* that the settings' numbers stand for */
    int n_materials;
};

MrnToolbox *mrn_toolbox_new(MrnSession *session);
void mrn_toolbox_changed(MrnToolbox *self);

/* Copies the settings that go along from tool to tool, from the one in hand to `other`. */
void mrn_toolbox_share_settings(const MrnToolbox *self, MrnOperation *other);
void mrn_toolbox_choose(MrnToolbox *self, int tool);

static inline MrnOperation *mrn_toolbox_get_operation(const MrnToolbox *self)
{
    return self->operations[self->tool];
}

static inline MrnToolDuty mrn_toolbox_get_duty(const MrnToolbox *self)
{
    return mrn_tools[self->tool].duty;
}

bool mrn_toolbox_holds_brush(const MrnToolbox *self);
/* Whether the tool takes the two ends of a road, and not each of its points. */
bool mrn_toolbox_holds_router(const MrnToolbox *self);

/* The material that Paint uses, counted from 0. */
int mrn_toolbox_get_material(const MrnToolbox *self);
void mrn_toolbox_set_material(MrnToolbox *self, int material);

/* The layer that the Layers tab marks: the chosen spline, the one that was marked, or the one that edits go
 * into. NULL for the ground. */
const MrnLayer *mrn_toolbox_get_layer(const MrnToolbox *self);
/* For a live layer or a spline, which need not exist yet. NULL goes back to the layer that edits go into. */
void mrn_toolbox_mark_layer(MrnToolbox *self, const char *name);

/* The layer of the chosen spline in the present terrain, or NULL. */
const MrnLayer *mrn_toolbox_get_spline(const MrnToolbox *self);
/* Takes up the tool of its kind, with its settings. NULL chooses none. */
void mrn_toolbox_choose_spline(MrnToolbox *self, const char *name, int point);

/* Copies all the values of a tool's operation, and takes up that tool. */
void mrn_toolbox_adopt(MrnToolbox *self, const MrnOperation *operation);

void mrn_toolbox_scale_radius(MrnToolbox *self, double factor);
void mrn_toolbox_turn(MrnToolbox *self, double degrees);

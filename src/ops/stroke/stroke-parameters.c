/* The parameters that all brushes share. Choices are in the order of their enumerations. */
#include "ops/operation.h"

static const MrnChoice falloffs[] = {
    {"smooth", N_("Soft")}, {"linear", N_("Linear")}, {"round", N_("Round")}, {"sharp", N_("Sharp")}, {0}};

static const MrnChoice shapes[] = {{"round", N_("Round")},     {"square", N_("Square")},
                                   {"clouds", N_("Clouds")},   {"ridges", N_("Ridges")},
                                   {"spatter", N_("Spatter")}, {0}};

static const MrnChoice mirrors[] = {
    {"none", N_("None")}, {"x", N_("East–west")}, {"y", N_("North–south")}, {"both", N_("Both")}, {0}};

static const MrnChoice pressure_uses[] = {
    {"strength", N_("Strength")}, {"size", N_("Size")}, {"both", N_("Both")}, {"none", N_("None")}, {0}};

const MrnParameter mrn_stroke_parameters[] = {
    {"path", N_("Path"), N_("Metres east and south of the north-west sample"), MRN_TYPE_PATH},
    {"radius", N_("Radius"), N_("How far from the path the brush acts"), MRN_TYPE_NUMBER, MRN_UNIT_METRES,
     1e-6, MRN_MAX_METRES, .slider = {0.001, 0.5, 0.05, MRN_SCALE_EXTENT, true}},
    {"hardness", N_("Hardness"), N_("The part of the radius that has full effect"), MRN_TYPE_NUMBER,
     MRN_UNIT_FRACTION, 0, 1, "0.2"},
    {"falloff", N_("Falloff"), N_("The curve from the core to the rim"), MRN_TYPE_CHOICE,
     .fallback = "smooth", .choices = falloffs},
    {"shape", N_("Shape"), N_("The mark of one dab"), MRN_TYPE_CHOICE, .fallback = "round",
     .choices = shapes},
    {"shape-file", N_("Shape image"), N_("A picture or heightmap to use as the shape"), MRN_TYPE_FILE,
     .optional = true},
    {"angle", N_("Angle"), N_("Turns the shape clockwise"), MRN_TYPE_NUMBER, MRN_UNIT_DEGREES, -360, 360, "0",
     .slider = {-180, 180}},
    {"spacing", N_("Dab spacing"), N_("The distance between dabs, in radii"), MRN_TYPE_NUMBER,
     MRN_UNIT_FRACTION, 0.02, 10, "0.1", .slider = {0.05, 4, .logarithmic = true}},
    {"jitter", N_("Jitter"), N_("How far dabs scatter and turn, in radii"), MRN_TYPE_NUMBER,
     MRN_UNIT_FRACTION, 0, 4, "0", .slider = {0, 2}},
    {"mirror", N_("Mirror"), N_("Repeats the stroke across the middle of the terrain"), MRN_TYPE_CHOICE,
     .fallback = "none", .choices = mirrors},
    {"pressure", N_("Pen pressure"), N_("What pressure changes"), MRN_TYPE_CHOICE, .fallback = "strength",
     .choices = pressure_uses},
    {"build-up", N_("Build up"), N_("Going over the same ground again adds to it"), MRN_TYPE_BOOLEAN,
     .fallback = "false"},
    {"paint", N_("Also paint"), N_("A material to paint along the stroke"), MRN_TYPE_MATERIAL,
     .optional = true},
    {"seed", N_("Seed"), N_("Chooses the random pattern"), MRN_TYPE_SEED, MRN_UNIT_NONE, 0, G_MAXINT32, "0"},
    {0},
};

/* The typed parameters of operations. Scripts, the help and the window's panels all come from these. */
#pragma once

#include "base/error.h"

typedef enum {
    MRN_TYPE_NUMBER,
    MRN_TYPE_INTEGER,
    MRN_TYPE_SEED,     /* an integer that the window offers to roll */
    MRN_TYPE_BOOLEAN,  /* true or false */
    MRN_TYPE_CHOICE,   /* one of `choices` */
    MRN_TYPE_TEXT,     /* a name */
    MRN_TYPE_FILE,     /* a path in the file system */
    MRN_TYPE_MATERIAL, /* a number counted from 1, or a name */
    MRN_TYPE_COLOR,    /* RRGGBB */
    MRN_TYPE_RANGE,    /* MIN:MAX */
    MRN_TYPE_PAIR,     /* X:Y, or one number for both */
    MRN_TYPE_SIZE,     /* WxH */
    MRN_TYPE_POINT,    /* x,y */
    MRN_TYPE_LIST,     /* numbers joined by ; */
    MRN_TYPE_PATH,     /* x,y[,pressure[,seconds]] points joined by ; */
} MrnParameterType;

typedef enum {
    MRN_UNIT_NONE,
    MRN_UNIT_METRES,
    MRN_UNIT_DEGREES,
    MRN_UNIT_FRACTION, /* the window shows it in per cent */
    MRN_UNIT_SAMPLES,
} MrnUnit;

typedef struct {
    const char *name;
    const char *label; /* marked with N_() */
} MrnChoice;

/* What the figures of a slider are multiples of. */
typedef enum {
    MRN_SCALE_NONE,
    MRN_SCALE_EXTENT, /* the terrain's longer side */
    MRN_SCALE_RELIEF, /* the span of the height range */
    MRN_SCALE_HEIGHT, /* 0 is the bottom of the height range, 1 its top */
    MRN_SCALE_CELL,   /* the shorter side of a cell */
} MrnScale;

/* The part of a parameter's range that is worth a slider. Left as zeros, that is all of it. */
typedef struct {
    double min, max;
    double start; /* for a parameter without a fallback */
    MrnScale scale;
    bool logarithmic;
    bool bounded; /* an optional range whose ends are real heights, not “no limit” */
    bool preset;  /* optional, but the window always gives it a value */
} MrnSlider;

/* What a parameter means to the pointer that carries a brush, or to a live layer. */
typedef enum {
    MRN_ROLE_NONE,
    MRN_ROLE_INVERTS, /* Ctrl and the eraser end of a pen negate this number, or switch this boolean */
    MRN_ROLE_LEVEL,   /* a height that Ctrl+click picks, or else the ground where each stroke starts */
    MRN_ROLE_SOURCE,  /* a point that Ctrl+click picks, and that travels along with the stroke */
    MRN_ROLE_SHAPES,  /* the picture in the cursor depends on it */
    MRN_ROLE_SHARED,  /* it goes along from one tool to the next */
    MRN_ROLE_TURNS,   /* degrees clockwise from east, which follow when the ground is turned or flipped */
    MRN_ROLE_BEARS,   /* the same, from north */
    MRN_ROLE_FLIPS,   /* a boolean that is switched when the ground is flipped */
    MRN_ROLE_EITHER,  /* one of two neighbours, of which just one is to be given */
} MrnParameterRole;

typedef struct {
    const char *name;
    const char *label, *help; /* marked with N_() */
    MrnParameterType type;
    MrnUnit unit;
    double min, max;          /* of each number, inclusive */
    const char *fallback;     /* the default, as a script would spell it */
    bool optional;            /* may be left out although it has no fallback */
    const MrnChoice *choices; /* ends with {0} */
    MrnSlider slider;
    MrnParameterRole role;
} MrnParameter;

/* clang-format off */
#define MRN_ANGLE_PARAMETER \
    {.name = "angle", \
     .label = N_("Angle"), \
     .help = N_("Turns the shape clockwise"), \
     .type = MRN_TYPE_NUMBER, \
     .role = MRN_ROLE_TURNS, \
     .unit = MRN_UNIT_DEGREES, \
     .min = -360, \
     .max = 360, \
     .fallback = "0", \
     .slider = {.min = -180, .max = 180}}
/* clang-format on */

/* A point of a stroke. `seconds` is how long the brush then rests there. */
typedef struct {
    double x, y, pressure, seconds;
} MrnPathPoint;

#define MRN_MAX_PATH_POINTS 1000000

typedef struct {
    char *text; /* as it was spelled; NULL if there is no value */
    /* One for a number, a boolean, a colour or a choice (its index); two for a range, pair, size or
     * point; any count for a list; four a point for a path. */
    double *numbers;
    int count;
} MrnValue;

/* Fails with MRN_ERROR_USAGE, naming the parameter, and leaves `value` as it was. */
bool mrn_value_parse(MrnValue *value, const MrnParameter *parameter, const char *text, GError **error);
MrnValue mrn_value_copy(const MrnValue *value);
void mrn_value_clear(MrnValue *value);

/* Points of a MRN_TYPE_PATH value. */
static inline int mrn_path_get_length(const MrnValue *path)
{
    return path->count / 4;
}

static inline MrnPathPoint mrn_path_get_point(const MrnValue *path, int index)
{
    const double *numbers = path->numbers + 4 * (size_t)index;
    return (MrnPathPoint){numbers[0], numbers[1], numbers[2], numbers[3]};
}

/* What a parameter accepts, for the help: "0 to 90 degrees". */
char *mrn_parameter_dup_description(const MrnParameter *parameter);

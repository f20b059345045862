#include "ops/stroke/stroke.h"

#include "base/fault.h"
#include "base/noise.h"
#include "base/number.h"
#include "ops/stroke/surface.h"
#include "terrain/layers/cache.h"
#include "terrain/validate.h"

/* Dabs further apart than this many radii stand alone; nearer ones are joined into one sweep. */
#define MAX_SWEPT_SPACING 0.25
/* Dabs closer than this part of a sample add nothing but time. */
#define MIN_SAMPLES_APART 0.25
/* A brush at rest adds its full effect this often a second. */
#define REST_RATE 3.0
/* With build-up, what a dab adds for each radius that it moves. */
#define BUILD_UP_RATE 0.8
#define MAX_REST_TICKS 20000

enum {
    PRESSURE_STRENGTH,
    PRESSURE_SIZE,
    PRESSURE_BOTH,
    PRESSURE_NOTHING
};

struct MrnStroke {
    MrnFaultMark mark;
    MrnOperation *operation;
    MrnSurface surface;
    GArray *path; /* of MrnPathPoint */

    double spacing, jitter; /* metres */
    double angle;
    float flow;
    int pressure_use;
    bool swept;
    uint32_t seed, n_dabs;

    MrnPathPoint last_dab;
    double since_dab;  /* metres along the path */
    double room_ahead; /* metres of path that there is known to be memory for */
    MrnProgress *progress;
};

/* Of the tiles that a path meets, in metres. */
static double estimate_width(const MrnSurface *surface)
{
    return 3.0 * surface->context.radius + MRN_TILE_SIZE * MAX(surface->step_x, surface->step_y);
}

/* Fails unless there is memory for so many more metres of path, mirrors included. */
static bool check_length(const MrnSurface *surface, double length, GError **error)
{
    double width = estimate_width(surface),
           copies = (1 + surface->context.mirror_x) * (1 + surface->context.mirror_y);
    return mrn_surface_check_memory(surface, (length + width) * width * copies, error);
}

MrnStroke *mrn_stroke_new(const MrnOperation *operation, MrnTerrain *terrain, double x, double y,
                          GError **error)
{
    g_autoptr(MrnStroke) stroke = g_new0(MrnStroke, 1);
    stroke->mark = mrn_fault_mark();
    stroke->operation = mrn_operation_copy(operation);
    stroke->path = g_array_new(FALSE, FALSE, sizeof(MrnPathPoint));
    MrnSurface *surface = &stroke->surface;
    if (!mrn_surface_init(surface, stroke->operation, terrain, x, y, error) ||
        !check_length(surface, 0.0, error))
        return NULL;

    double radius = surface->context.radius, spacing = mrn_operation_get_number_or(operation, "spacing", 0.1);
    stroke->spacing = MAX(spacing * radius, MIN_SAMPLES_APART * MAX(surface->step_x, surface->step_y));
    stroke->jitter = mrn_operation_get_number_or(operation, "jitter", 0.0) * radius;
    stroke->angle = mrn_operation_get_number(operation, "angle") / MRN_DEGREES_PER_RADIAN;
    stroke->pressure_use = mrn_operation_get_int(operation, "pressure");
    stroke->seed = (uint32_t)mrn_operation_get_int(operation, "seed");
    stroke->swept = spacing <= MAX_SWEPT_SPACING && stroke->jitter == 0.0 && !surface->tip.picture;
    if (mrn_operation_get_number_or(operation, "build-up", 0.0) != 0.0)
        stroke->flow = (float)MIN(BUILD_UP_RATE * stroke->spacing / radius, 1.0);
    return g_steal_pointer(&stroke);
}

void mrn_stroke_free(MrnStroke *stroke)
{
    if (!stroke)
        return;
    mrn_surface_clear(&stroke->surface);
    mrn_operation_free(stroke->operation);
    g_array_unref(stroke->path);
    g_free(stroke);
}

void mrn_stroke_watch(MrnStroke *stroke, MrnProgress *progress)
{
    stroke->progress = progress;
}

/* From -1 to 1, and new for each dab. */
static double chance(const MrnStroke *stroke, uint32_t purpose)
{
    return 2.0 * mrn_hash_to_unit(mrn_hash(stroke->n_dabs, purpose, stroke->seed)) - 1.0;
}

static void dab_with_mirrors(MrnStroke *stroke, const MrnDab *dab, float flow, double moved_x, double moved_y)
{
    const MrnBrushContext *context = &stroke->surface.context;
    double extent_x = mrn_terrain_extent_x(context->terrain),
           extent_y = mrn_terrain_extent_y(context->terrain);
    for (int flip_y = 0; flip_y <= context->mirror_y; flip_y++) {
        for (int flip_x = 0; flip_x <= context->mirror_x; flip_x++) {
            MrnDab copy = *dab;
            copy.flip_x = flip_x;
            copy.flip_y = flip_y;
            copy.x = flip_x ? extent_x - dab->x : dab->x;
            copy.y = flip_y ? extent_y - dab->y : dab->y;
            copy.from_x = flip_x ? extent_x - dab->from_x : dab->from_x;
            copy.from_y = flip_y ? extent_y - dab->from_y : dab->from_y;
            mrn_surface_dab(&stroke->surface, &copy, flow, flip_x ? -moved_x : moved_x,
                            flip_y ? -moved_y : moved_y);
        }
    }
}

static void place_dab(MrnStroke *stroke, MrnPathPoint at, float flow)
{
    MrnPathPoint from = stroke->last_dab;
    double radius = stroke->surface.context.radius;
    bool sized = stroke->pressure_use == PRESSURE_SIZE || stroke->pressure_use == PRESSURE_BOTH;
    bool weighted = stroke->pressure_use == PRESSURE_STRENGTH || stroke->pressure_use == PRESSURE_BOTH;
    MrnDab dab = {
        .x = at.x + stroke->jitter * chance(stroke, 0),
        .y = at.y + stroke->jitter * chance(stroke, 1),
        .radius = sized ? radius * MAX(at.pressure, 0.01) : radius,
        .angle = stroke->angle + G_PI * MIN(2.0 * stroke->jitter / radius, 1.0) * chance(stroke, 2),
        .strength = weighted ? (float)at.pressure : 1.0f,
    };
    dab.from_x = stroke->swept ? from.x : dab.x;
    dab.from_y = stroke->swept ? from.y : dab.y;
    dab_with_mirrors(stroke, &dab, flow, at.x - from.x, at.y - from.y);
    stroke->last_dab = at;
    stroke->n_dabs++;
}

/* Narrows the fractions `enter` and `leave` of a segment to where it lies between `low` and `high`. */
static void clip(double from, double to, double low, double high, double *enter, double *leave)
{
    if (from == to) {
        *leave = from < low || from > high ? -1.0 : *leave;
        return;
    }
    double a = (low - from) / (to - from), b = (high - from) / (to - from);
    *enter = MAX(*enter, MIN(a, b));
    *leave = MIN(*leave, MAX(a, b));
}

static MrnPathPoint between(MrnPathPoint from, MrnPathPoint to, double t)
{
    return (MrnPathPoint){from.x + (to.x - from.x) * t, from.y + (to.y - from.y) * t,
                          from.pressure + (to.pressure - from.pressure) * t};
}

static void travel(MrnStroke *stroke, MrnPathPoint from, MrnPathPoint to)
{
    const MrnBrushContext *context = &stroke->surface.context;
    double length = hypot(to.x - from.x, to.y - from.y), spacing = stroke->spacing;
    /* Dab N of this segment lies `first + N * spacing` along it. */
    double first = spacing - stroke->since_dab, count = floor((length + stroke->since_dab) / spacing);
    stroke->since_dab = length + stroke->since_dab - count * spacing;
    if (count < 1.0 || length == 0.0)
        return;

    double reach = G_SQRT2 * context->radius + stroke->jitter + spacing, enter = 0.0, leave = 1.0;
    clip(from.x, to.x, -reach, mrn_terrain_extent_x(context->terrain) + reach, &enter, &leave);
    clip(from.y, to.y, -reach, mrn_terrain_extent_y(context->terrain) + reach, &enter, &leave);
    if (enter <= leave) {
        int64_t start = (int64_t)CLAMP(floor((enter * length - first) / spacing), 0.0, count);
        int64_t end = (int64_t)CLAMP(ceil((leave * length - first) / spacing) + 1.0, 0.0, count);
        if (start > 0)
            stroke->last_dab = between(from, to, (first + (double)(start - 1) * spacing) / length);
        for (int64_t n = start; n < end && !mrn_progress_is_cancelled(stroke->progress); n++)
            place_dab(stroke, between(from, to, (first + (double)n * spacing) / length), stroke->flow);
    }
    stroke->last_dab = between(from, to, (first + (count - 1.0) * spacing) / length);
}

static MrnPathPoint *last_point(const MrnStroke *stroke)
{
    return &g_array_index(stroke->path, MrnPathPoint, stroke->path->len - 1);
}

bool mrn_stroke_check_move(MrnStroke *stroke, double x, double y, GError **error)
{
    double length = hypot(x - last_point(stroke)->x, y - last_point(stroke)->y);
    if (length > stroke->room_ahead) {
        double ahead = length + estimate_width(&stroke->surface) / 4.0;
        if (!check_length(&stroke->surface, ahead, error))
            return false;
        stroke->room_ahead = ahead;
    }
    stroke->room_ahead -= length;
    return true;
}

void mrn_stroke_move(MrnStroke *stroke, double x, double y, double pressure)
{
    MrnPathPoint point = {x, y, pressure};
    if (stroke->path->len == MRN_MAX_PATH_POINTS)
        return;
    if (stroke->path->len == 0) {
        stroke->last_dab = point;
        place_dab(stroke, point, 0.0f);
    } else {
        travel(stroke, *last_point(stroke), point);
    }
    g_array_append_val(stroke->path, point);
}

static int count_ticks(double seconds)
{
    return (int)lround(seconds / MRN_STROKE_TICK_SECONDS);
}

void mrn_stroke_rest(MrnStroke *stroke)
{
    MrnPathPoint *point = last_point(stroke);
    if (count_ticks(point->seconds) == MAX_REST_TICKS) {
        mrn_stroke_move(stroke, point->x, point->y, point->pressure);
        return;
    }
    point->seconds = (count_ticks(point->seconds) + 1) / (1.0 / MRN_STROKE_TICK_SECONDS);
    stroke->since_dab = 0.0;
    place_dab(stroke, *point, (float)(REST_RATE * MRN_STROKE_TICK_SECONDS));
}

MrnChange mrn_stroke_take_change(MrnStroke *stroke)
{
    mrn_surface_show(&stroke->surface);
    MrnChange change = mrn_change_through_rules(stroke->surface.change, stroke->surface.edit.terrain);
    stroke->surface.change = (MrnChange){0};
    return change;
}

static void complete(MrnStroke *stroke)
{
    if (stroke->swept && stroke->since_dab > 1e-6 * stroke->spacing)
        place_dab(stroke, *last_point(stroke), stroke->flow * (float)(stroke->since_dab / stroke->spacing));
    mrn_surface_finish(&stroke->surface);
}

const MrnOperation *mrn_stroke_finish(MrnStroke *stroke, GError **error)
{
    complete(stroke);
    const MrnEdit *edit = &stroke->surface.edit;
    bool sound = mrn_terrain_validate_edit(edit->original, edit->terrain, error);
    if (!mrn_fault_check(stroke->mark, error) || !sound) {
        mrn_terrain_swap(edit->terrain, edit->original);
        return NULL;
    }
    mrn_cache_follow_edit(edit->original, edit->terrain);
    g_autoptr(GString) text = g_string_new(NULL);
    for (guint index = 0; index < stroke->path->len; index++) {
        MrnPathPoint point = g_array_index(stroke->path, MrnPathPoint, index);
        g_string_append_printf(text, "%s%s,%s", index ? ";" : "", mrn_number_text(point.x).text,
                               mrn_number_text(point.y).text);
        if (point.pressure != 1.0 || point.seconds > 0.0)
            g_string_append_printf(text, ",%s", mrn_number_text(point.pressure).text);
        if (point.seconds > 0.0)
            g_string_append_printf(text, ",%s", mrn_number_text(point.seconds).text);
    }
    mrn_operation_set(stroke->operation, "path", text->str, NULL);
    return stroke->operation;
}

/* Metres of the path that may lie on the terrain. */
static double estimate_length(const MrnValue *path, const MrnTerrain *terrain)
{
    double length = 0.0;
    for (int index = 1; index < mrn_path_get_length(path); index++) {
        MrnPathPoint from = mrn_path_get_point(path, index - 1), to = mrn_path_get_point(path, index);
        length += MIN(hypot(to.x - from.x, to.y - from.y), 2.0 * mrn_terrain_longer_extent(terrain));
    }
    return length;
}

bool mrn_stroke_replay(const MrnOperation *operation, MrnTerrain *terrain, MrnProgress *progress,
                       GError **error)
{
    const MrnValue *path = mrn_operation_get(operation, "path");
    MrnPathPoint start = mrn_path_get_point(path, 0);
    g_autoptr(MrnStroke) stroke = mrn_stroke_new(operation, terrain, start.x, start.y, error);
    if (!stroke || !check_length(&stroke->surface, estimate_length(path, terrain), error))
        return false;
    stroke->progress = progress;

    MrnGesture gesture = stroke->surface.brush->gesture;
    int length = gesture == MRN_GESTURE_PLACE ? 1 : mrn_path_get_length(path);
    for (int index = 0; index < length; index++) {
        if (gesture == MRN_GESTURE_LINE && index > 0)
            index = length - 1;
        MrnPathPoint point = mrn_path_get_point(path, index);
        mrn_stroke_move(stroke, point.x, point.y, point.pressure);
        for (int tick = count_ticks(point.seconds); tick > 0 && !mrn_progress_is_cancelled(progress); tick--)
            mrn_stroke_rest(stroke);
        if (!mrn_progress_report(progress, (index + 1.0) / length, error))
            return false;
    }
    complete(stroke);
    return true;
}

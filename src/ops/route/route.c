/* A road that finds its own way; way.h lists the steps. */
#include "base/number.h"
#include "ops/layers/named-layer.h"
#include "ops/route/fair.h"
#include "ops/route/measure.h"
#include "ops/route/points.h"
#include "ops/route/search.h"
#include "ops/route/thin.h"

/* A longer route takes longer steps, and so has wider bends. */
#define MOST_STEPS 1500.0
/* Smoothing takes some of the length that the search found, and thinning some more. */
#define SEARCH_GRADE 0.97
#define FAIR_GRADE 0.99
/* A spline bends more tightly at its points than the circle through them. */
#define BEND_MARGIN 1.3

typedef struct {
    double margin; /* around the two ends, as a part of the least length */
    int effort;
    double
        depth; /* the search's heights lag behind the ground, so it may go this much deeper than the road */
    bool downhill; /* it is easier to leave a tight place, such as a summit, than to arrive there */
} Attempt;

static const Attempt ATTEMPTS[] = {
    {0.6, 350000, 1.25, true},
    {INFINITY, 350000, 1.7, false},
    {INFINITY, 450000, 0.9, true},
};

static bool read_end(const MrnOperation *operation, const char *name, const MrnTerrain *terrain,
                     MrnSplinePoint *end, GError **error)
{
    const double *at = mrn_operation_get(operation, name)->numbers;
    double east = mrn_terrain_extent_x(terrain), south = mrn_terrain_extent_y(terrain);
    if (at[0] < -terrain->spacing_x / 2 || at[1] < -terrain->spacing_y / 2 ||
        at[0] > east + terrain->spacing_x / 2 || at[1] > south + terrain->spacing_y / 2)
        return mrn_fail(error, MRN_ERROR_INVALID, _("%s lies outside the terrain, which ends at %s,%s"), name,
                        mrn_number_text(east).text, mrn_number_text(south).text);
    *end = (MrnSplinePoint){CLAMP(at[0], 0.0, east), CLAMP(at[1], 0.0, south),
                            mrn_terrain_height_at(terrain, at[0], at[1]),
                            mrn_operation_get_number(operation, "width")};
    return true;
}

static bool read_rules(const MrnOperation *operation, const MrnTerrain *terrain, MrnWayRules *rules,
                       GError **error)
{
    if (!read_end(operation, "from", terrain, &rules->from, error) ||
        !read_end(operation, "to", terrain, &rules->to, error))
        return false;
    if (mrn_way_distance(&rules->from, &rules->to) < 1e-3 * MIN(terrain->spacing_x, terrain->spacing_y))
        return mrn_fail(error, MRN_ERROR_INVALID, _("the two ends are the same place"));
    double width = rules->from.width, cell = MAX(terrain->spacing_x, terrain->spacing_y);
    /* Two legs need a bank between them, and samples to show it. */
    double bank =
        MAX(CLAMP(mrn_operation_get_number(operation, "falloff"), 0.5 * width, 1.5 * width), 1.5 * cell);
    rules->leg_gap = width + bank;
    rules->radius =
        MAX(BEND_MARGIN * mrn_operation_get_number_or(operation, "bend", 1.4 * width), 0.6 * rules->leg_gap);
    rules->hole_gap = width / 2.0 + hypot(terrain->spacing_x, terrain->spacing_y);
    rules->grade = mrn_operation_get_number(operation, "grade") / 100.0;
    rules->earthwork = MAX(0.4 * width, 0.12 * cell);
    rules->deepest = mrn_operation_get_number_or(operation, "cut", INFINITY);
    return true;
}

static bool check_room(const MrnSite *site, const MrnWayRules *rules, GError **error)
{
    for (int index = 0; index < 2; index++) {
        const MrnSplinePoint *end = index ? &rules->to : &rules->from;
        if (mrn_site_room_at(site, (float)(end->x - site->west), (float)(end->y - site->north)) <
            rules->hole_gap)
            return mrn_fail(error, MRN_ERROR_INVALID,
                            _("there is no way: the road would touch a hole at %s,%s"),
                            mrn_number_text(end->x).text, mrn_number_text(end->y).text);
    }
    return true;
}

/* Sets the step for the length that the guide expects, and what depends on it. */
static void choose_step(MrnWayRules *rules, const MrnSite *site, const MrnWayGuide *guide)
{
    MrnOutlook outlook =
        mrn_way_guide_look(guide, (float)(rules->from.x - site->west), (float)(rules->from.y - site->north));
    double room = (double)site->extent_x * site->extent_y / rules->leg_gap;
    rules->step = fmax(rules->radius * MRN_WAY_SHARPEST_TURN, fmin(outlook.length, room) / MOST_STEPS);
    if (isinf(rules->deepest))
        rules->deepest = MAX(4.0 * rules->from.width, 2.5 * rules->step);
    rules->earthwork = MIN(MAX(rules->earthwork, 0.12 * rules->step), rules->deepest / 3.0);
}

static double find_deepest(const GArray *way, const MrnTerrain *terrain, const MrnWayRules *rules)
{
    return mrn_road_find_depth(&(MrnSpline){mrn_way_points(way), (int)way->len}, terrain, rules->step / 4.0);
}

/* If there is no room for a bend, or nothing to gain by one. */
static bool may_go_straight(const MrnTerrain *terrain, const MrnSite *site, const MrnWayRules *rules)
{
    MrnSpline line = {(MrnSplinePoint[]){rules->from, rules->to}, 2};
    return mrn_site_lets_pass(site, &rules->from, &rules->to, rules) &&
           (mrn_way_distance(&rules->from, &rules->to) < 3.0 * rules->step ||
            mrn_road_find_depth(&line, terrain, rules->step / 4.0) < 0.25 * rules->earthwork);
}

/* Leaves `*found` NULL if there is no way. */
static bool attempt(const Attempt *how, const MrnTerrain *terrain, MrnWayRules *rules, GArray **found,
                    MrnProgress *progress, GError **error)
{
    double apart = mrn_way_distance(&rules->from, &rules->to);
    double least = MAX(apart, fabs(rules->to.height - rules->from.height) / rules->grade);
    double margin = MIN(how->margin * least + 30.0 * rules->radius,
                        mrn_terrain_longer_extent(terrain) + terrain->spacing_x + terrain->spacing_y);
    MrnProgress guiding = mrn_progress_part(progress, 0, 0.2),
                searching = mrn_progress_part(progress, 0.2, 1);
    g_auto(MrnSite) site = {0};
    g_auto(MrnWayGuide) guide = {0};
    if (!mrn_site_read(&site, terrain, rules, margin, error) || !check_room(&site, rules, error) ||
        !mrn_way_guide_make(&guide, &site, rules, &guiding, error))
        return false;
    choose_step(rules, &site, &guide);

    MrnWayRules searched = *rules, faired = *rules;
    searched.grade *= SEARCH_GRADE;
    searched.deepest *= how->depth;
    faired.grade *= FAIR_GRADE;
    g_autoptr(GArray) way = mrn_way_new();
    if (least == apart && may_go_straight(terrain, &site, rules))
        g_array_append_vals(way, (MrnSplinePoint[]){rules->from, rules->to}, 2);
    else if (!mrn_way_search(way, &site, &guide, &searched, how->effort, &searching, error))
        return false;
    if (way->len == 0 || (way->len > 2 && !mrn_way_fair(way, terrain, &site, &faired)))
        return true;
    g_autoptr(GArray) few = mrn_way_thin(way, &site, rules);
    if (find_deepest(few, terrain, rules) <= rules->deepest)
        *found = g_steal_pointer(&few);
    return true;
}

static void reverse(GArray *way)
{
    for (MrnSplinePoint *a = mrn_way_points(way), *b = a + way->len - 1; a < b; a++, b--) {
        MrnSplinePoint held = *a;
        *a = *b;
        *b = held;
    }
}

static bool lay_road(const MrnOperation *operation, const GArray *way, MrnTerrain *terrain,
                     MrnProgress *progress, GError **error)
{
    g_autoptr(MrnOperation) road = mrn_operation_new_named("road");
    static const char *const shared[] = {"name", "falloff", "material"};
    for (size_t i = 0; i < G_N_ELEMENTS(shared); i++)
        if (!mrn_operation_set(road, shared[i], mrn_operation_get_text(operation, shared[i]), error))
            return false;
    return mrn_road_set_points(road, mrn_way_points(way), (int)way->len, true, error) &&
           mrn_operation_get_type(road)->apply(road, terrain, progress, error);
}

static bool apply(const MrnOperation *operation, MrnTerrain *terrain, MrnProgress *progress, GError **error)
{
    const char *name = mrn_operation_get_text(operation, "name");
    MrnWayRules asked = {0}, rules = {0};
    if ((name && !mrn_named_layer_check_unused(terrain, name, error)) ||
        !read_rules(operation, terrain, &asked, error))
        return false;
    g_autoptr(GArray) way = NULL;
    for (size_t i = 0; i < G_N_ELEMENTS(ATTEMPTS) && !way; i++) {
        MrnProgress part = mrn_progress_part(progress, 0.9 - 0.9 / (1 << i), 0.9 - 0.45 / (1 << i));
        bool backwards = ATTEMPTS[i].downhill == (asked.from.height < asked.to.height);
        rules = asked;
        rules.from = backwards ? asked.to : asked.from;
        rules.to = backwards ? asked.from : asked.to;
        if (!attempt(&ATTEMPTS[i], terrain, &rules, &way, &part, error))
            return false;
        if (way && backwards)
            reverse(way);
    }
    if (!way)
        return mrn_fail(
            error, MRN_ERROR_INVALID,
            _("there is no way within a grade of %g %% that keeps off holes and cuts or fills at most "
              "%.3g m; allow a steeper grade or a deeper cut"),
            100.0 * rules.grade, rules.deepest);
    MrnProgress laying = mrn_progress_part(progress, 0.9, 1);
    return lay_road(operation, way, terrain, &laying, error);
}

/* clang-format off */
#define END_PARAMETER(its_name, its_label) \
    {.name = its_name, \
     .label = its_label, \
     .help = N_("Metres east and south of the north-west sample"), \
     .type = MRN_TYPE_POINT, \
     .unit = MRN_UNIT_METRES, \
     .min = -MRN_MAX_METRES, \
     .max = MRN_MAX_METRES}

#define LENGTH_PARAMETER(its_name, its_label, its_help, its_min, is_optional, its_start, its_end) \
    {.name = its_name, \
     .label = its_label, \
     .help = its_help, \
     .type = MRN_TYPE_NUMBER, \
     .unit = MRN_UNIT_METRES, \
     .min = its_min, \
     .max = MRN_MAX_METRES, \
     .optional = is_optional, \
     .slider = {.min = 0.001, .max = its_end, .start = its_start, .scale = MRN_SCALE_EXTENT, .logarithmic = true}}
/* clang-format on */

static const MrnParameter parameters[] = {
    {.name = "name",
     .label = N_("Name"),
     .help = N_("The layer’s name"),
     .type = MRN_TYPE_TEXT,
     .optional = true},
    END_PARAMETER("from", N_("Start")),
    END_PARAMETER("to", N_("End")),
    {.name = "grade",
     /* xgettext:no-c-format */
     .label = N_("Grade (%)"),
     .help = N_("The most that the road rises or falls in 100 m"),
     .type = MRN_TYPE_NUMBER,
     .min = 0.1,
     .max = 100,
     .fallback = "10",
     .slider = {.min = 2, .max = 40, .logarithmic = true}},
    LENGTH_PARAMETER("width", N_("Width"), N_("The width of the road"), 1e-3, false, 0.004, 0.1),
    LENGTH_PARAMETER("falloff", N_("Banks"), N_("The width of the bank on each side"), 0, false, 0.006, 0.2),
    LENGTH_PARAMETER("bend", N_("Tightest bend"),
                     N_("The radius of the tightest bends; 1.4 widths by default"), 1e-3, true, 0.01, 0.2),
    LENGTH_PARAMETER("cut", N_("Deepest cut"),
                     N_("How far the road may lie under or over the ground; 4 widths or more by default"),
                     1e-3, true, 0.012, 0.1),
    {.name = "material",
     .label = N_("Material"),
     .help = N_("The material to paint along it; 0 for none"),
     .type = MRN_TYPE_MATERIAL,
     .optional = true},
    {0},
};

const MrnOperationType mrn_operation_route = {
    .name = "route",
    .label = N_("Route"),
    .summary =
        N_("Finds a way between two points within a grade, with little cut and fill, and lays a road on it."),
    .group = MRN_GROUP_LAYER,
    .flags = MRN_OPERATION_READS_GROUND,
    .parameters = parameters,
    .apply = apply,
};

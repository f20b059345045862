/* A beam search over positions, headings and the road's height, with the moves of hybrid A* (Dolgov, Thrun,
 * Montemerlo and Diebel, 2008). All ways advance one step at a time. Each time the most promising go on, but
 * only one for each place and heading, so that those which pay for a hairpin early are still there when it
 * pays off. The time and the memory thus depend on the effort alone. */
#include "ops/route/search.h"

#include "base/memory.h"
#include "base/noise.h"

#define N_HEADINGS 48
#define N_TURNS 7
/* Changes of heading; the largest is MRN_WAY_SHARPEST_TURN. */
static const int TURNS[N_TURNS] = {0, 1, -1, 3, -3, 6, -6};
/* The steps that each is worth, on top of its own. */
static const float TURN_COSTS[N_TURNS] = {0.0f, 0.08f, 0.08f, 0.7f, 0.7f, 2.4f, 2.4f};

/* A way must keep away from its own past, but for this many steps. */
#define RECENT_STEPS 4
/* A cut or fill is expected to last for this many more steps. */
#define DEBT_STEPS 4.5f
/* The guide knows neither bends nor small bumps, so what is left costs about this much more than it says. */
#define EAGERNESS 1.6f
/* Most of the beam is spread over squares of this many steps. */
#define WIDE_SQUARE 3.5f
#define N_RANKS 2048
#define SEEN_SLOTS (1 << 18)
#define ROUND_SLOTS (1 << 15)
#define STAGE_SLOTS (1 << 15)
#define WIDEST_BEAM 4000

/* One step of a way that has been kept. The leaps are the last earlier steps whose numbers are multiples of 8
 * and of 64. */
typedef struct {
    float x, y;
    int parent, short_leap, long_leap;
} Trail;

typedef struct {
    float x, y, height;
    float cost, promise; /* so far, and with what is left */
    int heading;
    uint32_t stage; /* the steps that are left, by the guide */
    int trail;      /* its own once it is kept; until then, that of the step before */
} Tip;

typedef struct {
    uint32_t key;
    float promise;
} Seen;

typedef struct {
    const MrnSite *site;
    const MrnWayGuide *guide;
    const MrnWayRules *rules;
    float step, grade, end_x, end_y, end_height;
    float moves[N_HEADINGS][2];

    int round; /* the steps that the tips have taken */
    Tip *tips, *offers;
    int n_tips, n_offers, beam;
    int *order;
    Trail *trails;
    int n_trails;
    Seen *seen;      /* the best so far for each place and heading; one may displace another */
    Seen *records;   /* the best promise so far at each stage */
    uint32_t *taken; /* the keys of this round */

    int best_trail;
    float best_cost;
} BeamSearch;

static void clear_search(BeamSearch *search)
{
    g_free(search->tips);
    g_free(search->offers);
    g_free(search->order);
    g_free(search->trails);
    g_free(search->seen);
    g_free(search->records);
    g_free(search->taken);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(BeamSearch, clear_search)

static float distance(float east, float south)
{
    return sqrtf(east * east + south * south);
}

/* Whether a point that follows `trail` would lie on an earlier leg. Far from a step, it is also far from the
 * steps just before that. */
static bool meets_itself(const BeamSearch *search, int trail, float x, float y)
{
    float gap = (float)search->rules->leg_gap, per_step = 1.0f / search->step;
    gap = sqrtf(gap * gap + 0.25f * search->step * search->step);
    for (int number = search->round, wanted = number - RECENT_STEPS; wanted >= 0;) {
        while (number > wanted) {
            const Trail *at = &search->trails[trail];
            int far = (number - 1) & ~63, near = (number - 1) & ~7;
            trail = far >= wanted ? at->long_leap : near >= wanted ? at->short_leap : at->parent;
            number = far >= wanted ? far : near >= wanted ? near : number - 1;
        }
        float spare = distance(search->trails[trail].x - x, search->trails[trail].y - y) - gap;
        if (spare < 0.0f)
            return true;
        wanted = number - 1 - (int)(spare * per_step);
    }
    return false;
}

static uint32_t key_of(const BeamSearch *search, const Tip *tip, float square, int headings)
{
    float per_metre = 1.0f / (square * search->step);
    uint32_t sector = (uint32_t)(tip->heading / headings + N_HEADINGS * headings);
    return mrn_hash((uint32_t)(tip->x * per_metre), (uint32_t)(tip->y * per_metre), sector);
}

static uint32_t fine_key_of(const BeamSearch *search, const Tip *tip)
{
    return key_of(search, tip, 0.6f, 2);
}

static void try_to_arrive(BeamSearch *search, const Tip *tip)
{
    float east = search->end_x - tip->x, south = search->end_y - tip->y, run = distance(east, south);
    const float *move = search->moves[tip->heading];
    if (run > 1.9f * search->step || run < 0.9f * search->step ||
        east * move[0] + south * move[1] < 0.85f * run * search->step)
        return;
    /* What is missing in height is shared out along the road afterwards, if that is long enough. */
    const MrnWayRules *rules = search->rules;
    float missing = mrn_max(fabsf(search->end_height - tip->height) - search->grade * run, 0.0f);
    float share = missing / (float)rules->earthwork;
    float cost = tip->cost + run + missing / search->grade * (1.0f + share * share);
    if (cost < search->best_cost && missing <= 0.5 * rules->deepest &&
        fabs(rules->to.height - rules->from.height) <=
            search->grade * ((float)search->round * search->step + run) &&
        mrn_site_is_open(search->site, search->end_x, search->end_y, tip->x, tip->y,
                         (float)rules->hole_gap) &&
        !meets_itself(search, tip->trail, search->end_x, search->end_y) &&
        !meets_itself(search, tip->trail, tip->x + 0.5f * east, tip->y + 0.5f * south)) {
        search->best_cost = cost;
        search->best_trail = tip->trail;
    }
}

static void offer(BeamSearch *search, const Tip *from, int turn)
{
    const MrnSite *site = search->site;
    const MrnWayRules *rules = search->rules;
    Tip tip = {.heading = (from->heading + TURNS[turn] + N_HEADINGS) % N_HEADINGS, .trail = from->trail};
    tip.x = from->x + search->moves[tip.heading][0];
    tip.y = from->y + search->moves[tip.heading][1];
    if (!mrn_site_is_open(site, from->x, from->y, tip.x, tip.y, (float)rules->hole_gap))
        return;
    float squared = 0, ground = mrn_site_ground_at(site, tip.x, tip.y, &squared);
    float earthwork = (float)rules->earthwork, free = search->grade * search->step;
    MrnOutlook outlook = mrn_way_guide_look(search->guide, tip.x, tip.y);
    /* A road that has to climb does not dip into each gully. */
    tip.height =
        mrn_clamp(ground + 0.9f * outlook.climb * earthwork, from->height - free, from->height + free);
    float depth = fabsf(tip.height - ground), digging = depth * depth / (earthwork * earthwork);
    if (!(depth <= rules->deepest))
        return;
    float edge = mrn_min(mrn_min(tip.x, site->extent_x - tip.x), mrn_min(tip.y, site->extent_y - tip.y));
    float hillside = mrn_way_hillside_cost(squared), verge = edge < rules->from.width ? 2.0f : 0.0f;
    tip.cost = from->cost + search->step * (hillside + digging + verge + TURN_COSTS[turn]);

    float left = outlook.cost + outlook.climb * (outlook.height - tip.height) / search->grade;
    float least = mrn_max(distance(search->end_x - tip.x, search->end_y - tip.y),
                          fabsf(search->end_height - tip.height) / search->grade);
    left = mrn_max(left, least);
    tip.promise = tip.cost + EAGERNESS * left + DEBT_STEPS * search->step * digging;
    if (!(tip.cost + left < search->best_cost && tip.promise < FLT_MAX / 4))
        return;
    tip.stage = 1 + (uint32_t)mrn_min(left / search->step, 1e9f);
    Seen *record = &search->records[tip.stage % STAGE_SLOTS];
    if (record->key != tip.stage || tip.promise < record->promise)
        *record = (Seen){tip.stage, tip.promise};
    search->offers[search->n_offers++] = tip;
}

/* A counting sort by how far each promise lies behind the best of this round or, with `by_stage`, the best
 * ever at its stage. The scale is finest near the best. */
static void rank_offers(const BeamSearch *search, bool by_stage)
{
    float best = FLT_MAX;
    for (int i = 0; i < search->n_offers; i++)
        best = mrn_min(best, search->offers[i].promise);
    int starts[N_RANKS + 1] = {0}, *ranks = search->order + search->n_offers;
    for (int i = 0; i < search->n_offers; i++) {
        const Tip *tip = &search->offers[i];
        float behind = mrn_max(
            tip->promise - (by_stage ? search->records[tip->stage % STAGE_SLOTS].promise : best), 0.0f);
        ranks[i] = (int)((N_RANKS - 1) * (behind / (behind + 30.0f * search->step)));
        starts[ranks[i] + 1]++;
    }
    for (int rank = 0; rank < N_RANKS; rank++)
        starts[rank + 1] += starts[rank];
    for (int i = 0; i < search->n_offers; i++)
        search->order[starts[ranks[i]]++] = i;
}

static void keep(BeamSearch *search, Tip tip)
{
    const Trail *parent = &search->trails[tip.trail];
    search->trails[search->n_trails] =
        (Trail){tip.x, tip.y, tip.trail, search->round % 8 ? parent->short_leap : tip.trail,
                search->round % 64 ? parent->long_leap : tip.trail};
    tip.trail = search->n_trails++;
    search->tips[search->n_tips++] = tip;
}

/* Keeps the best offers until there are `quota` tips: with `widely`, only one for each wide square. */
static void choose(BeamSearch *search, int quota, bool widely)
{
    uint32_t salt = (uint32_t)search->round * 0x9e3779b1u;
    for (int i = 0; i < search->n_offers && search->n_tips < quota; i++) {
        const Tip *tip = &search->offers[search->order[i]];
        uint32_t key = fine_key_of(search, tip);
        uint32_t wide = widely ? key_of(search, tip, WIDE_SQUARE, N_HEADINGS / 8) + salt : 0;
        if (widely && search->taken[wide % ROUND_SLOTS] == wide)
            continue;
        Seen *seen = &search->seen[key % SEEN_SLOTS];
        if ((seen->key == key && seen->promise <= tip->promise + 0.1f * search->step) ||
            meets_itself(search, tip->trail, tip->x, tip->y))
            continue;
        *seen = (Seen){key, tip->promise};
        search->taken[wide % ROUND_SLOTS] = wide;
        keep(search, *tip);
    }
}

static void advance(BeamSearch *search)
{
    search->n_offers = 0;
    for (int i = 0; i < search->n_tips; i++) {
        try_to_arrive(search, &search->tips[i]);
        for (int turn = 0; turn < (search->round > 0 ? N_TURNS : 1); turn++)
            offer(search, &search->tips[i], turn);
    }
    search->n_tips = 0;
    rank_offers(search, false);
    choose(search, search->beam / 3, true);
    choose(search, 2 * search->beam / 3, false);
    /* Without these, ways would wander over easy ground rather than take on a cliff that they cannot avoid.
     */
    rank_offers(search, true);
    choose(search, search->beam, true);
    search->round++;
}

/* One of the headings points at the end, so that a road over level ground is straight. */
static void start(BeamSearch *search)
{
    const MrnWayRules *rules = search->rules;
    double bearing = atan2(rules->to.y - rules->from.y, rules->to.x - rules->from.x);
    Trail first = {(float)(rules->from.x - search->site->west), (float)(rules->from.y - search->site->north),
                   -1};
    search->trails[search->n_trails++] = first;
    for (int heading = 0; heading < N_HEADINGS; heading++) {
        double angle = bearing + 2.0 * G_PI * heading / N_HEADINGS;
        search->moves[heading][0] = (float)(rules->step * cos(angle));
        search->moves[heading][1] = (float)(rules->step * sin(angle));
        search->tips[search->n_tips++] =
            (Tip){first.x, first.y, (float)rules->from.height, .heading = heading};
    }
}

static void retrace(const BeamSearch *search, GArray *way)
{
    const MrnSite *site = search->site;
    for (const Trail *at = &search->trails[search->best_trail]; at->parent >= 0;
         at = &search->trails[at->parent]) {
        float squared = 0;
        MrnSplinePoint point = {site->west + at->x, site->north + at->y,
                                mrn_site_ground_at(site, at->x, at->y, &squared), search->rules->from.width};
        g_array_prepend_val(way, point);
    }
    g_array_prepend_vals(way, &search->rules->from, 1);
    g_array_append_vals(way, &search->rules->to, 1);
}

bool mrn_way_search(GArray *way, const MrnSite *site, const MrnWayGuide *guide, const MrnWayRules *rules,
                    int effort, MrnProgress *progress, GError **error)
{
    double length =
        mrn_way_guide_look(guide, (float)(rules->from.x - site->west), (float)(rules->from.y - site->north))
            .length;
    double expected = fmin(1.2 * length / rules->step + 20.0, MRN_MAX_SPLINE_POINTS);
    int most_rounds = (int)MIN(2.5 * expected + 100.0, MRN_MAX_SPLINE_POINTS - 2);
    int beam = (int)CLAMP(effort / expected, N_HEADINGS, WIDEST_BEAM);
    size_t most_trails = (size_t)beam * (size_t)most_rounds + 1;
    if (!mrn_memory_check(most_trails * sizeof(Trail), error))
        return false;
    g_auto(BeamSearch) search = {
        .site = site,
        .guide = guide,
        .rules = rules,
        .step = (float)rules->step,
        .grade = (float)rules->grade,
        .end_x = (float)(rules->to.x - site->west),
        .end_y = (float)(rules->to.y - site->north),
        .end_height = (float)rules->to.height,
        .tips = g_new(Tip, beam),
        .offers = g_new(Tip, N_TURNS * beam),
        .beam = beam,
        .order = g_new(int, 2 * N_TURNS * beam),
        .trails = g_new(Trail, most_trails),
        .seen = g_new0(Seen, SEEN_SLOTS),
        .records = g_new0(Seen, STAGE_SLOTS),
        .taken = g_new0(uint32_t, ROUND_SLOTS),
        .best_trail = -1,
        .best_cost = FLT_MAX,
    };
    for (start(&search); search.n_tips > 0 && search.round < most_rounds; advance(&search)) {
        if (!mrn_progress_report(progress, search.round / (search.round + 0.5 * expected), error))
            return false;
    }
    if (search.best_trail >= 0)
        retrace(&search, way);
    return true;
}

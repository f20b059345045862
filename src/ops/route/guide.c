/* Dijkstra's method from the end, over sixteen neighbours. */
#include "ops/route/guide.h"

#define MOST_NODES 110000.0
/* The cost of hairpins, as a part of the length that zigzags add. */
#define ZIGZAG_COST 0.25f
/* The weight of one step in a way's climb. */
#define CLIMB_MEMORY 0.35f
/* A way through holes costs as much as this many ways across the site. It is not ruled out, as the search may
 * find a gap that is narrower than the nodes. */
#define HOLE_COST 6.0f

typedef struct {
    float cost;
    int node;
} QueuedNode;

typedef struct {
    MrnWayGuide *guide;
    float grade;
    float *ground, *rates, *tolls; /* of each node: its height, the cost of a metre, and that of its holes */
    float slack;                   /* how far a way may leave the ground */
    GArray *heap;                  /* of QueuedNode */
} Flood;

static void push(GArray *heap, QueuedNode entry)
{
    guint at = heap->len;
    QueuedNode *entries = (QueuedNode *)g_array_set_size(heap, at + 1)->data;
    for (; at > 0 && entries[(at - 1) / 2].cost > entry.cost; at = (at - 1) / 2)
        entries[at] = entries[(at - 1) / 2];
    entries[at] = entry;
}

static QueuedNode pop(GArray *heap)
{
    QueuedNode *entries = (QueuedNode *)heap->data, first = entries[0], last = entries[heap->len - 1];
    guint count = heap->len - 1, at = 0;
    for (guint child = 1; child < count; at = child, child = 2 * at + 1) {
        child += child + 1 < count && entries[child + 1].cost < entries[child].cost;
        if (entries[child].cost >= last.cost)
            break;
        entries[at] = entries[child];
    }
    entries[at] = last;
    g_array_set_size(heap, count);
    return first;
}

/* The share of the cells around a node that are too near a hole, raised so that a thin wall counts. */
static float find_blocked(const MrnSite *site, const MrnWayGuide *guide, float x, float y, float gap)
{
    if (mrn_site_room_at(site, x, y) > gap + guide->cell_x + guide->cell_y)
        return 0.0f;
    int across = (int)mrn_clamp(guide->cell_x / gap + 2.0f, 2.0f, 12.0f), blocked = 0;
    float reach = mrn_max(gap, 0.71f * mrn_max(guide->cell_x, guide->cell_y) / (float)across);
    for (int row = 0; row < across; row++)
        for (int column = 0; column < across; column++)
            blocked +=
                mrn_site_room_at(site, x + (((float)column + 0.5f) / (float)across - 0.5f) * guide->cell_x,
                                 y + (((float)row + 0.5f) / (float)across - 0.5f) * guide->cell_y) < reach;
    return (float)blocked / (float)across;
}

static void survey(const Flood *flood, const MrnSite *site, const MrnWayRules *rules)
{
    const MrnWayGuide *guide = flood->guide;
    float toll = HOLE_COST * (site->extent_x + site->extent_y);
    for (int row = 0, node = 0; row < guide->height; row++)
        for (int column = 0; column < guide->width; column++, node++) {
            float x = (float)column * guide->cell_x, y = (float)row * guide->cell_y, heights = 0, squares = 0;
            for (int corner = 0; corner < 4; corner++) {
                float squared = 0;
                heights += mrn_site_ground_at(
                    site, mrn_clamp(x + (corner % 2 ? 0.25f : -0.25f) * guide->cell_x, 0.0f, site->extent_x),
                    mrn_clamp(y + (corner / 2 ? 0.25f : -0.25f) * guide->cell_y, 0.0f, site->extent_y),
                    &squared);
                squares += squared;
            }
            flood->ground[node] = heights / 4.0f;
            flood->rates[node] = mrn_way_hillside_cost(squares / 4.0f);
            flood->tolls[node] = toll * find_blocked(site, guide, x, y, (float)rules->hole_gap);
            guide->nodes[node] = (MrnOutlook){FLT_MAX / 8, flood->ground[node]};
        }
}

/* Offers `node` the way that goes `run` metres to `next`, and on from there. */
static void offer(const Flood *flood, int node, MrnOutlook next, float run, float rate, float toll)
{
    float rise = next.height - flood->ground[node], free = flood->grade * run;
    float excess = mrn_max(fabsf(rise) - free, 0.0f), left = mrn_min(excess, flood->slack);
    float added = (excess - left) / flood->grade, share = left / flood->slack;
    MrnOutlook way = {
        next.cost + toll + run * (rate + share * share) + added * rate * (1.0f + ZIGZAG_COST * rate),
        flood->ground[node] + copysignf(left, rise),
        mrn_mix(next.climb, excess > 0.0f ? copysignf(1.0f, rise) : 0.0f,
                mrn_min(CLIMB_MEMORY * (1.0f + added / run), 1.0f)),
        next.length + run + added,
    };
    if (way.cost < flood->guide->nodes[node].cost) {
        flood->guide->nodes[node] = way;
        push(flood->heap, (QueuedNode){way.cost, node});
    }
}

static void spread(const Flood *flood, int from)
{
    static const int8_t moves[][2] = {{1, 0}, {0, 1}, {1, 1}, {1, -1}, {2, 1}, {1, 2}, {2, -1}, {1, -2}};
    const MrnWayGuide *guide = flood->guide;
    int column = from % guide->width, row = from / guide->width;
    MrnOutlook next = guide->nodes[from];
    for (size_t move = 0; move < 2 * G_N_ELEMENTS(moves); move++) {
        int sign = move % 2 ? -1 : 1, east = sign * moves[move / 2][0], south = sign * moves[move / 2][1];
        int node = from + south * guide->width + east;
        if (column + east < 0 || column + east >= guide->width || row + south < 0 ||
            row + south >= guide->height || guide->nodes[node].cost <= next.cost)
            continue;
        /* The two nodes that the move passes between; for a straight one, its own ends. */
        int aside = ABS(east) == ABS(south) ? east : south / 2 * guide->width + east / 2;
        int a = from + aside, b = node - aside;
        float passed = move < 4 ? 0.0f : mrn_max(flood->tolls[a], flood->tolls[b]);
        float x = (float)east * guide->cell_x, y = (float)south * guide->cell_y;
        offer(flood, node, next, sqrtf(x * x + y * y),
              0.25f * (flood->rates[from] + flood->rates[node] + flood->rates[a] + flood->rates[b]),
              flood->tolls[node] + passed);
    }
}

bool mrn_way_guide_make(MrnWayGuide *guide, const MrnSite *site, const MrnWayRules *rules,
                        MrnProgress *progress, GError **error)
{
    double cell = MAX(rules->radius, sqrt((double)site->extent_x * site->extent_y / MOST_NODES));
    guide->width = 1 + (int)CLAMP(site->extent_x / cell, 1.0, site->heights.width);
    guide->height = 1 + (int)CLAMP(site->extent_y / cell, 1.0, site->heights.height);
    guide->cell_x = site->extent_x / (float)(guide->width - 1);
    guide->cell_y = site->extent_y / (float)(guide->height - 1);
    int count = guide->width * guide->height;
    guide->nodes = g_new(MrnOutlook, count);
    g_autofree float *ground = g_new(float, count), *rates = g_new(float, count),
                     *tolls = g_new(float, count);
    g_autoptr(GArray) heap = g_array_new(FALSE, FALSE, sizeof(QueuedNode));
    Flood flood = {
        guide, (float)rules->grade, ground, rates, tolls, (float)MAX(2.0 * rules->earthwork, 0.3 * cell),
        heap};
    survey(&flood, site, rules);

    float x = (float)(rules->to.x - site->west), y = (float)(rules->to.y - site->north);
    for (int corner = 0; corner < 4; corner++) {
        int column = MIN((int)(x / guide->cell_x), guide->width - 2) + corner % 2;
        int row = MIN((int)(y / guide->cell_y), guide->height - 2) + corner / 2,
            node = row * guide->width + column;
        float run = hypotf((float)column * guide->cell_x - x, (float)row * guide->cell_y - y);
        offer(&flood, node, (MrnOutlook){.height = (float)rules->to.height}, run + 1e-3f * (float)cell,
              rates[node], 0.0f);
    }
    for (int done = 0; heap->len > 0;) {
        QueuedNode entry = pop(heap);
        if (entry.cost > guide->nodes[entry.node].cost)
            continue;
        spread(&flood, entry.node);
        if (done++ % 4096 == 0 && !mrn_progress_report(progress, (double)done / count, error))
            return false;
    }
    return true;
}

void mrn_way_guide_clear(MrnWayGuide *guide)
{
    g_clear_pointer(&guide->nodes, g_free);
}

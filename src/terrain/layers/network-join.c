/* Finding where the lines of a map meet. Only their shapes count, as many maps share no points between them.
 */
#include "terrain/layers/network.h"

#include "base/memory.h"

/* In widths: places this near are one junction, and an end this near a line joins it. */
#define REACH 0.75
/* The sine of the sharpest crossing. Two tracks of one road cross all the time, and make no junctions. */
#define SHARPEST 0.25
/* These bound the work where hundreds of lines lie on one another. */
#define MOST_TRIED 256
#define MOST_JOINED 8
#define MOST_CUTS 2000000
#define POINT_BYTES 112
#define CUT_BYTES 64

/* Numbered things by the square that they lie in. Squares that are far apart may share a list. */
typedef struct {
    double side;
    guint mask;
    int *heads, *next; /* counted from 1; 0 ends a list */
} Buckets;

typedef struct {
    int piece; /* the index of the point that it starts at */
    int node;
    double along;
    double x, y; /* of what it is for: a crossing, or the end of a line */
} Cut;

typedef struct {
    MrnLines *lines;
    double reach;
    int *owners;      /* the line of each point */
    double *stations; /* metres along it */
    Buckets pieces;
    GArray *cuts;
} Noding;

static Buckets make_buckets(double side, guint count)
{
    guint size = 1u << g_bit_storage(count);
    return (Buckets){side, size - 1, g_new0(int, size), g_new0(int, count + 1)};
}

static void clear_buckets(Buckets *buckets)
{
    g_free(buckets->heads);
    g_free(buckets->next);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Buckets, clear_buckets)

/* Of the nine squares around a place; the fifth is its own. */
static int *get_head(const Buckets *buckets, double x, double y, int square)
{
    uint64_t column = (uint64_t)((int64_t)floor(x / buckets->side) + square % 3 - 1);
    uint64_t row = (uint64_t)((int64_t)floor(y / buckets->side) + square / 3 - 1);
    return &buckets->heads[((row * 0x9e3779b97f4a7c15u >> 32) + column) & buckets->mask];
}

static void put_in(Buckets *buckets, double x, double y, int index)
{
    int *head = get_head(buckets, x, y, 4);
    buckets->next[index] = *head;
    *head = index + 1;
}

static void clear_noding(Noding *noding)
{
    mrn_lines_free(noding->lines);
    g_free(noding->owners);
    g_free(noding->stations);
    clear_buckets(&noding->pieces);
    g_array_unref(noding->cuts);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Noding, clear_noding)

/* Points less than `gap` apart say nothing that could be seen. */
static MrnLines *space_evenly(const MrnLines *map, double gap, double step)
{
    MrnLines *lines = mrn_lines_new();
    for (guint index = 0; index < map->lines->len; index++) {
        const MrnLine *line = mrn_lines_get(map, index);
        const MrnSplinePoint *from = mrn_lines_get_point(map, line->first), *last = from + line->count - 1;
        g_array_append_vals(lines->points, from, 1);
        for (const MrnSplinePoint *to = from + 1; to <= last; to++) {
            double length = mrn_spline_point_distance(from, to);
            if (length < gap && to < last)
                continue;
            for (int piece = 1, pieces = (int)ceil(length / step); piece <= pieces; piece++) {
                MrnSplinePoint point = mrn_spline_point_mix(from, to, (double)piece / pieces);
                g_array_append_val(lines->points, point);
            }
            from = to;
        }
        mrn_lines_end(lines, 0, 0);
    }
    return lines;
}

static void list_pieces(Noding *noding, double step)
{
    const MrnLines *lines = noding->lines;
    noding->owners = g_new0(int, lines->points->len + 1);
    noding->stations = g_new0(double, lines->points->len + 1);
    noding->pieces = make_buckets(MAX(step, step / 2.0 + noding->reach), lines->points->len);
    for (guint index = 0; index < lines->lines->len; index++) {
        const MrnLine *line = mrn_lines_get(lines, index);
        for (int i = line->first; i < mrn_line_get_end(line, 1); i++) {
            const MrnSplinePoint *a = mrn_lines_get_point(lines, i), *b = a + 1;
            noding->owners[i] = noding->owners[i + 1] = (int)index;
            noding->stations[i + 1] = noding->stations[i] + mrn_spline_point_distance(a, b);
            put_in(&noding->pieces, (a->x + b->x) / 2.0, (a->y + b->y) / 2.0, i);
        }
    }
}

static int find_pieces_near(const Noding *noding, double x, double y, int found[MOST_TRIED])
{
    int count = 0;
    for (int turn = 0; turn < 9; turn++)
        for (int at = *get_head(&noding->pieces, x, y, (turn + 4) % 9); at && count < MOST_TRIED;
             at = noding->pieces.next[at - 1])
            found[count++] = at - 1;
    return count;
}

static double get_station(const Noding *noding, const Cut *cut)
{
    const double *stations = noding->stations + cut->piece;
    return stations[0] + (stations[1] - stations[0]) * cut->along;
}

/* A line meets itself only after going round. */
static bool are_one_stretch(const Noding *noding, const Cut *a, const Cut *b)
{
    return noding->owners[a->piece] == noding->owners[b->piece] &&
           fabs(get_station(noding, a) - get_station(noding, b)) < 3.0 * noding->reach;
}

static void cut_crossings(Noding *noding, int piece)
{
    const MrnSplinePoint *a = mrn_lines_get_point(noding->lines, piece), *b = a + 1;
    double run_x = b->x - a->x, run_y = b->y - a->y;
    int near[MOST_TRIED], count = find_pieces_near(noding, a->x + run_x / 2.0, a->y + run_y / 2.0, near);
    for (int i = 0, joined = 0; i < count && joined < MOST_JOINED; i++) {
        if (near[i] <= piece)
            continue;
        const MrnSplinePoint *c = mrn_lines_get_point(noding->lines, near[i]), *d = c + 1;
        double other_x = d->x - c->x, other_y = d->y - c->y, area = run_x * other_y - run_y * other_x;
        if (area * area <=
            SHARPEST * SHARPEST * (run_x * run_x + run_y * run_y) * (other_x * other_x + other_y * other_y))
            continue;
        double t = ((c->x - a->x) * other_y - (c->y - a->y) * other_x) / area;
        double u = ((c->x - a->x) * run_y - (c->y - a->y) * run_x) / area;
        if (MAX(fabs(t - 0.5), fabs(u - 0.5)) > 0.500001)
            continue;
        double x = a->x + run_x * t, y = a->y + run_y * t;
        Cut cuts[2] = {{piece, 0, CLAMP(t, 0.0, 1.0), x, y}, {near[i], 0, CLAMP(u, 0.0, 1.0), x, y}};
        if (!are_one_stretch(noding, &cuts[0], &cuts[1])) {
            g_array_append_vals(noding->cuts, cuts, 2);
            joined++;
        }
    }
}

/* Cuts each line that passes an end, where it is nearest. */
static void cut_beside(Noding *noding, Cut end)
{
    Cut cuts[MOST_JOINED];
    double distances[MOST_JOINED];
    int near[MOST_TRIED], count = find_pieces_near(noding, end.x, end.y, near), joined = 0;
    for (int i = 0; i < count; i++) {
        const MrnSplinePoint *a = mrn_lines_get_point(noding->lines, near[i]), *b = a + 1;
        double run_x = b->x - a->x, run_y = b->y - a->y;
        double t =
            ((end.x - a->x) * run_x + (end.y - a->y) * run_y) / MAX(run_x * run_x + run_y * run_y, 1e-30);
        Cut cut = {near[i], 0, CLAMP(t, 0.0, 1.0), end.x, end.y};
        MrnSplinePoint foot = mrn_spline_point_mix(a, b, cut.along);
        double distance = mrn_spline_point_distance(&foot, &(MrnSplinePoint){end.x, end.y});
        if (distance > noding->reach || are_one_stretch(noding, &cut, &end))
            continue;
        int slot = 0;
        while (slot < joined && !are_one_stretch(noding, &cut, &cuts[slot]))
            slot++;
        if (slot < joined ? distance >= distances[slot] : joined == MOST_JOINED)
            continue;
        joined += slot == joined;
        cuts[slot] = cut;
        distances[slot] = distance;
    }
    g_array_append_vals(noding->cuts, cuts, (guint)joined);
    g_array_append_val(noding->cuts, end);
}

static bool refuse_tangle(GError **error)
{
    return mrn_fail(error, MRN_ERROR_LIMIT, _("the lines end and meet too often for one layer"));
}

static bool find_cuts(Noding *noding, MrnProgress *progress, GError **error)
{
    const MrnLines *lines = noding->lines;
    for (guint index = 0, checked = 0; index < lines->lines->len; index++) {
        const MrnLine *line = mrn_lines_get(lines, index);
        for (int end = 0; end < 2; end++) {
            const MrnSplinePoint *point = mrn_lines_get_point(lines, mrn_line_get_end(line, end));
            cut_beside(noding, (Cut){mrn_line_get_end(line, end) - end, 0, end, point->x, point->y});
        }
        for (int piece = line->first; piece < mrn_line_get_end(line, 1); piece++) {
            cut_crossings(noding, piece);
            if (noding->cuts->len > MOST_CUTS)
                return refuse_tangle(error);
            if (noding->cuts->len > 2 * checked &&
                !mrn_memory_check((uint64_t)(checked = noding->cuts->len) * 2 * CUT_BYTES, error))
                return false;
            if (piece % 1024 == 0 &&
                !mrn_progress_report(progress, (double)piece / lines->points->len, error))
                return false;
        }
    }
    return true;
}

/* The first cut in a place stands for all that are within its reach. Those made for one place agree, since
 * each takes the first of them. */
static void gather_nodes(Noding *noding)
{
    Cut *cuts = (Cut *)noding->cuts->data;
    g_auto(Buckets) founders = make_buckets(noding->reach, noding->cuts->len);
    for (int i = 0, n_nodes = 0; i < (int)noding->cuts->len; i++) {
        int founder = i;
        for (int square = 0; square < 9; square++)
            for (int at = *get_head(&founders, cuts[i].x, cuts[i].y, square); at; at = founders.next[at - 1])
                if (hypot(cuts[at - 1].x - cuts[i].x, cuts[at - 1].y - cuts[i].y) <= noding->reach)
                    founder = MIN(founder, at - 1);
        cuts[i].node = founder < i ? cuts[founder].node : n_nodes++;
        if (founder == i)
            put_in(&founders, cuts[i].x, cuts[i].y, i);
    }
}

static int compare_cuts(const void *first, const void *second)
{
    const Cut *a = first, *b = second;
    return a->piece != b->piece ? a->piece - b->piece : (a->along > b->along) - (a->along < b->along);
}

static void add_stretch(const Noding *noding, const Cut *from, const Cut *to, MrnLines *joined)
{
    const MrnSplinePoint *points = mrn_lines_get_point(noding->lines, 0);
    MrnSplinePoint start = mrn_spline_point_mix(&points[from->piece], &points[from->piece + 1], from->along);
    MrnSplinePoint end = mrn_spline_point_mix(&points[to->piece], &points[to->piece + 1], to->along);
    g_array_append_val(joined->points, start);
    for (int i = from->piece + 1; i <= to->piece; i++)
        if (MIN(noding->stations[i] - get_station(noding, from),
                get_station(noding, to) - noding->stations[i]) > noding->reach / 16.0)
            g_array_append_val(joined->points, points[i]);
    g_array_append_val(joined->points, end);
    mrn_lines_end(joined, from->node, to->node);
}

static bool is_repeat(const Noding *noding, const Cut *a, const Cut *b)
{
    return a->node == b->node && are_one_stretch(noding, a, b);
}

/* Each line has a cut at both its ends. */
static MrnLines *cut_up(const Noding *noding)
{
    MrnLines *joined = mrn_lines_new();
    const Cut *cuts = (Cut *)noding->cuts->data;
    for (guint first = 0, last = 0; first < noding->cuts->len; first = ++last) {
        while (last + 1 < noding->cuts->len &&
               noding->owners[cuts[last + 1].piece] == noding->owners[cuts[first].piece])
            last++;
        const Cut *from = &cuts[first], *end = &cuts[last];
        for (const Cut *to = from + 1; to <= end; to++) {
            if (to < end && (is_repeat(noding, from, to) || is_repeat(noding, to, end)))
                continue;
            add_stretch(noding, from, to, joined);
            from = to;
        }
    }
    return joined;
}

MrnLines *mrn_lines_join(const MrnLines *map, double width, double step, MrnProgress *progress,
                         GError **error)
{
    double length = 0.0;
    for (guint index = 0; index < map->lines->len; index++)
        length += mrn_lines_measure(map, mrn_lines_get(map, index));
    /* Half of the room that is left is for the points between those of the map. */
    step = MAX(step, 2.0 * length / (MRN_MAX_NETWORK_POINTS - MRN_MAX_MAP_POINTS));
    if (!mrn_memory_check((map->points->len + (uint64_t)(length / step)) * POINT_BYTES, error))
        return NULL;
    g_auto(Noding) noding = {.lines = space_evenly(map, step / 16.0, step),
                             .reach = MAX(REACH * width, step / 16.0),
                             .cuts = g_array_new(FALSE, FALSE, sizeof(Cut))};
    list_pieces(&noding, step);
    if (!find_cuts(&noding, progress, error) ||
        !mrn_memory_check((uint64_t)noding.cuts->len * 2 * CUT_BYTES +
                              noding.lines->points->len * 2 * sizeof(MrnSplinePoint),
                          error))
        return NULL;
    gather_nodes(&noding);
    g_array_sort(noding.cuts, compare_cuts);
    g_autoptr(MrnLines) joined = cut_up(&noding);
    return joined->points->len <= MRN_MAX_NETWORK_POINTS || refuse_tangle(error) ? g_steal_pointer(&joined)
                                                                                 : NULL;
}

/* The terrain is cut into blocks that fit a core's cache and are meshed independently. Their straight seams
 * cost few triangles as long as each block has many, so a coarse mesh gets large blocks. */
#include "mesh/adaptive.h"

#include "base/memory.h"
#include "mesh/block.h"
#include "mesh/density.h"
#include "mesh/holes.h"
#include "mesh/solid.h"

#define TRIANGLES_PER_BLOCK 4000
#define MIN_BLOCK_SIDE 192
/* A block's heights are in memory all at once. A terrain of more samples than this has blocks of a modest
 * side, unless a budget has too few triangles for so many. */
#define MOST_SAMPLES_AT_ONCE ((size_t)4097 * 4097)
#define MODEST_BLOCK_SIDE 2048
#define FEWEST_TRIANGLES_PER_BLOCK 16
/* What the integers of a triangulation can hold. */
#define MAX_BLOCK_SIDE 32768
/* Of memory, while a block is being built. */
#define BYTES_PER_TRIANGLE 64
/* By how many times the first guess of the triangles may be too high. */
#define GUESS_SLACK 2.0

/* The search for the tolerance that fills a budget. */
#define BUDGET_AIM 0.995
#define BUDGET_ENOUGH 0.99
#define MAX_TRIALS 24
#define NARROWEST_BRACKET 1.002
/* A trial is given up at this many times the budget. */
#define TRIAL_LIMIT 3
/* On natural ground, triangles go as the tolerance to about this power. */
#define USUAL_EXPONENT (-1.5)

/* A finished block: where its records are in the trial's lists. */
typedef struct {
    MrnRect rect;
    size_t first_vertex, n_vertices, first_triangle, n_triangles;
    float error;
    double roughness;
} Block;

/* Every block, at one tolerance. */
typedef struct {
    float tolerance;
    Block *blocks; /* tile by tile */
    int n_blocks;
    MrnPagedList vertex_list, triangle_list;
    uint64_t triangles; /* only a lower bound if `abandoned` */
    bool abandoned;
} Trial;

struct MrnAdaptive {
    const MrnTerrain *terrain;
    MrnAdaptiveRequest request;
    int blocks_across, blocks_down; /* in a tile */
    Trial result;
};

typedef struct {
    const MrnAdaptive *adaptive;
    Trial *trial;
    const size_t *spare_vertices; /* for each block, or NULL */
    uint64_t limit, block_limit;  /* triangles */
    const MrnProgress *progress;
    _Atomic uint64_t triangles;
    atomic_bool out_of_memory;
    GMutex lists_lock;
} Run;

static void trial_clear(Trial *trial)
{
    mrn_paged_list_clear(&trial->vertex_list);
    mrn_paged_list_clear(&trial->triangle_list);
    g_free(trial->blocks);
    *trial = (Trial){0};
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Trial, trial_clear)

void mrn_adaptive_free(MrnAdaptive *adaptive)
{
    if (adaptive)
        trial_clear(&adaptive->result);
    g_free(adaptive);
}

static int count_blocks_in_tile(const MrnAdaptive *adaptive)
{
    return adaptive->blocks_across * adaptive->blocks_down;
}

static MrnRect get_tile_rect(const MrnAdaptive *adaptive, int tile)
{
    return mrn_rect_split(mrn_terrain_bounds(adaptive->terrain), adaptive->request.across,
                          adaptive->request.down, tile);
}

static int find_longest_block_side(const MrnAdaptive *adaptive)
{
    size_t samples = mrn_rect_area(mrn_terrain_bounds(adaptive->terrain));
    uint64_t budget = adaptive->request.budget;
    if (samples <= MOST_SAMPLES_AT_ONCE)
        return MAX_BLOCK_SIDE;
    double needed = budget ? sqrt((double)samples * FEWEST_TRIANGLES_PER_BLOCK / (double)budget) : 0.0;
    return (int)CLAMP(needed, MODEST_BLOCK_SIDE, MAX_BLOCK_SIDE);
}

static void choose_blocks(MrnAdaptive *adaptive, double triangles)
{
    const MrnTerrain *terrain = adaptive->terrain;
    double area = MAX((double)mrn_rect_area(mrn_terrain_bounds(terrain)) * TRIANGLES_PER_BLOCK / triangles,
                      MIN_BLOCK_SIDE * MIN_BLOCK_SIDE);
    int width = (terrain->width - 1) / adaptive->request.across,
        height = (terrain->height - 1) / adaptive->request.down;
    /* In a narrow tile, blocks are as much longer as they are narrower. */
    double side = MAX(sqrt(area), area / MIN(width, height));
    int longest = find_longest_block_side(adaptive);
    adaptive->blocks_across = MAX((int)lround(width / side), (width - 1) / longest + 1);
    adaptive->blocks_down = MAX((int)lround(height / side), (height - 1) / longest + 1);
}

/* Lists of its own would cost even the smallest block two whole pages. */
static void keep_block(Run *run, int index, const MrnBlockMesh *built)
{
    Trial *trial = run->trial;
    const MrnMesh *mesh = built->mesh;
    G_GNUC_UNUSED g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&run->lists_lock);
    trial->blocks[index] = (Block){.rect = mesh->rect,
                                   .first_vertex = trial->vertex_list.length,
                                   .n_vertices = mesh->n_vertices,
                                   .first_triangle = trial->triangle_list.length,
                                   .n_triangles = mesh->n_triangles,
                                   .error = built->error,
                                   .roughness = built->roughness};
    mrn_paged_list_append_all(&trial->vertex_list, &mesh->vertices);
    mrn_paged_list_append_all(&trial->triangle_list, &mesh->triangles);
}

static void build_block(int index, void *data)
{
    Run *run = data;
    const MrnAdaptive *adaptive = run->adaptive;
    if (run->triangles > run->limit || run->out_of_memory)
        return;
    MrnRect tile = get_tile_rect(adaptive, index / count_blocks_in_tile(adaptive));
    MrnBlockRequest request = {
        .rect = mrn_rect_split(tile, adaptive->blocks_across, adaptive->blocks_down,
                               index % count_blocks_in_tile(adaptive)),
        .tolerance = run->trial->tolerance,
        .spare_vertices = run->spare_vertices ? run->spare_vertices[index] : 0,
        .most_triangles = MIN(run->limit, run->block_limit),
    };
    MrnBlockMesh block = mrn_block_mesh_build(adaptive->terrain, &request, run->progress);
    g_autoptr(MrnMesh) mesh = block.mesh;
    if (mesh)
        keep_block(run, index, &block);
    if (block.too_many && run->limit <= run->block_limit)
        run->triangles += run->limit + 1;
    else if (!mesh)
        run->out_of_memory = true;
    else if (!adaptive->request.solid)
        run->triangles += mesh->n_triangles;
    else
        run->triangles += mrn_solid_count_triangles(mesh->n_triangles, mrn_solid_count_open_edges(mesh, tile),
                                                    mrn_holes_touch(adaptive->terrain, tile));
}

/* Gives the trial up, without failing, past `limit` triangles. */
static bool run_trial(const MrnAdaptive *adaptive, Trial *trial, const size_t *spare_vertices, uint64_t limit,
                      MrnProgress *progress, GError **error)
{
    int count = count_blocks_in_tile(adaptive) * adaptive->request.across * adaptive->request.down;
    uint64_t block_samples = mrn_rect_area(mrn_terrain_bounds(adaptive->terrain)) / (uint64_t)count;
    if (!mrn_memory_check(
            block_samples * (sizeof(float) + 1) * (uint64_t)MIN(count, mrn_parallel_get_threads()), NULL))
        return mrn_fail(
            error, MRN_ERROR_LIMIT,
            _("not enough memory for triangles so large; allow at least %llu, or use --step"),
            (unsigned long long)(block_samples * (uint64_t)count / MODEST_BLOCK_SIDE / MODEST_BLOCK_SIDE +
                                 1) *
                FEWEST_TRIANGLES_PER_BLOCK);
    uint64_t room = MAX(mrn_memory_available() / BYTES_PER_TRIANGLE, TRIANGLES_PER_BLOCK);
    trial->blocks = g_new0(Block, count);
    trial->n_blocks = count;
    Run run = {adaptive, trial, spare_vertices, limit, room, progress};
    g_mutex_init(&run.lists_lock);
    bool finished = mrn_parallel_run(count, build_block, &run, progress, error);
    g_mutex_clear(&run.lists_lock);
    if (!finished)
        return false;
    trial->abandoned = run.triangles > run.limit;
    trial->triangles = trial->abandoned ? run.limit : run.triangles;
    if (run.out_of_memory)
        return mrn_fail(error, MRN_ERROR_LIMIT,
                        _("not enough memory for so fine a mesh; allow a larger error or fewer triangles"));
    return true;
}

/* Where the ground offers no tolerance that fills the budget, the rest goes to the roughest blocks. */
static bool spend_rest(MrnAdaptive *adaptive, MrnProgress *progress, GError **error)
{
    const Trial *result = &adaptive->result;
    bool mirrored =
        adaptive->request.solid && mrn_holes_touch(adaptive->terrain, mrn_terrain_bounds(adaptive->terrain));
    uint64_t left = (adaptive->request.budget - result->triangles) / (mirrored ? 4 : 2);
    double roughness = 0.0;
    for (int i = 0; i < result->n_blocks; i++)
        roughness += result->blocks[i].roughness;
    if (left == 0 || roughness == 0.0)
        return true;

    g_autofree size_t *spare = g_new(size_t, result->n_blocks);
    double share = 0.0;
    for (size_t i = 0, given = 0; i < (size_t)result->n_blocks; given += spare[i++]) {
        share += result->blocks[i].roughness;
        spare[i] = (size_t)((double)left * (share / roughness)) - given;
    }
    Trial fuller = {.tolerance = result->tolerance};
    bool done = run_trial(adaptive, &fuller, spare, UINT64_MAX, progress, error);
    trial_clear(&adaptive->result);
    adaptive->result = fuller;
    return done;
}

typedef struct {
    double tolerance, triangles;
} Point;

/* The next tolerance to try, by a power law through the last two trials, within what is known to be too
 * fine and known to fit. */
static double choose_tolerance(Point before, Point last, double aim, double too_fine, double fits)
{
    double exponent = log(last.triangles / before.triangles) / log(last.tolerance / before.tolerance);
    exponent = exponent < 0.0 ? CLAMP(exponent, -4.0, -0.1) : exponent == 0.0 ? -0.1 : USUAL_EXPONENT;
    double next = last.tolerance * CLAMP(pow(aim / last.triangles, 1.0 / exponent), 1.0 / 64, 64.0);
    if (!(next > too_fine && next < fits))
        next = too_fine > 0.0 ? sqrt(too_fine * fits) : fits / 8;
    /* Rounded, so that the last bit of a library's pow() does not choose the mesh. */
    int power = 0;
    double fraction = frexp(next, &power);
    return ldexp(round(fraction * 4096) / 4096, power);
}

static bool fill_budget(MrnAdaptive *adaptive, const MrnDensity *density, MrnProgress *progress,
                        GError **error)
{
    uint64_t budget = adaptive->request.budget;
    float lowest = 0.0f, highest = 0.0f;
    mrn_grid_find_extremes(adaptive->terrain->heights, &lowest, &highest);
    /* No error is larger than the first of these, and below the second only exactness is left. */
    double coarsest = 2.0 * (highest - lowest), finest = 0x1p-26 * coarsest;
    double too_fine = -1.0, fits = coarsest, tolerance = mrn_density_guess_tolerance(density, (double)budget);
    Point before = {NAN, NAN};
    double done = 0.0;
    for (int i = 0; i < MAX_TRIALS; i++) {
        MrnProgress stage = mrn_progress_part(progress, done, done + (1.0 - done) / 3);
        done += stage.span;
        g_auto(Trial) trial = {.tolerance = tolerance < finest ? 0.0f : (float)tolerance};
        if (!run_trial(adaptive, &trial, NULL, TRIAL_LIMIT * budget + TRIANGLES_PER_BLOCK, &stage, error))
            return false;
        Point last = {MAX(trial.tolerance, finest), (double)MAX(trial.triangles, 1)};
        if (trial.triangles > budget) {
            too_fine = last.tolerance;
        } else {
            trial_clear(&adaptive->result);
            adaptive->result = trial;
            trial = (Trial){0};
            fits = mrn_adaptive_get_error(adaptive) == 0.0 ? 0.0 : last.tolerance;
            if (last.triangles >= BUDGET_ENOUGH * (double)budget)
                return true;
        }
        if (fits <= MAX(too_fine, finest) * NARROWEST_BRACKET)
            break;
        tolerance = choose_tolerance(before, last, BUDGET_AIM * (double)budget, too_fine, fits);
        /* A power law creeps up on a jump in the count, which halving the bracket finds. */
        if (i > 3 && i % 2 == 0 && too_fine > 0.0)
            tolerance = sqrt(too_fine * fits);
        before = last;
    }

    MrnProgress stage = mrn_progress_part(progress, done, 1.0);
    if (!adaptive->result.blocks) {
        adaptive->result.tolerance = (float)coarsest;
        if (!run_trial(adaptive, &adaptive->result, NULL, UINT64_MAX, &stage, error))
            return false;
    }
    return adaptive->result.triangles >= budget || spend_rest(adaptive, &stage, error);
}

/* A mesh has half as many vertices as triangles, and is held twice: by block, and by tile. */
static bool has_room(uint64_t triangles)
{
    return mrn_mesh_check_room(triangles, 2 * triangles, NULL);
}

/* The guess is rough, so only what is hopeless is refused. */
static bool check_guess(double guess, uint64_t capacity, GError **error)
{
    uint64_t least = (uint64_t)(guess / GUESS_SLACK), room = least;
    if (capacity > 0 && least > capacity)
        return mrn_fail(
            error, MRN_ERROR_LIMIT,
            _("about %.0f triangles are too many for this format; --max-triangles=%llu would fit, "
              "or more --tiles"),
            guess, (unsigned long long)capacity);
    while (room > TRIANGLES_PER_BLOCK && !has_room(room))
        room /= 2;
    return room == least ||
           mrn_fail(error, MRN_ERROR_LIMIT,
                    _("an adaptive mesh of about %.0f triangles fits neither in memory nor on the swap disk; "
                      "--max-triangles=%llu would, and --step needs no room"),
                    guess, (unsigned long long)room / 2);
}

MrnAdaptive *mrn_adaptive_new(const MrnTerrain *terrain, const MrnAdaptiveRequest *request,
                              MrnProgress *progress, GError **error)
{
    g_autoptr(MrnAdaptive) adaptive = g_new0(MrnAdaptive, 1);
    adaptive->terrain = terrain;
    adaptive->request = *request;
    g_autofree MrnDensity *density = mrn_density_new(terrain->heights);
    double guess = mrn_density_guess_triangles(density, request->budget ? 0.0 : request->max_error);
    guess = request->budget ? MIN(guess, (double)request->budget) : guess;
    if (!check_guess(guess, request->capacity, error))
        return NULL;
    choose_blocks(adaptive, guess);
    if (request->budget)
        return fill_budget(adaptive, density, progress, error) ? g_steal_pointer(&adaptive) : NULL;

    float tolerance = (float)request->max_error;
    adaptive->result.tolerance = tolerance > request->max_error ? nextafterf(tolerance, 0.0f) : tolerance;
    return run_trial(adaptive, &adaptive->result, NULL, UINT64_MAX, progress, error)
               ? g_steal_pointer(&adaptive)
               : NULL;
}

uint64_t mrn_adaptive_count_triangles(const MrnAdaptive *adaptive)
{
    return adaptive->result.triangles;
}

double mrn_adaptive_get_error(const MrnAdaptive *adaptive)
{
    float error = 0.0f;
    for (int i = 0; i < adaptive->result.n_blocks; i++)
        error = fmaxf(error, adaptive->result.blocks[i].error);
    return error;
}

static size_t get_key(int x, int y)
{
    return (size_t)y * MRN_MAX_SIDE + (size_t)x;
}

/* Adds a block's vertices and triangles; `shared` numbers the vertices on seams, from 1. */
static void append_block(MrnMesh *mesh, const Trial *trial, const Block *block, GHashTable *shared)
{
    g_autofree uint32_t *numbers = g_new(uint32_t, block->n_vertices);
    g_autofree MrnVertex *vertices = g_new(MrnVertex, block->n_vertices);
    g_autofree MrnTriangle *triangles = g_new(MrnTriangle, block->n_triangles);
    mrn_paged_list_read(&trial->vertex_list, block->first_vertex, block->n_vertices, vertices);
    mrn_paged_list_read(&trial->triangle_list, block->first_triangle, block->n_triangles, triangles);
    MrnRect rect = block->rect;
    size_t added = 0;
    for (size_t i = 0; i < block->n_vertices; i++) {
        int x = (int)vertices[i].x, y = (int)vertices[i].y;
        if (x == rect.x0 || y == rect.y0 || x == rect.x1 - 1 || y == rect.y1 - 1) {
            void *key = GSIZE_TO_POINTER(get_key(x, y));
            numbers[i] = GPOINTER_TO_UINT(g_hash_table_lookup(shared, key));
            if (numbers[i] > 0) {
                numbers[i]--;
                continue;
            }
            g_hash_table_insert(shared, key, GSIZE_TO_POINTER(mesh->n_vertices + added + 1));
        }
        numbers[i] = (uint32_t)(mesh->n_vertices + added);
        vertices[added++] = vertices[i];
    }
    for (size_t i = 0; i < block->n_triangles; i++)
        for (int corner = 0; corner < 3; corner++)
            triangles[i].corners[corner] = numbers[triangles[i].corners[corner]];
    mrn_mesh_add_vertices(mesh, added, vertices);
    mrn_mesh_add_triangles(mesh, block->n_triangles, triangles);
}

static gboolean lies_north(void *key, void *number, void *block)
{
    return GPOINTER_TO_SIZE(key) < get_key(0, ((const Block *)block)->rect.y0);
}

MrnMesh *mrn_adaptive_make_tile(const MrnAdaptive *adaptive, int tile, GError **error)
{
    int count = count_blocks_in_tile(adaptive);
    Block *blocks = adaptive->result.blocks + tile * count;
    uint64_t vertices = 0, triangles = 0;
    for (int i = 0; i < count; i++) {
        vertices += blocks[i].n_vertices;
        triangles += blocks[i].n_triangles;
    }
    if (!mrn_mesh_check_room(vertices, triangles, error))
        return NULL;
    MrnMesh *mesh = mrn_mesh_new_empty(adaptive->terrain, get_tile_rect(adaptive, tile));
    g_autoptr(GHashTable) shared = g_hash_table_new(NULL, NULL);
    for (int i = 0; i < count; i++) {
        if (i % adaptive->blocks_across == 0)
            g_hash_table_foreach_remove(shared, lies_north, &blocks[i]);
        append_block(mesh, &adaptive->result, &blocks[i], shared);
    }
    return mesh;
}

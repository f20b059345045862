#include "support/extremes.h"

#include "base/number.h"
#include "ops/live/evaluate.h"
#include "support/ground.h"

#include <math.h>

#define MAX_SIDE 170

typedef struct {
    GRand *random;
    const MrnTerrain *terrain;
    double wildness;
} Dice;

static bool is_wild(const Dice *dice)
{
    return g_rand_double(dice->random) < dice->wildness;
}

/* A limit, or a size from anywhere among the powers of ten. */
static double draw_extreme(const Dice *dice, double min, double max)
{
    double size = pow(10.0, g_rand_double_range(dice->random, -7.0, 9.0));
    const double picks[] = {min, max, max, 0.0, size, -size};
    double pick = picks[g_rand_int_range(dice->random, 0, G_N_ELEMENTS(picks))];
    return CLAMP(pick, min, max);
}

static double draw_number(const Dice *dice, const MrnParameter *parameter)
{
    if (is_wild(dice))
        return draw_extreme(dice, parameter->min, parameter->max);
    const MrnSlider *slider = &parameter->slider;
    double scales[] = {1.0, mrn_terrain_longer_extent(dice->terrain), 30.0, 30.0,
                       MIN(dice->terrain->spacing_x, dice->terrain->spacing_y)};
    double number =
        slider->min < slider->max
            ? g_rand_double_range(dice->random, slider->min, slider->max) * scales[slider->scale]
            : g_rand_double_range(dice->random, MAX(parameter->min, -200), MIN(parameter->max, 200));
    return CLAMP(number, parameter->min, parameter->max);
}

static double draw_position(const Dice *dice, double extent)
{
    int wild_throws = 0;
    while (wild_throws < 3 && is_wild(dice))
        wild_throws++;
    if (wild_throws == 3)
        return draw_extreme(dice, -MRN_MAX_METRES, MRN_MAX_METRES);
    return MIN(g_rand_double_range(dice->random, -0.1, 1.1) * extent, MRN_MAX_METRES);
}

static char *draw_path(const Dice *dice, int n_points)
{
    GString *path = g_string_new(NULL);
    for (int point = 0; point < n_points; point++) {
        double x = draw_position(dice, mrn_terrain_extent_x(dice->terrain));
        double y = draw_position(dice, mrn_terrain_extent_y(dice->terrain));
        g_string_append_printf(path, "%g,%g,%g,%g;", x, y, g_rand_double(dice->random), point % 2 * 0.05);
    }
    return g_string_free(path, FALSE);
}

static char *draw_value(const Dice *dice, const MrnParameter *parameter)
{
    static const char *const odd_names[] = {" padded ", "a=b;c\\n#[d]", "언덕 “Höhe”", "it's"};
    GRand *random = dice->random;
    double a = draw_number(dice, parameter), b = draw_number(dice, parameter);
    int small = g_rand_int_range(random, 0, 4), n_choices = 0;
    switch (parameter->type) {
    case MRN_TYPE_INTEGER:
    case MRN_TYPE_MATERIAL:
        return g_strdup_printf("%d", (int)parameter->min + small + (parameter->type == MRN_TYPE_MATERIAL));
    case MRN_TYPE_SEED:
    case MRN_TYPE_COLOR:
        return g_strdup_printf("%d", g_rand_int_range(random, 100000, 999999));
    case MRN_TYPE_BOOLEAN:
        return g_strdup(small ? "false" : "true");
    case MRN_TYPE_CHOICE:
        while (parameter->choices[n_choices].name)
            n_choices++;
        return g_strdup(parameter->choices[g_rand_int_range(random, 0, n_choices)].name);
    case MRN_TYPE_TEXT:
        return dice->wildness > 0.0 ? g_strdup(odd_names[small]) : g_strdup_printf("name %d", small);
    case MRN_TYPE_RANGE:
        return g_strdup_printf("%g:%g", MIN(a, b), MAX(a, b));
    case MRN_TYPE_PAIR:
        return is_wild(dice) ? g_strdup_printf("%g:%g", a, b) : g_strdup_printf("%d:2", small + 1);
    case MRN_TYPE_SIZE: {
        int width = is_wild(dice) && small == 0 ? MRN_MIN_SIDE : g_rand_int_range(random, 2, MAX_SIDE);
        return g_strdup_printf("%dx%d", width, g_rand_int_range(random, 2, is_wild(dice) ? 20 : MAX_SIDE));
    }
    case MRN_TYPE_POINT:
        return g_strdup_printf("%g,%g", a, b);
    case MRN_TYPE_LIST:
        return small ? g_strdup(mrn_number_text(a).text) : g_strdup_printf("%g;%g", a, b);
    case MRN_TYPE_PATH:
        return draw_path(dice, small + 1);
    default:
        return parameter->type == MRN_TYPE_FILE ? NULL : g_strdup(mrn_number_text(a).text);
    }
}

/* Lengths by which the grid may grow are held to what keeps it small. */
static void keep_small(MrnOperation *operation, const MrnTerrain *terrain)
{
    if (mrn_operation_get_type(operation)->group != MRN_GROUP_GRID)
        return;
    double room = MAX(MAX_SIDE - MAX(terrain->width, terrain->height), 2) / 2.0 *
                  MIN(terrain->spacing_x, terrain->spacing_y);
    const MrnParameter *parameter = NULL;
    for (int index = 0; (parameter = mrn_operation_get_parameter(operation, index)); index++)
        if (parameter->slider.scale == MRN_SCALE_CELL && mrn_operation_has(operation, parameter->name))
            mrn_operation_set_number(operation, parameter->name,
                                     MAX(mrn_operation_get_number(operation, parameter->name),
                                         mrn_terrain_longer_extent(terrain) / MAX_SIDE),
                                     NULL);
        else if (parameter->unit == MRN_UNIT_METRES &&
                 mrn_operation_get_number_or(operation, parameter->name, 0.0) > room)
            mrn_operation_set_number(operation, parameter->name, room, NULL);
}

static bool is_mask(const MrnParameter *parameter)
{
    for (const MrnParameter *shared = mrn_mask_parameters; shared->name; shared++)
        if (shared == parameter)
            return true;
    return false;
}

MrnOperation *extremes_draw_operation(GRand *random, const MrnTerrain *terrain, double wildness)
{
    int n_types = 0;
    while (mrn_operation_types()[n_types])
        n_types++;
    return extremes_draw_values(random, mrn_operation_types()[g_rand_int_range(random, 0, n_types)], terrain,
                                wildness);
}

MrnOperation *extremes_draw_values(GRand *random, const MrnOperationType *type, const MrnTerrain *terrain,
                                   double wildness)
{
    Dice dice = {.random = random, .terrain = terrain, .wildness = wildness};
    MrnOperation *operation = mrn_operation_new(type);
    const MrnParameter *parameter = NULL;
    for (int index = 0; (parameter = mrn_operation_get_parameter(operation, index)); index++) {
        bool wanted = parameter->type == MRN_TYPE_TEXT || (!parameter->optional && !parameter->fallback);
        if (g_str_equal(parameter->name, "layer"))
            wanted = g_rand_boolean(random);
        if (parameter->role == MRN_ROLE_EITHER)
            wanted = parameter == mrn_operation_find_role(operation, MRN_ROLE_EITHER)
                         ? g_rand_boolean(random)
                         : !mrn_operation_has(operation, parameter[-1].name);
        /* Many masks together would let nothing through. */
        double chance = is_mask(parameter) ? 0.07 : MAX(wildness, 0.15);
        if (wanted || g_rand_double(random) < chance) {
            g_autofree char *value = draw_value(&dice, parameter);
            mrn_operation_set(operation, parameter->name, value, NULL);
        }
    }
    keep_small(operation, terrain);
    return operation;
}

MrnTerrain *extremes_new_terrain(uint32_t seed)
{
    MrnTerrain *terrain = ground_rough(135, 24, seed);
    if (seed % 2) {
        mrn_terrain_set_spacing(terrain, 2.0, 3.0);
        mrn_terrain_set_georeference(terrain, (double[]){500000, 2, 0, 4100000, 0, -3}, NULL);
    }
    return terrain;
}

void extremes_step(GRand *random, MrnTerrain *terrain)
{
    g_autoptr(MrnTerrain) before = mrn_terrain_copy(terrain);
    for (;;) {
        g_autoptr(MrnOperation) operation = extremes_draw_operation(random, terrain, 0.6);
        if (mrn_operation_get_type(operation)->history_steps != 0)
            continue;
        g_autofree char *line = mrn_operation_dup_line(operation);
        if (g_test_verbose())
            g_test_message("%s", line);
        g_autoptr(GError) error = NULL;
        if (mrn_operation_apply(operation, terrain, NULL, &error)) {
            /* A layer that fails stays stale. */
            mrn_live_settle(terrain, NULL, NULL);
            return;
        }
        g_assert_nonnull(error);
        g_assert_true(mrn_terrain_equal(terrain, before));
    }
}

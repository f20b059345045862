#include "io/import/import-options.h"

#include "base/number.h"
#include "terrain/terrain.h"

#include <math.h>
#include <string.h>

static const char *const channel_names[] = {"luminance",   "red",       "green", "blue", "alpha",
                                            "terrain-rgb", "terrarium", "gsi",   "rg16"};
static const char *const type_names[] = {NULL, "u8", "u16", "s16", "f32"};
static const char *const order_names[] = {NULL, "little", "big"};
static const char *const unit_names[] = {NULL, "metres", "feet", "us-feet"};
static const char *const edge_names[] = {NULL, "shared", "separate"};

const char *mrn_channel_name(MrnChannel channel)
{
    return channel_names[channel];
}

const char *mrn_raw_type_name(MrnRawType type)
{
    return type_names[type];
}

const char *mrn_raw_order_name(MrnRawOrder order)
{
    return order_names[order];
}

int mrn_raw_type_bytes(MrnRawType type)
{
    return type == MRN_RAW_F32 ? 4 : type == MRN_RAW_U8 ? 1 : 2;
}

void mrn_import_options_clear(MrnImportOptions *options)
{
    g_strfreev(options->others);
    g_strfreev(options->weights);
    g_free(options->color_map);
    *options = (MrnImportOptions){0};
}

MrnImportOptions mrn_import_options_copy(const MrnImportOptions *options)
{
    MrnImportOptions copy = options ? *options : (MrnImportOptions){0};
    copy.others = g_strdupv(copy.others);
    copy.weights = g_strdupv(copy.weights);
    copy.color_map = g_strdup(copy.color_map);
    return copy;
}

static bool refuse(const char *name, const char *text, const char *expected, GError **error)
{
    return mrn_fail(error, MRN_ERROR_USAGE, _("--%s takes %s, not “%s”"), name, expected, text);
}

/* The index of `text` among the words, or -1 with an error that lists them. */
static int choose(const char *name, const char *text, const char *const *words, int count, GError **error)
{
    g_autoptr(GString) list = g_string_new(NULL);
    for (int i = 0; i < count; i++) {
        if (!words[i])
            continue;
        if (g_ascii_strcasecmp(text, words[i]) == 0)
            return i;
        g_string_append_printf(list, "%s%s", list->len ? "|" : "", words[i]);
    }
    refuse(name, text, list->str, error);
    return -1;
}

static bool set_range(MrnImportOptions *options, const char *name, const char *text, GError **error)
{
    double ends[2];
    if (mrn_numbers_parse(text, ":", ends, 2) != 2 || ends[0] >= ends[1] || ends[0] < -MRN_MAX_METRES ||
        ends[1] > MRN_MAX_METRES)
        return refuse(name, text, _("MIN:MAX in metres, with MIN below MAX"), error);
    options->has_range = true;
    options->range_min = ends[0];
    options->range_max = ends[1];
    return true;
}

static bool set_spacing(MrnImportOptions *options, const char *name, const char *text, GError **error)
{
    double steps[2];
    int count = mrn_numbers_parse(text, ":", steps, 2);
    if (count == 0 || MIN(steps[0], steps[count - 1]) < MRN_MIN_SPACING ||
        MAX(steps[0], steps[count - 1]) > MRN_MAX_SPACING)
        return refuse(name, text, _("M or MX:MY, from 0.000001 to 1000000 metres"), error);
    options->spacing_x = steps[0];
    options->spacing_y = steps[count - 1];
    return true;
}

static bool set_raw_size(MrnImportOptions *options, const char *name, const char *text, GError **error)
{
    double sides[2];
    if (mrn_numbers_parse(text, "xX", sides, 2) != 2 || sides[0] != floor(sides[0]) ||
        sides[1] != floor(sides[1]) || MIN(sides[0], sides[1]) < MRN_MIN_SIDE ||
        MAX(sides[0], sides[1]) > MRN_MAX_SIDE) {
        g_autofree char *expected =
            g_strdup_printf(_("WxH, from %d to %d samples a side"), MRN_MIN_SIDE, MRN_MAX_SIDE);
        return refuse(name, text, expected, error);
    }
    options->raw.width = (int)sides[0];
    options->raw.height = (int)sides[1];
    return true;
}

static bool set_band(MrnImportOptions *options, const char *name, const char *text, GError **error)
{
    if (strlen(text) >= sizeof options->band || text[strspn(text, "0")] == '\0')
        return refuse(name, text, _("a number from 1, or a name"), error);
    g_strlcpy(options->band, text, sizeof options->band);
    return true;
}

static bool set_switch(bool *on, const char *name, const char *text, GError **error)
{
    static const char *const words[] = {"false", "true"};
    int index = text ? choose(name, text, words, G_N_ELEMENTS(words), error) : 1;
    if (index >= 0)
        *on = index == 1;
    return index >= 0;
}

static bool set_bounds(MrnImportOptions *options, const char *name, const char *text, GError **error)
{
    double ends[4];
    if (mrn_numbers_parse(text, ",", ends, 4) != 4 || ends[0] >= ends[2] || ends[1] >= ends[3] ||
        MAX(-MIN(ends[0], ends[1]), MAX(ends[2], ends[3])) > 1e15)
        return refuse(name, text, _("W,S,E,N in the file’s coordinates, with W below E and S below N"),
                      error);
    options->has_bounds = true;
    memcpy(options->bounds, ends, sizeof ends);
    return true;
}

static bool add_path(char ***paths, const char *path)
{
    size_t count = *paths ? g_strv_length(*paths) : 0;
    *paths = g_renew(char *, *paths, count + 2);
    (*paths)[count] = g_strdup(path);
    (*paths)[count + 1] = NULL;
    return true;
}

static bool set_choice(MrnImportOptions *options, const char *name, const char *text, GError **error)
{
    int index = -1;
    if (g_str_equal(name, "channel")) {
        index = choose(name, text, channel_names, G_N_ELEMENTS(channel_names), error);
        options->channel = index < 0 ? options->channel : (MrnChannel)index;
    } else if (g_str_equal(name, "raw-type")) {
        index = choose(name, text, type_names, G_N_ELEMENTS(type_names), error);
        options->raw.type = index < 0 ? options->raw.type : (MrnRawType)index;
    } else if (g_str_equal(name, "raw-order")) {
        index = choose(name, text, order_names, G_N_ELEMENTS(order_names), error);
        options->raw.order = index < 0 ? options->raw.order : (MrnRawOrder)index;
    } else if (g_str_equal(name, "height-unit")) {
        index = choose(name, text, unit_names, G_N_ELEMENTS(unit_names), error);
        options->unit = index < 0 ? options->unit : (MrnHeightUnit)index;
    } else if (g_str_equal(name, "tile-edges")) {
        index = choose(name, text, edge_names, G_N_ELEMENTS(edge_names), error);
        options->tile_edges = index < 0 ? options->tile_edges : (MrnTileEdges)index;
    } else {
        mrn_fail(error, MRN_ERROR_USAGE, _("unknown input option --%s"), name);
    }
    return index >= 0;
}

bool mrn_import_options_set(MrnImportOptions *options, const char *name, const char *text, GError **error)
{
    name += strspn(name, "-");
    if (g_str_equal(name, "flip-y"))
        return set_switch(&options->flip_y, name, text, error);
    if (g_str_equal(name, "join-tiles"))
        return set_switch(&options->join_tiles, name, text, error);
    if (!text || !*text)
        return mrn_fail(error, MRN_ERROR_USAGE, _("--%s needs a value"), name);
    if (g_str_equal(name, "height-range"))
        return set_range(options, name, text, error);
    if (g_str_equal(name, "spacing"))
        return set_spacing(options, name, text, error);
    if (g_str_equal(name, "raw-size"))
        return set_raw_size(options, name, text, error);
    if (g_str_equal(name, "band"))
        return set_band(options, name, text, error);
    if (g_str_equal(name, "weights"))
        return add_path(&options->weights, text);
    if (g_str_equal(name, "with"))
        return add_path(&options->others, text);
    if (g_str_equal(name, "bounds"))
        return set_bounds(options, name, text, error);
    if (g_str_equal(name, "color-map")) {
        g_free(options->color_map);
        options->color_map = g_strdup(text);
        return true;
    }
    return set_choice(options, name, text, error);
}

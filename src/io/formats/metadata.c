#include "io/formats/metadata.h"

#include "base/number.h"
#include "io/files/text.h"

#include <json-glib/json-glib.h>
#include <math.h>
#include <string.h>

#define METADATA_VERSION 1
/* Counts changes that an older reader can pass over. */
#define METADATA_REVISION 2
#define MOST_DEPTH 8

void mrn_metadata_clear(MrnMetadata *metadata)
{
    g_clear_pointer(&metadata->georeference.wkt, g_ref_string_release);
    *metadata = (MrnMetadata){0};
}

static void append_number(GString *text, const char *key, double value)
{
    g_string_append_printf(text, ",\n  \"%s\": %s", key, mrn_number_text(value).text);
}

/* PNG text chunks are Latin-1, so all that is not ASCII is escaped. */
static void append_string(GString *text, const char *key, const char *value)
{
    g_string_append_printf(text, ",\n  \"%s\": \"", key);
    g_autofree char *valid = g_utf8_make_valid(value, -1);
    g_autofree gunichar2 *units = g_utf8_to_utf16(valid, -1, NULL, NULL, NULL);
    for (const gunichar2 *unit = units; *unit; unit++) {
        if (*unit == '"' || *unit == '\\')
            g_string_append_printf(text, "\\%c", *unit);
        else if (*unit < ' ' || *unit > '~')
            g_string_append_printf(text, "\\u%04x", *unit);
        else
            g_string_append_c(text, (char)*unit);
    }
    g_string_append_c(text, '"');
}

/* All but the closing brace. */
static GString *begin_metadata(const MrnRaster *raster)
{
    const MrnRasterScale *scale = raster->scale;
    GString *text = g_string_new("{\n  \"moraine\": " G_STRINGIFY(METADATA_VERSION));
    append_number(text, "revision", METADATA_REVISION);
    append_number(text, "width", raster->width);
    append_number(text, "height", raster->height);
    append_number(text, "spacing_x", scale->spacing_x);
    append_number(text, "spacing_y", scale->spacing_y);
    append_number(text, "min", scale->range_min);
    append_number(text, "max", scale->range_max);
    append_string(text, "samples", scale->in_metres ? "metres" : "range");
    append_string(text, "first_row", scale->south_first ? "south" : "north");

    const MrnGeoreference *place = raster->georeference;
    if (place && place->present) {
        for (int i = 0; i < 6; i++)
            g_string_append_printf(text, "%s%s", i ? ", " : ",\n  \"transform\": [",
                                   mrn_number_text(place->transform[i]).text);
        g_string_append_c(text, ']');
        if (place->wkt)
            append_string(text, "wkt", place->wkt);
    } else if (scale->west != 0 || scale->south != 0) {
        append_number(text, "west", scale->west);
        append_number(text, "south", scale->south);
    }
    return text;
}

static char *end_metadata(GString *text)
{
    return g_string_free(g_string_append(text, "\n}\n"), false);
}

char *mrn_metadata_format(const MrnRaster *raster)
{
    return raster->scale ? end_metadata(begin_metadata(raster)) : NULL;
}

bool mrn_sidecar_write(MrnOutputSet *set, const char *path, const MrnRaster *raster, uint64_t file_bytes,
                       uint32_t file_checksum, GError **error)
{
    static const MrnRawType types[] = {
        [MRN_SAMPLE_U8] = MRN_RAW_U8, [MRN_SAMPLE_U16] = MRN_RAW_U16, [MRN_SAMPLE_F32] = MRN_RAW_F32};
    if (!raster->scale)
        return true;
    GString *open = begin_metadata(raster);
    append_string(open, "type", mrn_raw_type_name(types[raster->type]));
    append_number(open, "bytes", (double)file_bytes);
    append_number(open, "crc32", file_checksum);
    g_autofree char *text = end_metadata(open);
    g_autofree char *sidecar = g_strconcat(path, MRN_SIDECAR_SUFFIX, NULL);
    return mrn_output_set_add_bytes(set, sidecar, text, strlen(text), error);
}

/* NaN for anything but a number from `low` to `high`. */
static double number_of(JsonNode *node, double low, double high)
{
    GType type = node && JSON_NODE_HOLDS_VALUE(node) ? json_node_get_value_type(node) : G_TYPE_INVALID;
    double value = type == G_TYPE_DOUBLE || type == G_TYPE_INT64 ? json_node_get_double(node) : NAN;
    return value >= low && value <= high ? value : NAN;
}

static double get_number(JsonObject *object, const char *key, double low, double high)
{
    return number_of(json_object_get_member(object, key), low, high);
}

static const char *get_string(JsonObject *object, const char *key)
{
    JsonNode *node = json_object_get_member(object, key);
    bool is_string = node && JSON_NODE_HOLDS_VALUE(node) && json_node_get_value_type(node) == G_TYPE_STRING;
    return is_string ? json_node_get_string(node) : "";
}

static void parse_georeference(MrnGeoreference *place, JsonObject *object)
{
    JsonNode *node = json_object_get_member(object, "transform");
    if (!node || !JSON_NODE_HOLDS_ARRAY(node) || json_array_get_length(json_node_get_array(node)) != 6)
        return;
    for (guint i = 0; i < 6; i++) {
        place->transform[i] = number_of(json_array_get_element(json_node_get_array(node), i), -1e15, 1e15);
        if (isnan(place->transform[i]))
            return;
    }
    place->present = true;
    const char *wkt = get_string(object, "wkt");
    if (*wkt && g_utf8_validate(wkt, -1, NULL))
        place->wkt = g_ref_string_new(wkt);
}

/* The JSON parser recurses without a limit, and leaks what it has read if more follows. It also knows
 * comments and single quotes, which could hide brackets from this count. */
static bool is_one_shallow_object(const char *text, size_t length)
{
    int depth = 0;
    bool in_string = false;
    for (size_t i = 0; i < length; i++) {
        if (in_string) {
            in_string = text[i] != '"';
            i += text[i] == '\\';
            continue;
        }
        if ((depth == 0 && i > 0 && !g_ascii_isspace(text[i])) || strchr("'/#", text[i]) ||
            depth > MOST_DEPTH)
            return false;
        in_string = text[i] == '"';
        depth += (text[i] == '[' || text[i] == '{') - (text[i] == ']' || text[i] == '}');
    }
    return depth == 0;
}

/* The parser owns it. NULL for any other text. */
static JsonObject *parse_object(JsonParser *parser, const char *text, size_t length)
{
    if (length == 0 || length > MRN_METADATA_MAX_BYTES || text[0] != '{' ||
        !is_one_shallow_object(text, length) ||
        !json_parser_load_from_data(parser, text, (gssize)length, NULL))
        return NULL;
    JsonNode *root = json_parser_get_root(parser);
    return root && JSON_NODE_HOLDS_OBJECT(root) ? json_node_get_object(root) : NULL;
}

bool mrn_metadata_parse(MrnMetadata *metadata, const char *text, size_t length)
{
    mrn_metadata_clear(metadata);
    g_autoptr(JsonParser) parser = json_parser_new_immutable();
    JsonObject *object = parse_object(parser, text, length);
    if (!object)
        return false;
    double width = get_number(object, "width", 1, MRN_MAX_SIDE);
    double height = get_number(object, "height", 1, MRN_MAX_SIDE);
    MrnRasterScale scale = {
        .spacing_x = get_number(object, "spacing_x", MRN_MIN_SPACING, MRN_MAX_SPACING),
        .spacing_y = get_number(object, "spacing_y", MRN_MIN_SPACING, MRN_MAX_SPACING),
        .range_min = get_number(object, "min", -1e30, 1e30),
        .range_max = get_number(object, "max", -1e30, 1e30),
        .in_metres = g_str_equal(get_string(object, "samples"), "metres"),
        .south_first = g_str_equal(get_string(object, "first_row"), "south"),
        .west = fmax(get_number(object, "west", 0, 1e15), 0),
        .south = fmax(get_number(object, "south", 0, 1e15), 0),
    };
    double version = get_number(object, "moraine", METADATA_VERSION, METADATA_VERSION);
    if (isnan(version + width + height + scale.spacing_x + scale.spacing_y) ||
        !(scale.range_min <= scale.range_max))
        return false;

    *metadata = (MrnMetadata){.present = true, .layout = {(int)width, (int)height}, .scale = scale};
    for (MrnRawType type = MRN_RAW_U8; type <= MRN_RAW_F32; type++)
        if (g_str_equal(get_string(object, "type"), mrn_raw_type_name(type)))
            metadata->layout.type = type;
    metadata->is_from_release_1 = !json_object_has_member(object, "revision");
    metadata->layout.order = MRN_RAW_LITTLE;
    metadata->file_bytes = (uint64_t)fmax(get_number(object, "bytes", 0, 1e15), 0);
    metadata->file_checksum = (uint32_t)fmax(get_number(object, "crc32", 0, UINT32_MAX), 0);
    parse_georeference(&metadata->georeference, object);
    return true;
}

MrnSidecarState mrn_sidecar_read(const MrnSource *source, MrnMetadata *metadata)
{
    g_autofree char *text = mrn_text_read_companion(source, MRN_SIDECAR_SUFFIX, true, MRN_METADATA_MAX_BYTES);
    if (!text || !mrn_metadata_parse(metadata, text, strlen(text)))
        return MRN_SIDECAR_NONE;
    uint32_t checksum = 0;
    bool same = metadata->file_bytes == source->size && mrn_source_checksum(source, &checksum, NULL) &&
                checksum == metadata->file_checksum;
    return same ? MRN_SIDECAR_VALID : MRN_SIDECAR_STALE;
}

bool mrn_unreal_sidecar_read(const MrnSource *source, MrnRawLayout *layout)
{
    g_autofree char *text = mrn_text_read_companion(source, ".json", false, MRN_METADATA_MAX_BYTES);
    g_autoptr(JsonParser) parser = json_parser_new_immutable();
    JsonObject *object = text ? parse_object(parser, text, strlen(g_strstrip(text))) : NULL;
    if (!object)
        return false;
    /* "bbp" is how Unreal spells it. */
    double width = get_number(object, "width", 1, MRN_MAX_SIDE),
           height = get_number(object, "height", 1, MRN_MAX_SIDE),
           bits = get_number(object, json_object_has_member(object, "bbp") ? "bbp" : "bpp", 8, 16);
    if (isnan(width + height) || (bits != 8 && bits != 16))
        return false;
    *layout = (MrnRawLayout){(int)width, (int)height, bits == 8 ? MRN_RAW_U8 : MRN_RAW_U16, MRN_RAW_LITTLE};
    return true;
}

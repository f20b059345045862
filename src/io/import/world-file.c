#include "io/import/world-file.h"

#include "io/formats/text/fields.h"
#include "io/import/place.h"
#include "terrain/georeference.h"

#include <math.h>
#include <string.h>

/* An .aux.xml may hold histograms. */
#define MOST_AUX_BYTES ((size_t)4 << 20)

enum {
    AUX_SYSTEM,
    AUX_TRANSFORM,
    AUX_SCALE,
    AUX_OFFSET,
    AUX_NO_DATA,
    AUX_UNIT,
    N_AUX_ITEMS
};

/* The text of the first element of each kind, or NULL. */
typedef struct {
    char *items[N_AUX_ITEMS];
} Aux;

static void clear_aux(Aux *aux)
{
    for (int i = 0; i < N_AUX_ITEMS; i++)
        g_free(aux->items[i]);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Aux, clear_aux)

static void take_text(GMarkupParseContext *context, const char *text, gsize length, void *data,
                      GError **error)
{
    static const char *const elements[N_AUX_ITEMS] = {"SRS",    "GeoTransform", "Scale",
                                                      "Offset", "NoDataValue",  "UnitType"};
    Aux *aux = data;
    for (int i = 0; i < N_AUX_ITEMS; i++)
        if (!aux->items[i] && g_strcmp0(g_markup_parse_context_get_element(context), elements[i]) == 0)
            aux->items[i] = g_strstrip(g_strndup(text, length));
}

static void read_aux(const MrnSource *source, Aux *aux, MrnImportReport *report)
{
    g_autofree char *text = mrn_text_read_companion(source, ".aux.xml", true, MOST_AUX_BYTES);
    if (!text)
        return;
    static const GMarkupParser parser = {.text = take_text};
    g_autoptr(GMarkupParseContext) context = g_markup_parse_context_new(&parser, 0, aux, NULL);
    if (!g_markup_parse_context_parse(context, text, -1, NULL) ||
        !g_markup_parse_context_end_parse(context, NULL))
        mrn_import_note(report, _("The %s file was not understood."), ".aux.xml");
}

static bool read_six_numbers(const MrnSource *source, double numbers[6])
{
    g_auto(MrnFields) fields = mrn_fields_open(source, NULL);
    int count = 0;
    while (count < 6 && mrn_fields_next_line(&fields, NULL))
        for (const char *field; count < 6 && (field = mrn_fields_next(&fields)) &&
                                mrn_fields_parse(&fields, field, &numbers[count]) != MRN_FIELD_WORD;)
            count++;
    return count == 6;
}

/* NAME.png has NAME.pgw, NAME.pngw or NAME.wld. Some programs give a JPEG a NAME.jpw. */
static bool read_world_file(const MrnSource *source, double transform[6], MrnImportReport *report)
{
    g_autofree char *extension = g_ascii_strdown(source->path + mrn_path_stem_length(source->path), -1);
    size_t length = strlen(extension);
    g_autofree char *brief =
        length > 2 ? g_strdup_printf(".%c%cw", extension[1], extension[length - 1]) : NULL;
    g_autofree char *full = length > 2 ? g_strconcat(extension, "w", NULL) : NULL;
    const char *const suffixes[] = {brief, full, ".wld", g_str_has_prefix(extension, ".jp") ? ".jpw" : NULL};
    for (size_t i = 0; i < G_N_ELEMENTS(suffixes); i++) {
        g_autoptr(MrnSource) file =
            suffixes[i] ? mrn_source_open_companion(source, suffixes[i], false) : NULL;
        double lines[6] = {0}, inverse[6];
        if (!file)
            continue;
        bool complete = read_six_numbers(file, lines);
        /* The last two lines are the centre of the first pixel, not its corner. */
        memcpy(transform, (double[]){lines[4], lines[0], lines[2], lines[5], lines[1], lines[3]},
               sizeof lines);
        mrn_transform_shift(transform, -0.5, -0.5);
        if (complete && mrn_transform_invert(transform, inverse))
            return true;
        mrn_import_note(report, _("The %s file was not understood."), suffixes[i]);
    }
    return false;
}

static double get_number(const Aux *aux, int item, double otherwise)
{
    double value = 0;
    return aux->items[item] && mrn_numbers_parse(aux->items[item], ",", &value, 1) == 1 ? value : otherwise;
}

static void take_scale(MrnDecoding *decoding, const Aux *aux)
{
    decoding->scale = get_number(aux, AUX_SCALE, 1);
    decoding->offset = get_number(aux, AUX_OFFSET, 0);
    if (aux->items[AUX_UNIT])
        decoding->unit = mrn_import_parse_unit(aux->items[AUX_UNIT], decoding->report);
}

static void take_void(MrnDecoding *decoding, const Aux *aux)
{
    if (!decoding->has_void_value)
        mrn_decoding_declare_void(decoding, get_number(aux, AUX_NO_DATA, NAN));
}

void mrn_world_file_apply(MrnDecoding *decoding, MrnSampleLayout *layout, const MrnSource *source)
{
    g_auto(Aux) aux = {0};
    read_aux(source, &aux, decoding->report);
    double transform[6];
    bool has_place = read_world_file(source, transform, decoding->report) ||
                     mrn_transform_parse(aux.items[AUX_TRANSFORM], transform);
    if (has_place && aux.items[AUX_SYSTEM] && *aux.items[AUX_SYSTEM])
        mrn_place_set(decoding, layout, transform, aux.items[AUX_SYSTEM]);
    else if (has_place)
        mrn_place_set_with_prj(decoding, layout, transform, source);
    if (layout->channels > 2 || decoding->metadata.present)
        return;
    take_void(decoding, &aux);
    /* A grey picture whose levels are given a scale or an offset holds heights. */
    if ((aux.items[AUX_SCALE] || aux.items[AUX_OFFSET]) && !decoding->options->has_range) {
        decoding->is_elevation = true;
        take_scale(decoding, &aux);
    }
}

void mrn_aux_file_apply(MrnDecoding *decoding, const MrnSource *source)
{
    if (decoding->metadata.present)
        return;
    g_auto(Aux) aux = {0};
    read_aux(source, &aux, decoding->report);
    take_void(decoding, &aux);
    take_scale(decoding, &aux);
}

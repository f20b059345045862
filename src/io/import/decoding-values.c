/* The values of samples before they are metres: those that mark voids, those too long for a float, and those
 * of tiles on different scales. */
#include "io/import/decoding.h"

#include <math.h>

#define LARGEST_HALF 65504.0f
/* In metres. No height is this far from zero, and no planet with ground has a radius past the second. */
#define LEAST_RADIUS 1e5
#define MOST_RADIUS 1e8

void mrn_decoding_declare_void(MrnDecoding *decoding, double value)
{
    decoding->has_void_value = !isnan(value);
    decoding->void_value = (float)value;
}

/* Some writers round to a short float and others cut its digits off, so -9999 is -10000 or -9992. */
void mrn_decoding_get_voids(const MrnDecoding *decoding, float values[2])
{
    const MrnSampleLayout *layout = &decoding->layout;
    float value = values[0] = values[1] = decoding->has_void_value ? decoding->void_value : NAN;
    if (layout->from_integers && layout->type == MRN_RAW_F32 && layout->white > 1)
        values[1] = truncf(value);
    if (!isnormal(value) || (layout->float_bits != 16 && layout->float_bits != 24))
        return;
    if (layout->float_bits == 16)
        value = CLAMP(value, -LARGEST_HALF, LARGEST_HALF);
    float step = ldexpf(1, ilogbf(value) - (layout->float_bits == 16 ? 10 : 16));
    values[0] = floorf(value / step) * step;
    values[1] = ceilf(value / step) * step;
}

double mrn_import_parse_unit(const char *name, MrnImportReport *report)
{
    static const struct {
        const char *pattern;
        double metres;
    } units[] = {
        {"^(m|met(er|re)s?)$", 1},    {"^sft$|survey|us.?f|f(oo|ee)?t.?us", MRN_US_FOOT},
        {"^ft$|f(oo|ee)t", MRN_FOOT}, {"^(dm$|decimet)", 0.1},
        {"^(cm$|centimet)", 0.01},    {"^(mm$|millimet)", 0.001},
        {"^(km$|kilomet)", 1000},
    };
    if (!name || !*name || !g_utf8_validate(name, -1, NULL))
        return 0;
    for (size_t i = 0; i < G_N_ELEMENTS(units); i++)
        if (g_regex_match_simple(units[i].pattern, name, G_REGEX_CASELESS, 0))
            return units[i].metres;
    mrn_import_note(report, _("The unit “%.40s” is not known, and was taken as metres."), name);
    return 0;
}

bool mrn_sample_marks_void(float sample)
{
    static const float marks[] = MRN_USUAL_MARKS;
    bool found = !(fabsf(sample) < MRN_LARGEST_SAMPLE);
    for (int i = 0; i < MRN_N_USUAL_MARKS; i++)
        found |= sample == marks[i];
    return found;
}

float mrn_decoding_narrow(MrnDecoding *decoding, double sample)
{
    if (decoding->has_bias && decoding->bias == 0)
        return (float)sample;
    if (decoding->has_void_value && (float)sample == decoding->void_value)
        return decoding->void_value;
    if (mrn_sample_marks_void((float)sample))
        return (float)sample;
    if (!decoding->has_bias) {
        double scale = decoding->scale != 0 ? decoding->scale : 1,
               metres = sample * scale * (decoding->unit != 0 ? decoding->unit : 1);
        bool is_radius = decoding->is_elevation && !decoding->metadata.present && metres > LEAST_RADIUS &&
                         metres < MOST_RADIUS;
        /* Half a unit keeps whole samples clear of the values that mark voids. */
        decoding->bias = is_radius ? floor(sample) - 0.5 : 0;
        decoding->offset += decoding->bias * scale;
        decoding->has_bias = true;
    }
    return (float)(sample - decoding->bias);
}

/* Height = sample * scale + offset, as far as the tile itself says. */
static void get_scale(const MrnDecoding *tile, double *scale, double *offset)
{
    const MrnRasterScale *stated = &tile->metadata.scale;
    bool has_range = tile->metadata.present && !stated->in_metres && !tile->options->has_range &&
                     stated->range_max > stated->range_min;
    double unit = tile->unit != 0 && !tile->options->unit ? tile->unit : 1;
    *scale = has_range ? (stated->range_max - stated->range_min) / tile->layout.white
                       : (tile->scale != 0 ? tile->scale : 1) * unit;
    *offset = has_range ? stated->range_min : tile->offset * unit;
}

void mrn_decoding_read_like(const MrnDecoding *tile, const MrnDecoding *like, MrnRect rect, float *samples)
{
    double scale, offset, like_scale, like_offset;
    get_scale(tile, &scale, &offset);
    get_scale(like, &like_scale, &like_offset);
    double factor = scale / like_scale, shift = (offset - like_offset) / like_scale;
    float declared[2] = {NAN, NAN};
    if (mrn_decoding_is_data(tile))
        mrn_decoding_get_voids(tile, declared);
    bool is_alike = factor == 1 && shift == 0;
    mrn_grid_read(tile->grid, rect, samples);
    size_t count = mrn_rect_area(rect);
    for (size_t i = 0; i < count && !isnan(declared[0]); i++)
        samples[i] = samples[i] == declared[0] || samples[i] == declared[1] ? NAN : samples[i];
    for (size_t i = 0; i < count && !is_alike; i++)
        if (!mrn_sample_marks_void(samples[i]))
            samples[i] = (float)(samples[i] * factor + shift);
}

void mrn_decoding_take_joined(MrnDecoding *tile, MrnGrid *grid)
{
    mrn_grid_replace(&tile->grid, grid);
    tile->layout.width = grid->width;
    tile->layout.height = grid->height;
    if (tile->metadata.present)
        tile->metadata.layout = (MrnRawLayout){.width = grid->width, .height = grid->height};
    /* Each tile's own mark is NaN by now, and this one's may be a height in another. */
    tile->has_void_value &= !mrn_decoding_is_data(tile);
    tile->is_masked = true;
}

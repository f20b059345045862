/* Guessing the layout of bare samples. Each reading that fits the file's length is scored by the bits
 * that the steps between neighbouring samples take, for each byte of the file: the right one is smooth,
 * and so the cheapest. Only some runs of samples, spread over the file, are looked at. */
#include "io/formats/formats.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define RUNS 128
#define RUN_SAMPLES 256
/* A size that is not given is looked for among shapes up to this much longer than wide. */
#define MOST_ASPECT 16
/* Costs within this factor of each other tell nothing apart. */
#define TIE 1.04
/* Steps to the next row must cost this much less than steps to other places near it. */
#define DIP 0.95
/* Steps past a neighbour that cost this much less than steps to it give away a wider sample. */
#define PARTS 0.85
/* As 16 bits: above the highest summit, and below the deepest trench. */
#define HIGHEST_METRES 9000
#define LOWEST_METRES (65536 - 12000)

typedef struct {
    MrnRawLayout layout;
    double cost;
    bool has_rows; /* the width is borne out by the samples, not only by the length */
} Candidate;

typedef struct {
    const MrnSource *source;
    MrnRawType type;
    MrnRawOrder order;
    int64_t count;
} Samples;

/* Reads samples as unsigned numbers, and returns how many. */
static int read_run(const Samples *samples, int64_t first, int count, uint32_t *values)
{
    uint8_t bytes[RUN_SAMPLES * 4];
    int size = mrn_raw_type_bytes(samples->type);
    count = (int)MIN(count, samples->count - first);
    if (count <= 0 || !mrn_source_read(samples->source, (uint64_t)first * (uint64_t)size, bytes,
                                       (size_t)count * (size_t)size, NULL))
        return 0;
    for (int i = 0; i < count; i++) {
        values[i] = 0;
        for (int b = 0; b < size; b++)
            values[i] = values[i] << 8 | bytes[i * size + (samples->order == MRN_RAW_BIG ? b : size - 1 - b)];
    }
    return count;
}

/* Runs cover a small file whole. In a large one they drift, so as not to fall in step with its rows. */
static int64_t run_start(const Samples *samples, int run)
{
    int64_t share = samples->count / RUNS;
    if (share <= RUN_SAMPLES)
        return (int64_t)run * RUN_SAMPLES;
    return run * share + (int64_t)((uint32_t)run * 2654435761u % (uint64_t)(share - RUN_SAMPLES));
}

static int step_bits(MrnRawType type, uint32_t a, uint32_t b)
{
    uint32_t step = a > b ? a - b : b - a;
    /* Whether 16 bits have a sign is decided apart, so here they wrap round. */
    if (type == MRN_RAW_U16 || type == MRN_RAW_S16)
        step = MIN(step, MAX(65536 - step, 256));
    return step ? 32 - __builtin_clz(step) : 0;
}

/* The mean bits, for each byte, of the step between samples that lie `lag` apart. */
static double cost_of_lag(const Samples *samples, int64_t lag)
{
    int64_t bits = 0, steps = 0;
    for (int run = 0; run < RUNS; run++) {
        uint32_t here[RUN_SAMPLES], there[RUN_SAMPLES];
        int count = read_run(samples, run_start(samples, run) + lag, RUN_SAMPLES, there);
        count = read_run(samples, run_start(samples, run), count, here);
        for (int i = 0; i < count; i++)
            bits += step_bits(samples->type, here[i], there[i]);
        steps += count;
    }
    return (double)bits / (double)MAX(steps, 1) / mrn_raw_type_bytes(samples->type);
}

/* What some runs of samples are like, whatever the width. */
typedef struct {
    int64_t count;
    int64_t wild_floats; /* neither heights nor the usual marks of voids */
    int64_t equal_bytes; /* both bytes of 16 bits */
    uint32_t changing_bits;
    bool has_padding;                     /* a byte of the first sample is one that 8 bits are widened with */
    int64_t signed_steps, unsigned_steps; /* that are only smooth with, or without, a sign */
} SampleTraits;

static bool is_wild(uint32_t bits)
{
    float value;
    memcpy(&value, &bits, sizeof value);
    float size = fabsf(value);
    return (size > 0 && size < 1e-15f) || (size > 1e7f && size < 3e38f);
}

static void weigh_sign(SampleTraits *survey, int a, int b)
{
    int low = MIN(a, b), high = MAX(a, b);
    if (low < 0x8000 && high >= 0x8000 && high - low < 0x1000)
        survey->unsigned_steps++;
    /* Black beside white is a cliff in a mask more often than 0 beside -1. */
    else if (high - low > 0xF000 && high - low < 0xFFFF)
        survey->signed_steps++;
    else if ((high == 0x8000 || high == 0x8001) && low > 0 && low < HIGHEST_METRES)
        survey->signed_steps++;
}

static SampleTraits survey_samples(const Samples *samples)
{
    SampleTraits survey = {0};
    uint32_t first = 0;
    read_run(samples, 0, 1, &first);
    survey.has_padding = first >> 8 == 0 || first >> 8 == 0x80 || first >> 8 == 0xFF || (first & 0xFF) == 0;
    for (int run = 0; run < RUNS; run++) {
        uint32_t values[RUN_SAMPLES];
        int count = read_run(samples, run_start(samples, run), RUN_SAMPLES, values);
        survey.count += count;
        for (int i = 0; i < count; i++) {
            survey.wild_floats += is_wild(values[i]);
            survey.equal_bytes += values[i] >> 8 == (values[i] & 0xFF);
            survey.changing_bits |= values[i] ^ first;
            if (i > 0 && mrn_raw_type_bytes(samples->type) == 2)
                weigh_sign(&survey, (int)values[i - 1], (int)values[i]);
        }
    }
    return survey;
}

static void add_reading(GArray *readings, const Samples *samples, int width, double across, double discount)
{
    double down = cost_of_lag(samples, width);
    int aside = MAX(width / 8, 2);
    double beside = MIN(cost_of_lag(samples, width + aside), cost_of_lag(samples, MAX(width - aside, 2)));
    Candidate reading = {
        .layout = {width, (int)(samples->count / width), samples->type, samples->order},
        .cost = (across + down) * discount,
        .has_rows = down < DIP * beside,
    };
    g_array_append_val(readings, reading);
}

static void add_readings(GArray *readings, Samples samples, const MrnRawLayout *given, bool type_is_known)
{
    SampleTraits survey = survey_samples(&samples);
    double discount = 1;
    if (samples.type == MRN_RAW_F32 && survey.wild_floats * 50 > survey.count) {
        if (!type_is_known)
            return;
        discount = 4;
    }
    if (mrn_raw_type_bytes(samples.type) == 2) {
        bool one_byte_changes = !(survey.changing_bits & 0xFF) || !(survey.changing_bits & 0xFF00);
        /* Eight bits with a byte of padding are as smooth in both orders, and the common one wins. */
        if (samples.order == MRN_RAW_BIG && !given->order && one_byte_changes && survey.has_padding)
            return;
        /* Eight bits that were stretched to sixteen take long steps without being rough. */
        if (survey.equal_bytes == survey.count && survey.changing_bits)
            discount = 0.05;
        if (!given->type && survey.signed_steps > 4 * survey.unsigned_steps + 2)
            samples.type = MRN_RAW_S16;
    }

    double across = cost_of_lag(&samples, 1);

    int bytes = mrn_raw_type_bytes(samples.type);
    if (bytes < 4 && MIN(cost_of_lag(&samples, 2), cost_of_lag(&samples, 4 / bytes)) < PARTS * across)
        discount *= 2;
    if (given->width) {
        add_reading(readings, &samples, given->width, across, discount);
        return;
    }
    for (int width = MRN_MIN_SIDE; width <= MIN(MRN_MAX_SIDE, samples.count); width++) {
        int64_t height = samples.count / width;
        if (height * width == samples.count && height >= MRN_MIN_SIDE && height <= MRN_MAX_SIDE &&
            MAX(width, height) <= MOST_ASPECT * MIN(width, height))
            add_reading(readings, &samples, width, across, discount);
    }
}

static GArray *list_readings(const MrnSource *source, const MrnRawLayout *given, int named_bytes)
{
    static const MrnRawType types[] = {MRN_RAW_U8, MRN_RAW_U16, MRN_RAW_F32};
    GArray *readings = g_array_new(false, false, sizeof(Candidate));
    for (size_t i = 0; i < G_N_ELEMENTS(types); i++) {
        int bytes = mrn_raw_type_bytes(types[i]);
        Samples samples = {source, given->type ? given->type : types[i],
                           .count = (int64_t)source->size / bytes};
        if ((named_bytes && bytes != named_bytes) || source->size % (uint64_t)bytes != 0 ||
            (given->width && samples.count != (int64_t)given->width * given->height))
            continue;
        for (samples.order = MRN_RAW_LITTLE; samples.order <= MRN_RAW_BIG; samples.order++)
            if (given->order ? samples.order == given->order : bytes > 1 || samples.order == MRN_RAW_LITTLE)
                add_readings(readings, samples, given, named_bytes || given->width);
    }
    return readings;
}

static int bytes_by_name(const char *path)
{
    if (mrn_path_has_suffix(path, ".r32") || mrn_path_has_suffix(path, ".f32"))
        return 4;
    return mrn_path_has_suffix(path, ".r16") ? 2 : mrn_path_has_suffix(path, ".r8") ? 1 : 0;
}

static bool is_square(const Candidate *reading)
{
    return reading->layout.width == reading->layout.height;
}

/* The first of the cheapest, so little-endian wins a tie; NULL if none is credible. */
static const Candidate *choose(const GArray *readings, bool size_is_given, const Candidate **rival)
{
    const Candidate *best = NULL, *square = NULL;
    double lowest = INFINITY;
    for (guint i = 0; i < readings->len; i++) {
        const Candidate *reading = &g_array_index(readings, Candidate, i);
        lowest = MIN(lowest, reading->cost);
        if ((size_is_given || is_square(reading) || reading->has_rows) &&
            (!best || reading->cost < best->cost))
            best = reading;
        if (is_square(reading) && (!square || reading->cost < square->cost))
            square = reading;
    }
    if (square && square->cost <= best->cost * TIE)
        best = square;
    /* Another type is far smoother but has no size that fits: the file is cut off, or has a header. */
    if (!best || (!size_is_given && !best->has_rows && best->cost > 1.5 * lowest + 1))
        return NULL;

    for (guint i = 0; i < readings->len; i++) {
        const Candidate *other = &g_array_index(readings, Candidate, i);
        bool as_credible = is_square(best) ? is_square(other) : other->has_rows;
        if (as_credible && other->layout.width != best->layout.width && other->cost <= best->cost * 1.01)
            *rival = other;
    }
    return best;
}

/* Metres on both sides of sea level. The few below it may be anywhere, so all are looked at. */
static bool has_signed_metres(const MrnSource *source, MrnRawOrder order)
{
    uint16_t values[16 * RUN_SAMPLES];
    bool below = false, above = false, between = false,
         swapped = (order == MRN_RAW_BIG) != (G_BYTE_ORDER == G_BIG_ENDIAN);
    for (uint64_t offset = 0; offset < source->size && !between; offset += sizeof values) {
        size_t size = MIN(sizeof values, source->size - offset);
        if (!mrn_source_read(source, offset, values, size, NULL))
            return false;
        for (size_t i = 0; i < size / 2; i++) {
            unsigned value = swapped ? GUINT16_SWAP_LE_BE(values[i]) : values[i];
            bool is_void = value >> 1 == 0x4000;
            above |= value > 0 && value < HIGHEST_METRES;
            below |= is_void || (value > LOWEST_METRES && value < 0xFFFF);
            between |= !is_void && value >= HIGHEST_METRES && value <= LOWEST_METRES;
        }
    }
    return above && below && !between;
}

static bool fail_to_fit(const MrnSource *source, const MrnRawLayout *given, GError **error)
{
    unsigned long long size = source->size;
    if (given->width && given->type)
        return mrn_fail(error, MRN_ERROR_INVALID,
                        _("--raw-size %dx%d with --raw-type %s takes %llu bytes, but the file has %llu"),
                        given->width, given->height, mrn_raw_type_name(given->type),
                        1ULL * (unsigned)given->width * (unsigned)given->height *
                            (unsigned)mrn_raw_type_bytes(given->type),
                        size);
    if (given->width)
        return mrn_fail(error, MRN_ERROR_INVALID, _("--raw-size %dx%d does not fit a file of %llu bytes"),
                        given->width, given->height, size);
    return mrn_fail(error, MRN_ERROR_AMBIGUOUS,
                    _("no size can be told for %llu bytes without a header; unless the file is cut off, give "
                      "--raw-size WxH and --raw-type"),
                    size);
}

bool mrn_headerless_detect(const MrnSource *source, MrnRawLayout *layout, GError **error)
{
    int named_bytes = layout->type ? mrn_raw_type_bytes(layout->type) : bytes_by_name(source->path);
    if (layout->width && !layout->type)
        named_bytes = 0;
    if (layout->width && layout->type && layout->order)
        return source->size == (uint64_t)layout->width * (uint64_t)layout->height * (uint64_t)named_bytes ||
               fail_to_fit(source, layout, error);

    g_autoptr(GArray) readings = list_readings(source, layout, named_bytes);
    const Candidate *rival = NULL, *best = choose(readings, layout->width != 0, &rival);
    if (!best)
        return fail_to_fit(source, layout, error);
    if (rival)
        return mrn_fail(
            error, MRN_ERROR_AMBIGUOUS,
            _("the file reads as well with --raw-size %dx%d --raw-type %s as with --raw-size %dx%d "
              "--raw-type %s; give the right ones"),
            best->layout.width, best->layout.height, mrn_raw_type_name(best->layout.type),
            rival->layout.width, rival->layout.height, mrn_raw_type_name(rival->layout.type));
    bool may_have_sign = !layout->type && best->layout.type == MRN_RAW_U16;
    *layout = best->layout;
    if (may_have_sign && has_signed_metres(source, layout->order))
        layout->type = MRN_RAW_S16;
    return true;
}

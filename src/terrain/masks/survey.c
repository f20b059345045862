#include "terrain/masks/survey.h"

#include "base/noise.h"
#include "terrain/normals.h"
#include "tiles/overview.h"

#define CURVATURE_SPANS 256
#define NOISE_SEED 77

static int curvature_samples(const MrnTerrain *terrain)
{
    return MAX(1, MAX(terrain->width, terrain->height) / CURVATURE_SPANS);
}

int mrn_survey_reach(const MrnMask *mask, const MrnTerrain *terrain)
{
    if (mask->bands[MRN_MEASURE_CURVATURE].active)
        return curvature_samples(terrain);
    return mask->bands[MRN_MEASURE_SLOPE].active ? 1 : 0;
}

MRN_VECTORIZED static void measure_slope(const MrnSurvey *survey, float *restrict degrees)
{
    size_t count = mrn_lattice_count(survey->lattice);
    g_autofree float *south = g_new(float, count);
    mrn_gradients_read(survey->terrain, survey->lattice, degrees, south);
    for (size_t i = 0; i < count; i++)
        degrees[i] = mrn_atan_degrees(sqrtf(degrees[i] * degrees[i] + south[i] * south[i]));
}

/* Adds how much the ground bends along one axis, as a tangent. Where a neighbour would lie outside the
 * terrain it counts as straight, so that a tilted plane has no curvature at its edges. */
MRN_VECTORIZED static void add_bend(const MrnSurvey *survey, const float *centre, int east, int south,
                                    float *restrict bend)
{
    const MrnTerrain *terrain = survey->terrain;
    MrnLattice at = survey->lattice;
    g_autofree float *ahead = g_new(float, mrn_lattice_count(at));
    g_autofree float *behind = g_new(float, mrn_lattice_count(at));
    mrn_grid_read_lattice(terrain->heights,
                          (MrnLattice){at.x + east, at.y + south, at.columns, at.rows, at.step}, ahead);
    mrn_grid_read_lattice(terrain->heights,
                          (MrnLattice){at.x - east, at.y - south, at.columns, at.rows, at.step}, behind);
    float per_metre = (float)(0.5 / (east * terrain->spacing_x + south * terrain->spacing_y));
    int last_x = terrain->width - 1 - east;
    for (int row = 0; row < at.rows; row++) {
        int y = at.y + row * at.step;
        if (south && (y < south || y + south >= terrain->height))
            continue;
        for (int column = 0; column < at.columns; column++) {
            size_t i = (size_t)row * at.columns + column;
            int x = at.x + column * at.step;
            float tangent = (2.0f * centre[i] - ahead[i] - behind[i]) * per_metre;
            bend[i] += (east == 0) | ((x >= east) & (x <= last_x)) ? tangent : 0.0f;
        }
    }
}

MRN_VECTORIZED static void measure_curvature(const MrnSurvey *survey, const float *heights,
                                             float *restrict degrees)
{
    size_t count = mrn_lattice_count(survey->lattice);
    int distance = curvature_samples(survey->terrain);
    /* A far view can then take the neighbours from the overview too. */
    if (survey->lattice.step % MRN_OVERVIEW_STEP == 0 && distance > 2 * MRN_OVERVIEW_STEP)
        distance -= distance % MRN_OVERVIEW_STEP;
    memset(degrees, 0, count * sizeof *degrees);
    add_bend(survey, heights, distance, 0, degrees);
    add_bend(survey, heights, 0, distance, degrees);
    for (size_t i = 0; i < count; i++)
        degrees[i] = mrn_atan_degrees(degrees[i]);
}

MRN_VECTORIZED static void measure_noise(const MrnSurvey *survey, float *restrict values)
{
    MrnLattice at = survey->lattice;
    double size = MAX(survey->noise_size, 1e-3);
    float east = (float)(survey->terrain->spacing_x / size),
          south = (float)(survey->terrain->spacing_y / size);
    for (int row = 0; row < at.rows; row++) {
        float y = (float)(at.y + row * at.step) * south;
        for (int column = 0; column < at.columns; column++) {
            float noise = mrn_noise_rough((float)(at.x + column * at.step) * east, y, NOISE_SEED);
            values[(size_t)row * at.columns + column] = mrn_clamp(0.5f + 0.65f * noise, 0.0f, 1.0f);
        }
    }
}

static void measure_plane(const MrnSurvey *survey, MrnPlane plane, float *values)
{
    size_t count = mrn_lattice_count(survey->lattice);
    g_autofree uint8_t *bytes = g_malloc(count);
    mrn_grid_read_lattice(survey->terrain->planes[plane], survey->lattice, bytes);
    for (size_t i = 0; i < count; i++)
        values[i] = (float)bytes[i] / 255.0f;
}

static const float *get_measure(MrnSurvey *survey, MrnMeasure measure)
{
    if (survey->values[measure])
        return survey->values[measure];
    float *values = survey->values[measure] = g_new(float, mrn_lattice_count(survey->lattice));
    switch (measure) {
    case MRN_MEASURE_SLOPE:
        measure_slope(survey, values);
        break;
    case MRN_MEASURE_ELEVATION:
        mrn_grid_read_lattice(survey->terrain->heights, survey->lattice, values);
        break;
    case MRN_MEASURE_CURVATURE:
        measure_curvature(survey, get_measure(survey, MRN_MEASURE_ELEVATION), values);
        break;
    case MRN_MEASURE_NOISE:
        measure_noise(survey, values);
        break;
    default:
        measure_plane(survey, (MrnPlane)(MRN_PLANE_FLOW + (measure - MRN_MEASURE_FLOW)), values);
    }
    return values;
}

/* `fray` scales how far `noise` shifts the band's feathered edges. */
MRN_VECTORIZED static void apply_band(MrnBand band, const float *measured, const float *noise, float fray,
                                      size_t count, float *restrict values)
{
    if (band.feather <= 0.0f) {
        for (size_t i = 0; i < count; i++)
            values[i] = ((measured[i] >= band.min) & (measured[i] <= band.max)) ? values[i] : 0.0f;
        return;
    }
    float per_unit = 1.0f / band.feather;
    for (size_t i = 0; i < count; i++) {
        float outside = mrn_max(band.min - measured[i], measured[i] - band.max) * per_unit;
        /* Noise only ever widens the band, so what lies inside it always passes. */
        values[i] *= mrn_ease(1.0f - outside + fray * noise[i]);
    }
}

void mrn_survey_evaluate(MrnSurvey *survey, const MrnMask *mask, float *values)
{
    const MrnTerrain *terrain = survey->terrain;
    size_t count = mrn_lattice_count(survey->lattice);
    for (size_t i = 0; i < count; i++)
        values[i] = 1.0f;

    bool noisy = mask->roughness > 0.0f || mask->bands[MRN_MEASURE_NOISE].active;
    if (noisy && survey->noise_size != mask->noise_size) {
        g_clear_pointer(&survey->values[MRN_MEASURE_NOISE], g_free);
        survey->noise_size = mask->noise_size;
    }
    for (int measure = 0; measure < MRN_N_MEASURES; measure++) {
        if (!mask->bands[measure].active)
            continue;
        const float *measured = get_measure(survey, measure);
        bool frayed = mask->roughness > 0.0f && measure != MRN_MEASURE_NOISE;
        apply_band(mask->bands[measure], measured, frayed ? get_measure(survey, MRN_MEASURE_NOISE) : measured,
                   frayed ? 3.0f * mask->roughness : 0.0f, count, values);
    }
    if (mask->selection) {
        g_autofree uint8_t *selected = g_malloc(count);
        mrn_grid_read_lattice(terrain->planes[MRN_PLANE_SELECTION], survey->lattice, selected);
        for (size_t i = 0; i < count; i++)
            values[i] *= (float)selected[i] / 255.0f;
    }
}

void mrn_survey_clear(MrnSurvey *survey)
{
    for (int measure = 0; measure < MRN_N_MEASURES; measure++)
        g_clear_pointer(&survey->values[measure], g_free);
}

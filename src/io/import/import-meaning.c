#include "io/import/import-meaning.h"

#include "base/kernel.h"
#include "io/import/place.h"
#include "io/import/voids.h"

#include <float.h>
#include <string.h>

/* Floats without a georeference that all lie in here are a picture, not metres. */
#define UNIT_LOW (-0.1f)
#define UNIT_HIGH 1.1f
/* A usual mark of voids is real ground if other samples come this near it, as in an ocean trench. */
#define NEAR_A_MARK 50.0f

/* Heights are taken for the radii of a planet within this part of its radius. */
#define NEAR_A_RADIUS 0.2
/* In metres: the least radius that costs heights their precision, and the least that needs no evidence. */
#define SMALL_RADIUS 1e5
#define LARGE_RADIUS 1e6

#define N_MARKS MRN_N_USUAL_MARKS
static const float usual_marks[N_MARKS] = MRN_USUAL_MARKS;
/* The same as half floats, rounded or cut off. */
static const float half_marks[N_MARKS] = {-10000, -9992, -32768, -32752, -65504};

typedef struct {
    float lowest, highest; /* of the samples that are neither voids nor usual marks */
    int64_t voids, marks;
} Census;

typedef struct {
    MrnGrid *grid;
    float declared[2]; /* NaN if none is */
    float marks[N_MARKS];
    Census *tiles;
    double black, scale, offset; /* metres = (sample - black) * scale + offset */
} Pass;

MRN_INLINE bool is_void(float value, const float *declared)
{
    return !(fabsf(value) < MRN_LARGEST_SAMPLE) | (value == declared[0]) | (value == declared[1]);
}

MRN_INLINE bool is_mark(float value, const float *marks)
{
    bool found = false;
    for (int i = 0; i < N_MARKS; i++)
        found |= value == marks[i];
    return found;
}

MRN_VECTORIZED static void count_tile(const MrnTilePart *part, void *data)
{
    const Pass pass = *(const Pass *)data;
    const float *cells = mrn_grid_get_tile(pass.grid, part->column, part->row);
    int width = mrn_rect_width(part->rect), voids = 0, marks = 0;
    float low[MRN_TILE_SIZE], high[MRN_TILE_SIZE];
    for (int x = 0; x < MRN_TILE_SIZE; x++) {
        low[x] = FLT_MAX;
        high[x] = -FLT_MAX;
    }
    for (int y = part->rect.y0; y < part->rect.y1; y++, cells += MRN_TILE_SIZE) {
        for (int x = 0; x < width; x++) {
            int empty = is_void(cells[x], pass.declared), marked = is_mark(cells[x], pass.marks) & !empty;
            voids += empty;
            marks += marked;
            low[x] = mrn_min(empty | marked ? FLT_MAX : cells[x], low[x]);
            high[x] = mrn_max(empty | marked ? -FLT_MAX : cells[x], high[x]);
        }
    }
    Census census = {FLT_MAX, -FLT_MAX, voids, marks};
    for (int x = 0; x < width; x++) {
        census.lowest = mrn_min(census.lowest, low[x]);
        census.highest = mrn_max(census.highest, high[x]);
    }
    pass.tiles[part->row * pass.grid->tiles_across + part->column] = census;
}

static Census take_census(Pass *pass)
{
    int count = pass->grid->tiles_across * pass->grid->tiles_down;
    g_autofree Census *tiles = g_new0(Census, count);
    pass->tiles = tiles;
    mrn_grid_each_tile(pass->grid, mrn_grid_bounds(pass->grid), count_tile, pass, NULL, NULL);
    pass->tiles = NULL;
    Census all = {FLT_MAX, -FLT_MAX};
    for (int i = 0; i < count; i++)
        all = (Census){MIN(all.lowest, tiles[i].lowest), MAX(all.highest, tiles[i].highest),
                       all.voids + tiles[i].voids, all.marks + tiles[i].marks};
    return all;
}

/* `marks` may be NULL. */
static Census find_voids(Pass *pass, const float *marks)
{
    for (int i = 0; i < N_MARKS; i++)
        pass->marks[i] = marks ? marks[i] : NAN;
    Census census = take_census(pass);
    bool again = false;
    for (int i = 0; census.marks > 0 && i < N_MARKS; i++) {
        if (census.lowest <= pass->marks[i] + NEAR_A_MARK) {
            pass->marks[i] = NAN;
            again = true;
        }
    }
    return again ? take_census(pass) : census;
}

MRN_VECTORIZED static void scale_tile(const MrnTilePart *part, void *data)
{
    const Pass pass = *(const Pass *)data;
    float *cells = mrn_grid_edit_tile(pass.grid, part->column, part->row);
    for (int i = 0; i < mrn_rect_height(part->rect) * MRN_TILE_SIZE; i++) {
        float metres = (float)((cells[i] - pass.black) * pass.scale + pass.offset);
        int empty = is_void(cells[i], pass.declared), marked = is_mark(cells[i], pass.marks);
        cells[i] = (empty | marked) ? NAN : metres;
    }
}

static bool is_spacing(double across, double down)
{
    return across >= MRN_MIN_SPACING && across <= MRN_MAX_SPACING && down >= MRN_MIN_SPACING &&
           down <= MRN_MAX_SPACING;
}

/* A georeferenced terrain keeps the spacing that its map has, until the caller applies --spacing to both. */
static void settle_spacing(MrnDecoding *decoding, MrnTerrain *terrain)
{
    const MrnImportOptions *options = decoding->options;
    const MrnMetadata *metadata = &decoding->metadata;
    const MrnGeoreference *place = &decoding->georeference;
    bool resized = metadata->layout.width != terrain->width || metadata->layout.height != terrain->height;
    double chosen[2] = {decoding->spacing_x, decoding->spacing_y};
    if (place->present && (!metadata->present || decoding->has_moved) &&
        (place->wkt || !decoding->is_gridded))
        mrn_place_measure(decoding);
    if (decoding->is_gridded) {
        decoding->spacing_x = chosen[0];
        decoding->spacing_y = chosen[1];
    }
    bool measured = is_spacing(decoding->spacing_x, decoding->spacing_y);
    if (options->spacing_x > 0 && !(place->present && (measured || metadata->present))) {
        terrain->spacing_x = options->spacing_x;
        terrain->spacing_y = options->spacing_y;
    } else if (measured) {
        terrain->spacing_x = decoding->spacing_x;
        terrain->spacing_y = decoding->spacing_y;
    } else if (metadata->present) {
        terrain->spacing_x = metadata->scale.spacing_x;
        terrain->spacing_y = metadata->scale.spacing_y;
        if (resized) {
            decoding->report->guessed |= MRN_GUESSED_SPACING;
            mrn_import_note(
                decoding->report,
                _("The file had %d × %d samples when Moraine wrote it. Its spacing was kept; if it "
                  "has been resampled rather than cropped, give --spacing."),
                metadata->layout.width, metadata->layout.height);
        }
    } else {
        decoding->report->guessed |= MRN_GUESSED_SPACING;
        mrn_import_note(decoding->report,
                        _("The file gives no spacing, so samples are 1 m apart (--spacing)."));
    }

    if (place->present)
        mrn_terrain_set_georeference(terrain, place->transform, place->wkt);
    if (metadata->is_from_release_1 && !decoding->has_moved)
        mrn_place_mend(terrain, decoding->place_is_private, decoding->report);
}

/* Whether the file says that its samples are metres. */
static bool states_heights(const MrnDecoding *decoding)
{
    if (mrn_channel_get_step(decoding->channel) > 0)
        return true;
    if (decoding->metadata.present)
        return decoding->metadata.scale.in_metres &&
               !(decoding->layout.from_integers && !decoding->is_elevation);
    return decoding->is_elevation;
}

/* `lowest` and `highest` are the heights present, where the samples are metres. */
static void settle_range(const MrnDecoding *decoding, bool in_metres, double lowest, double highest,
                         MrnTerrain *terrain)
{
    const MrnImportOptions *options = decoding->options;
    const MrnMetadata *metadata = &decoding->metadata;
    bool is_given = options->spacing_x > 0;
    double relief = MAX(terrain->width * (is_given ? options->spacing_x : terrain->spacing_x),
                        terrain->height * (is_given ? options->spacing_y : terrain->spacing_y)) /
                    8;
    relief = MIN(relief, MRN_MAX_METRES);
    if (options->has_range) {
        terrain->range_min = options->range_min;
        terrain->range_max = options->range_max;
    } else if (metadata->present) {
        terrain->range_min = metadata->scale.range_min;
        terrain->range_max = metadata->scale.range_max;
    } else if (in_metres) {
        terrain->range_min = lowest;
        terrain->range_max = highest > lowest ? highest : lowest + MAX(relief, fabs(lowest) / 1024);
    } else {
        terrain->range_min = 0;
        terrain->range_max = relief;
        decoding->report->guessed |= MRN_GUESSED_RANGE;
        mrn_import_note(
            decoding->report,
            _("The file gives no heights, so black is 0 m and white %s m, an eighth of the longer "
              "side (--height-range)."),
            mrn_note_number(relief).text);
    }
}

static void report_channels(const MrnDecoding *decoding)
{
    static const char *const titles[MRN_N_CHANNELS] = {[MRN_CHANNEL_TERRAIN_RGB] = "Terrain-RGB",
                                                       [MRN_CHANNEL_TERRARIUM] = "Terrarium",
                                                       [MRN_CHANNEL_GSI] = "GSI",
                                                       [MRN_CHANNEL_RG16] = "RG16"};
    MrnImportReport *report = decoding->report;
    report->has_color = decoding->survey.has_color;
    report->has_alpha = decoding->layout.channels % 2 == 0;
    report->channel = decoding->channel;
    MrnChannel second;
    report->suggested_channel = mrn_color_survey_suggest(&decoding->survey, &second);
    if (!report->has_color || decoding->channel != MRN_CHANNEL_LUMINANCE)
        return;
    report->guessed |= MRN_GUESSED_CHANNEL;
    if (report->suggested_channel == MRN_CHANNEL_LUMINANCE)
        mrn_import_note(report,
                        _("The picture is in colour; its luminance was taken as height (--channel)."));
    else
        mrn_import_note(report, _("The colours look like %s heights: try --channel %s."),
                        titles[report->suggested_channel], mrn_channel_name(report->suggested_channel));
    if (second != MRN_CHANNEL_LUMINANCE)
        mrn_import_note(report, _("They could also be %s heights (--channel %s)."), titles[second],
                        mrn_channel_name(second));
}

static double source_step(const MrnDecoding *decoding, const Pass *pass)
{
    if (mrn_channel_get_step(decoding->channel) > 0)
        return mrn_channel_get_step(decoding->channel);
    return decoding->layout.from_integers ? fabs(pass->scale) : 0;
}

static double height_unit(const MrnDecoding *decoding)
{
    static const double metres[] = {[MRN_HEIGHT_UNIT_METRES] = 1,
                                    [MRN_HEIGHT_UNIT_FEET] = MRN_FOOT,
                                    [MRN_HEIGHT_UNIT_US_FEET] = MRN_US_FOOT};
    if (decoding->options->unit)
        return metres[decoding->options->unit];
    if (decoding->unit == 0 || decoding->unit == 1 || decoding->metadata.present)
        return 1;
    mrn_import_note(decoding->report, _("Heights were converted to metres from units of %s m."),
                    mrn_note_number(decoding->unit).text);
    return decoding->unit;
}

/* A float that holds the Moon's radius has steps of 0.125 m, so heights are counted from that radius. */
static void take_off_radius(const MrnDecoding *decoding, const Census *census, double unit, Pass *pass)
{
    double lowest = MIN(census->lowest * pass->scale, census->highest * pass->scale) + pass->offset;
    double relief = ((double)census->highest - census->lowest) * fabs(pass->scale);
    double stated_offset = (decoding->offset - decoding->bias * pass->scale / unit) * unit;
    const double radii[] = {stated_offset, decoding->body_radius,
                            lowest > LARGE_RADIUS && relief < lowest / 50 ? floor(lowest / 1000) * 1000 : 0};
    for (size_t i = 0; i < G_N_ELEMENTS(radii); i++) {
        double radius = round(radii[i] * 1000) / 1000;
        if (radius > SMALL_RADIUS && radius <= MRN_MAX_METRES && fabs(lowest / radius - 1) < NEAR_A_RADIUS) {
            pass->offset -= radius;
            mrn_import_note(decoding->report,
                            _("The heights look like distances from the centre of a planet. A radius of %s m "
                              "was taken off, to keep their precision."),
                            mrn_number_text(radius).text);
            return;
        }
    }
}

static bool make_metres(MrnDecoding *decoding, MrnTerrain *terrain, MrnProgress *progress, GError **error)
{
    const MrnSampleLayout *layout = &decoding->layout;
    MrnImportReport *report = decoding->report;
    bool stated = states_heights(decoding),
         scaled = decoding->options->has_range || decoding->metadata.present;
    bool is_unsigned = layout->from_integers && layout->black == 0;

    /* In a picture every level is a height, and so it is in what Moraine wrote. */
    Pass pass = {.grid = terrain->heights, .declared = {NAN, NAN}, .marks = {NAN, NAN, NAN, NAN, NAN}};
    Census census = {0};
    bool are_levels = is_unsigned && !stated;
    bool with_marks = !decoding->metadata.present && !decoding->has_no_voids && !are_levels &&
                      (stated || !layout->from_integers || !scaled);
    if (!are_levels || mrn_decoding_is_data(decoding))
        mrn_decoding_get_voids(decoding, pass.declared);
    if (!are_levels || decoding->is_masked || !isnan(pass.declared[0]))
        census = find_voids(&pass, !with_marks ? NULL : layout->float_bits == 16 ? half_marks : usual_marks);
    if (census.lowest > census.highest)
        return mrn_fail(error, MRN_ERROR_INVALID, _("every sample is a void, so there is no ground"));

    bool looks_like_unit = !layout->from_integers && census.lowest >= UNIT_LOW && census.highest <= UNIT_HIGH;
    bool in_metres = stated || (!scaled && !is_unsigned && !looks_like_unit);
    if (in_metres) {
        double unit = height_unit(decoding);
        pass.scale = (decoding->scale != 0 ? decoding->scale : 1) * unit;
        pass.offset = decoding->offset * unit;
        if (decoding->is_elevation && !decoding->metadata.present)
            take_off_radius(decoding, &census, unit, &pass);
    }
    double ends[2] = {census.lowest * pass.scale + pass.offset, census.highest * pass.scale + pass.offset};
    settle_range(decoding, in_metres, (float)MIN(ends[0], ends[1]), (float)MAX(ends[0], ends[1]), terrain);
    if (!in_metres) {
        pass.black = layout->black;
        pass.scale = (terrain->range_max - terrain->range_min) / (layout->white - layout->black);
        pass.offset = terrain->range_min;
    }
    if (!(terrain->range_max > terrain->range_min))
        terrain->range_max = terrain->range_min + MAX(1, fabs(terrain->range_min) / 1024);
    double reach =
        MAX(fabs((double)census.lowest), fabs((double)census.highest)) * fabs(pass.scale) + fabs(pass.offset);
    if (!(reach <= MRN_MAX_METRES))
        return mrn_fail(error, MRN_ERROR_LIMIT, _("heights of %s m are past the limit of %s m"),
                        mrn_note_number(reach).text, mrn_note_number(MRN_MAX_METRES).text);

    terrain->source_step = source_step(decoding, &pass);
    report->holds_heights = stated;
    report->may_be_weights = decoding->georeference.present && !decoding->metadata.present &&
                             (layout->white == UINT8_MAX || looks_like_unit);
    report->is_float = !layout->from_integers;
    report->levels =
        in_metres || !layout->from_integers ? 0 : (int)MIN(layout->white - layout->black + 1, G_MAXINT);
    report->voids = census.voids + census.marks;
    if (stated && decoding->options->has_range)
        mrn_import_note(report, _("The file holds heights, so --height-range did not rescale them."));
    if (in_metres && !stated && !decoding->options->unit)
        mrn_import_note(report, _("The samples were taken as heights in metres."));

    MrnProgress scaling = mrn_progress_part(progress, 0, report->voids ? 0.2 : 1);
    MrnProgress filling = mrn_progress_part(progress, 0.2, 1);
    if ((report->voids || pass.scale != 1 || pass.offset != 0 || pass.black != 0) &&
        !mrn_grid_each_tile(pass.grid, mrn_grid_bounds(pass.grid), scale_tile, &pass, &scaling, error))
        return false;
    if (report->voids == 0)
        return true;
    mrn_import_note(report,
                    g_dngettext(GETTEXT_PACKAGE, "%lld sample had no data and was filled smoothly.",
                                "%lld samples had no data and were filled smoothly.", (gulong)report->voids),
                    (long long)report->voids);
    return mrn_voids_fill(pass.grid, &filling, error);
}

MrnTerrain *mrn_import_interpret(MrnDecoding *decoding, MrnProgress *progress, GError **error)
{
    g_autoptr(MrnTerrain) terrain = mrn_terrain_new(decoding->grid->width, decoding->grid->height);
    mrn_grid_replace(&terrain->heights, g_steal_pointer(&decoding->grid));
    report_channels(decoding);
    settle_spacing(decoding, terrain);
    return make_metres(decoding, terrain, progress, error) ? g_steal_pointer(&terrain) : NULL;
}

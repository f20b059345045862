#include "io/import/picture.h"

#include "base/kernel.h"
#include "io/formats/formats.h"
#include "io/import/warp.h"
#include "tiles/store.h"

#include <string.h>

typedef struct {
    /* Set by the caller. */
    const MrnTerrain *terrain;
    bool as_weights;
    MrnImportReport *report;

    MrnGrid *grid;
    int materials; /* that weights are for */
} Picture;

/* Where one material's weight comes from. */
typedef struct {
    const MrnGrid *grid;
    int channel;
} Plane;

typedef struct {
    MrnTerrain *terrain;
    Plane planes[MRN_MAX_MATERIALS];
    int n_planes;
} WeightImages;

/* Whether one channel has this value in every pixel. */
static bool channel_is(const MrnGrid *grid, int channel, uint8_t value)
{
    g_autofree uint8_t *row = g_malloc((size_t)grid->width * 4);
    for (int y = 0; y < grid->height; y++) {
        mrn_grid_read(grid, (MrnRect){0, y, grid->width, y + 1}, row);
        for (int x = 0; x < grid->width; x++)
            if (row[4 * x + channel] != value)
                return false;
    }
    return true;
}

static int count_materials(const MrnDecoding *picture)
{
    int channels = picture->layout.channels;
    bool has_color = picture->survey.has_color;
    if (channels < 3)
        return 1;
    bool black = !has_color && channel_is(picture->grid, 0, 0);
    /* Alpha that is full everywhere is opacity, unless nothing else has any weight. */
    if (channels == 4 && (black || !channel_is(picture->grid, 3, 255)))
        return 4;
    return has_color || black ? 3 : 1;
}

static bool place_picture(const char *path, const MrnDecoding *decoding, Picture *picture,
                          MrnProgress *progress, GError **error)
{
    double coverage = 0;
    picture->grid = mrn_warp_picture(decoding->grid, &decoding->georeference, picture->terrain,
                                     picture->as_weights, &coverage, progress, error);
    if (!picture->grid || !picture->report)
        return picture->grid;
    picture->report->is_placed = true;
    g_autofree char *name = g_filename_display_basename(path);
    if (coverage < 0.995)
        mrn_import_note(
            picture->report, _("%s covers %s %% of the terrain."), name,
            mrn_note_number(coverage < 0.01 ? ceil(coverage * 1e4) / 100 : round(coverage * 100)).text);
    return true;
}

static bool read_picture(const char *path, Picture *picture, MrnProgress *progress, GError **error)
{
    const MrnImportOptions options = {0};
    g_auto(MrnImportReport) report = {0};
    bool may_be_placed = picture->terrain && picture->terrain->georeference.present;
    MrnProgress reading = mrn_progress_part(progress, 0, may_be_placed ? 0.5 : 1),
                placing = mrn_progress_part(progress, 0.5, 1);
    g_auto(MrnDecoding) decoding = {
        .options = &options,
        .report = &report,
        .progress = &reading,
        .as_picture = true,
        .as_weights = picture->as_weights,
    };
    g_autoptr(MrnSource) source = mrn_source_open(path, error);
    bool good = source && mrn_decode(source, &decoding, error);
    picture->materials = good && picture->as_weights ? count_materials(&decoding) : 0;
    if (good && may_be_placed && decoding.georeference.present)
        good = place_picture(path, &decoding, picture, &placing, error);
    else if (good)
        picture->grid = g_steal_pointer(&decoding.grid);
    for (guint i = 0; picture->report && report.notes && i < report.notes->len; i++)
        mrn_import_note(picture->report, "%s: %s", path, (const char *)report.notes->pdata[i]);
    if (!good)
        g_prefix_error(error, "%s: ", path);
    return good;
}

MrnGrid *mrn_picture_lay(const char *path, const MrnTerrain *terrain, bool as_weights,
                         MrnImportReport *report, MrnProgress *progress, GError **error)
{
    Picture picture = {.terrain = terrain, .as_weights = as_weights, .report = report};
    return read_picture(path, &picture, progress, error) ? picture.grid : NULL;
}

MrnGrid *mrn_picture_read(const char *path, MrnProgress *progress, GError **error)
{
    return mrn_picture_lay(path, NULL, false, NULL, progress, error);
}

/* The pixels that one sample takes its value from, along one axis. */
typedef struct {
    int first, count;
    float centre, radius;
} PixelRun;

static PixelRun find_span(int sample, int samples, int pixels)
{
    /* The corner pixels lie on the corner samples, so a picture of the terrain's size is taken as it is. */
    double ratio = (pixels - 1.0) / (samples - 1.0), centre = sample * ratio, radius = MAX(ratio, 1);
    int first = MAX((int)floor(centre - radius) + 1, 0),
        last = MIN((int)ceil(centre + radius) - 1, pixels - 1);
    return (PixelRun){first, last - first + 1, (float)(centre - first), (float)radius};
}

static float tent(const PixelRun *span, int index)
{
    return mrn_max(1 - fabsf((float)index - span->centre) / span->radius, 1e-6f);
}

/* One row of a tile, filtered with a tent as wide as the samples or the pixels are apart. */
static void sample_row(const Plane *plane, const MrnTerrain *terrain, MrnRect rect, int y, float *weights)
{
    const MrnGrid *grid = plane->grid;
    PixelRun down = find_span(y, terrain->height, grid->height);
    PixelRun west = find_span(rect.x0, terrain->width, grid->width);
    PixelRun east = find_span(rect.x1 - 1, terrain->width, grid->width);
    int count = east.first + east.count - west.first;
    g_autofree uint8_t *pixels = g_malloc((size_t)count * 4);
    g_autofree float *line = g_new0(float, count);
    float down_total = 0;
    for (int i = 0; i < down.count; i++) {
        float share = tent(&down, i);
        mrn_grid_read(grid, (MrnRect){west.first, down.first + i, west.first + count, down.first + i + 1},
                      pixels);
        for (int x = 0; x < count; x++)
            line[x] += share * (float)pixels[4 * x + plane->channel];
        down_total += share;
    }
    for (int x = rect.x0; x < rect.x1; x++) {
        if (grid->width == terrain->width) {
            weights[x - rect.x0] = line[x - rect.x0] / down_total;
            continue;
        }
        PixelRun across = find_span(x, terrain->width, grid->width);
        float sum = 0, total = 0;
        for (int i = 0; i < across.count; i++) {
            sum += tent(&across, i) * line[across.first - west.first + i];
            total += tent(&across, i);
        }
        weights[x - rect.x0] = sum / (total * down_total);
    }
}

static void mix_tile(const MrnTilePart *part, void *data)
{
    const WeightImages *mix = data;
    for (int y = part->rect.y0; y < part->rect.y1; y++) {
        /* A row may read any number of a picture's tiles, so these are asked for anew. */
        uint8_t *tiles[MRN_MAX_MATERIALS] = {0};
        float weights[MRN_MAX_MATERIALS][MRN_TILE_SIZE] = {0};
        for (int m = 0; m < mix->n_planes; m++)
            sample_row(&mix->planes[m], mix->terrain, part->rect, y, weights[m]);
        for (int x = 0; x < mrn_rect_width(part->rect); x++) {
            float total = 0, so_far = 0;
            for (int m = 0; m < mix->n_planes; m++)
                total += weights[m][x];
            /* Rounding the running sum makes the bytes add up, and leaves absent materials absent. */
            for (int m = 0, given = 0; total >= 0.5f && m < mix->n_planes; m++) {
                so_far += weights[m][x];
                int share = mrn_round_byte(so_far / total * 255) - given;
                given += share;
                if (share > 0 && !tiles[m])
                    tiles[m] =
                        mrn_grid_edit_tile(mix->terrain->materials[m].painted, part->column, part->row);
                if (share > 0)
                    tiles[m][(y - part->rect.y0) * MRN_TILE_SIZE + x] = (uint8_t)share;
            }
        }
    }
}

static bool has_material(const MrnTerrain *terrain, const char *name)
{
    for (int i = 0; i < terrain->n_materials; i++)
        if (g_str_equal(terrain->materials[i].name, name))
            return true;
    return false;
}

static void prepare_materials(MrnTerrain *terrain, int count)
{
    for (int i = 0; i < terrain->n_materials; i++)
        mrn_grid_replace(&terrain->materials[i].painted,
                         mrn_grid_new(terrain->width, terrain->height, MRN_CELL_BYTE));
    for (int number = terrain->n_materials + 1; terrain->n_materials < count; number++) {
        g_autofree char *name = g_strdup_printf("Material %d", number);
        if (has_material(terrain, name))
            continue;
        mrn_terrain_add_material(terrain, name, (MrnPattern)(terrain->n_materials % MRN_N_PATTERNS));
    }
}

static void free_grid(void *grid)
{
    mrn_grid_free(grid);
}

bool mrn_weights_import(MrnTerrain *terrain, const char *const *paths, bool stretch, MrnImportReport *report,
                        MrnProgress *progress, GError **error)
{
    g_autoptr(MrnTerrain) result = mrn_terrain_copy(terrain);
    g_autoptr(GPtrArray) grids = g_ptr_array_new_with_free_func(free_grid);
    WeightImages mix = {result};
    int n_paths = (int)g_strv_length((char **)paths);
    for (int i = 0; i < n_paths; i++) {
        MrnProgress part = mrn_progress_part(progress, 0.6 * i / n_paths, 0.6 * (i + 1) / n_paths);
        Picture picture = {.terrain = stretch ? NULL : terrain, .as_weights = true, .report = report};
        if (!read_picture(paths[i], &picture, &part, error))
            return false;
        g_ptr_array_add(grids, picture.grid);
        int count = picture.materials;
        if (mix.n_planes + count > MRN_MAX_MATERIALS)
            return mrn_fail(error, MRN_ERROR_LIMIT,
                            _("%s: the weights are for more than the limit of %d materials"), paths[i],
                            MRN_MAX_MATERIALS);
        for (int channel = 0; channel < count; channel++)
            mix.planes[mix.n_planes++] = (Plane){picture.grid, channel};
    }
    if (!mrn_store_check_room((uint64_t)mix.n_planes *
                                  mrn_grid_full_bytes(result->width, result->height, MRN_CELL_BYTE),
                              error))
        return false;

    prepare_materials(result, mix.n_planes);
    MrnProgress part = mrn_progress_part(progress, 0.6, 1);
    if (!mrn_grid_each_tile(result->heights, mrn_terrain_bounds(result), mix_tile, &mix, &part, error))
        return false;
    mrn_terrain_swap(terrain, result);
    return true;
}

char **mrn_weights_list_files(const char *path)
{
    size_t end = mrn_path_stem_length(path), length = end;
    while (length > 0 && g_ascii_isdigit(path[length - 1]))
        length--;
    length = length > 0 && length < end && path[length - 1] == '_' ? length - 1 : end;

    g_autoptr(GStrvBuilder) series = g_strv_builder_new();
    for (int number = 1; number <= MRN_MAX_MATERIALS; number++) {
        g_autofree char *numbered = g_strdup_printf("%.*s_%d%s", (int)length, path, number, path + end);
        g_autofree char *bare = g_strdup_printf("%.*s%s", (int)length, path, path + end);
        const char *next = number > 1 || g_file_test(numbered, G_FILE_TEST_EXISTS) ? numbered : bare;
        if (!g_file_test(next, G_FILE_TEST_EXISTS))
            break;
        g_strv_builder_add(series, next);
    }
    g_auto(GStrv) paths = g_strv_builder_end(series);
    return g_strv_contains((const char *const *)paths, path) ? g_steal_pointer(&paths)
                                                             : g_strdupv((char *[]){(char *)path, NULL});
}

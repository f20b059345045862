#include "io/export/maps/map-export.h"

#include "base/number.h"
#include "terrain/georeference.h"

#include <float.h>
#include <math.h>

static MrnMap get_map(const MrnExportOptions *options)
{
    return mrn_export_get_int(options, MRN_EXPORT_MAP, MRN_MAP_HEIGHTS);
}

static bool wants_grey_weights(const MrnExportOptions *options)
{
    return mrn_export_get_int(options, MRN_EXPORT_WEIGHTS_AS, MRN_WEIGHTS_RGBA) == MRN_WEIGHTS_GREY;
}

MrnRasterFormat mrn_map_get_raster_format(MrnExportFormat format)
{
    switch (format) {
    case MRN_FORMAT_PNG:
        return MRN_RASTER_PNG;
    case MRN_FORMAT_EXR:
        return MRN_RASTER_EXR;
    case MRN_FORMAT_TIFF:
        return MRN_RASTER_TIFF;
    case MRN_FORMAT_ASCII_GRID:
        return MRN_RASTER_ASCII_GRID;
    default:
        return MRN_RASTER_HEADERLESS;
    }
}

static bool holds_only_floats(MrnExportFormat format)
{
    return format == MRN_FORMAT_R32 || format == MRN_FORMAT_EXR || format == MRN_FORMAT_ASCII_GRID;
}

static MrnSampleType choose_type(MrnExportFormat format, const MrnExportOptions *options)
{
    bool measured = get_map(options) == MRN_MAP_HEIGHTS || get_map(options) == MRN_MAP_SLOPE;
    if (mrn_export_has(options, MRN_EXPORT_DEPTH))
        return mrn_export_get_int(options, MRN_EXPORT_DEPTH, 0) == 0 ? MRN_SAMPLE_U8 : MRN_SAMPLE_U16;
    if (holds_only_floats(format) || (format == MRN_FORMAT_TIFF && measured))
        return MRN_SAMPLE_F32;
    return measured || format == MRN_FORMAT_R16 || format == MRN_FORMAT_RAW ? MRN_SAMPLE_U16 : MRN_SAMPLE_U8;
}

bool mrn_map_holds_floats(MrnExportFormat format, const MrnExportOptions *options)
{
    return choose_type(format, options) == MRN_SAMPLE_F32;
}

bool mrn_map_export_check(const char *path, MrnExportFormat format, const MrnExportOptions *options,
                          GError **error)
{
    if (holds_only_floats(format) && mrn_export_has(options, MRN_EXPORT_DEPTH))
        return mrn_fail(error, MRN_ERROR_USAGE,
                        _("%s: this format holds floats; --depth is for .png, .raw and .tif"), path);
    if (format == MRN_FORMAT_R16 && choose_type(format, options) != MRN_SAMPLE_U16)
        return mrn_fail(error, MRN_ERROR_USAGE, _("%s: .r16 has 16 bits; for --depth=8, use .raw or .png"),
                        path);

    MrnRasterFormat raster = mrn_map_get_raster_format(format);
    if (mrn_map_count_channels(get_map(options), wants_grey_weights(options)) > 1 &&
        (raster == MRN_RASTER_HEADERLESS || raster == MRN_RASTER_ASCII_GRID))
        return mrn_fail(
            error, MRN_ERROR_USAGE,
            _("%s: this format has one channel, and that --map needs more; use .png, .tif or .exr"), path);
    return true;
}

void mrn_map_choose_range(MrnMapPicture *picture, const MrnExportJob *job)
{
    const MrnTerrain *terrain = picture->terrain;
    bool chosen = mrn_export_has(job->options, MRN_EXPORT_OUTPUT_RANGE);
    picture->black = mrn_export_get(job->options, MRN_EXPORT_OUTPUT_RANGE, terrain->range_min);
    picture->white = mrn_export_get_second(job->options, MRN_EXPORT_OUTPUT_RANGE, terrain->range_max);
    picture->in_metres = picture->type == MRN_SAMPLE_F32 && !chosen;
    if (picture->type == MRN_SAMPLE_F32)
        return;

    float lowest = 0.0f, highest = 0.0f;
    mrn_grid_find_extremes(terrain->heights, &lowest, &highest);
    /* A height that only rounding put outside the range has not left it. */
    double slack = fmax((picture->white - picture->black) / UINT16_MAX / 2,
                        fmax(fabs(picture->black), fabs(picture->white)) * FLT_EPSILON / 2);
    bool below = lowest < picture->black - slack;
    bool above = highest > picture->white + slack;
    if (chosen && (below || above)) {
        mrn_export_note(job, _("heights run from %g to %g m; those outside the output range are clipped"),
                        lowest, highest);
    } else if (below || above) {
        /* Numbers that a person can type into an engine. */
        double unit =
            pow(10.0, ceil(log10(fmax(highest, picture->white) - fmin(lowest, picture->black))) - 5);
        double per_metre = unit < 1.0 ? round(1.0 / unit) : 1.0;
        picture->black = below ? floor(lowest * per_metre) / per_metre : picture->black;
        picture->white = above ? ceil(highest * per_metre) / per_metre : picture->white;
        mrn_export_note(
            job, _("the ground has left the height range, so it is widened: black is %s m, white %s m"),
            mrn_number_text(picture->black).text, mrn_number_text(picture->white).text);
    }
    if (!(picture->white > picture->black))
        picture->white = picture->black + 1.0;
}

static bool write_tiles(MrnMapPicture picture, const MrnTiling *tiling, MrnOutputSet *set, const char *path,
                        MrnRasterFormat format, MrnProgress *progress, GError **error)
{
    for (int tile = 0; tile < mrn_tiling_count(tiling); tile++) {
        MrnProgress stage = mrn_export_stage(progress, tile, mrn_tiling_count(tiling));
        g_autofree char *tile_path = mrn_tiling_dup_path(tiling, tile, path);
        picture.rect = mrn_tiling_get_rect(tiling, tile);
        if (!mrn_map_write(&picture, set, tile_path, format, &stage, error))
            return false;
    }
    return true;
}

static char *name_weights(const MrnExportJob *job, int index, bool grey)
{
    if (!grey && index == 0)
        return g_strdup(job->path);
    g_autofree char *material = mrn_export_plain_name(job->terrain->materials[index].name);
    g_autofree char *suffix =
        grey ? g_strdup_printf("_%d_%s", index + 1, material) : g_strdup_printf("_%d", index + 1);
    return mrn_export_derive_path(job->path, suffix, NULL);
}

MrnMapPicture mrn_map_describe(const MrnExportJob *job)
{
    const MrnExportOptions *options = job->options;
    MrnMapPicture picture = {
        .terrain = job->terrain,
        .map = get_map(options),
        .type = choose_type(job->format, options),
        .has_voids = mrn_export_get_int(options, MRN_EXPORT_HOLES, MRN_HOLES_KEEP) == MRN_HOLES_VOIDS,
        .grey = wants_grey_weights(options),
        .directx = mrn_export_get_int(options, MRN_EXPORT_NORMALS, MRN_NORMALS_OPENGL) == MRN_NORMALS_DIRECTX,
        .sun = mrn_sunlight_from_angles(mrn_export_get(options, MRN_EXPORT_SUN, 315),
                                        mrn_export_get_second(options, MRN_EXPORT_SUN, 45)),
        .texture_size = mrn_export_get_int(options, MRN_EXPORT_TEXTURE_SIZE, 0),
    };
    if (picture.map == MRN_MAP_HEIGHTS)
        mrn_map_choose_range(&picture, job);
    return picture;
}

bool mrn_map_export(const MrnExportJob *job, MrnProgress *progress, GError **error)
{
    MrnTiling tiling;
    if (!mrn_tiling_from_job(&tiling, job, error))
        return false;

    MrnRasterFormat format = mrn_map_get_raster_format(job->format);
    const MrnGeoreference *place = &job->terrain->georeference;
    if (format == MRN_RASTER_ASCII_GRID && place->present && !mrn_transform_is_north_up(place->transform))
        mrn_export_note(
            job, _("an ASCII grid cannot be turned on the map, so it has no place there; .tif keeps it"));
    MrnMapPicture picture = mrn_map_describe(job);
    if (picture.map != MRN_MAP_WEIGHTS)
        return write_tiles(picture, &tiling, job->set, job->path, format, progress, error);

    int channels = mrn_map_count_channels(picture.map, picture.grey);
    int count = (job->terrain->n_materials + channels - 1) / channels;
    for (int index = 0; index < count; index++) {
        MrnProgress stage = mrn_export_stage(progress, index, count);
        g_autofree char *path = name_weights(job, index, picture.grey);
        picture.first_material = index * channels;
        if (!write_tiles(picture, &tiling, job->set, path, format, &stage, error))
            return false;
    }
    return true;
}

#include "io/import/sets/choice.h"

#include "io/files/archive.h"
#include "io/formats/formats.h"
#include "io/import/sets/mosaic.h"
#include "io/import/sets/named-tiles.h"
#include "io/import/sets/web-tiles.h"

#include <string.h>

#define MOST_LISTED 3
/* Of the progress. */
#define UNPACKING_SHARE 0.4
#define SURVEY_SHARE 0.15

static const char *const cloud_suffixes[] = {".las", ".laz", NULL};
static const char *const mesh_suffixes[] = {".obj", ".stl", ".ply", ".glb", ".gltf", ".fbx", NULL};
static const char *const picture_suffixes[] = {".png",  ".pgm",  ".bmp",    ".tga", ".jpg",
                                               ".jpeg", ".webp", ".pngraw", NULL};
/* The first kind of which there are files is the terrain. Rasters come before what they may be made from. */
static const char *const *const kinds[] = {
    (const char *const[]){".hgt", ".tif", ".tiff", ".asc", ".xyz", ".ter", ".bt",   ".dt0",
                          ".dt1", ".dt2", ".dem",  ".img", ".exr", ".raw", ".r8",   ".r16",
                          ".r32", ".f32", ".bil",  ".flt", ".bsq", ".bip", ".envi", ".nc",
                          ".grd", ".jp2", ".gpkg", ".hf2", ".cub", ".pfm", NULL},
    cloud_suffixes,
    mesh_suffixes,
    picture_suffixes,
    (const char *const[]){".hdr", NULL},
    (const char *const[]){".csv", NULL},
};

/* What surveys put beside their heights, by the last word of a name, by any word, or by the folder. */
#define COMPANION_PATTERN                                                                                    \
    "(^|[^a-z])(num|msk|mask|stk|qa|qc|ql|edm|flm|hem|wbm|acm|tid|src|hs|count|density|intensity|error|err|" \
    "uncertainty|slope|aspect|normals?|weights?|splat(map)?|colou?r(map)?|control|holes|ortho|rgb)[-_0-9]*"  \
    "\\.[^./]*$|"                                                                                            \
    "(hillshade|shaded|preview|thumb|browse|quicklook|readme|licen[cs]e|metadata)[^/]*$|"                    \
    "(^|/)(auxfiles|previews?|info|metadata|docs?)/"
/* With its trees and houses, a model of the surface only fills the gaps in one of the ground. */
#define SURFACE_PATTERN "(^|[^a-z])(dsm|dom|mns)[^a-z/][^/]*$"
#define HEIGHTS_PATTERN "(height|elevation|(^|[^a-z])(dem|dtm)[^a-z/])[^/]*$"

/* Moves the files whose names match to `matching`, unless that would be all. */
static void set_apart(GPtrArray *files, const char *pattern, GPtrArray *matching)
{
    g_autoptr(GRegex) regex = g_regex_new(pattern, G_REGEX_CASELESS | G_REGEX_RAW, 0, NULL);
    g_autoptr(GPtrArray) found = g_ptr_array_new(), rest = g_ptr_array_new();
    for (guint i = 0; i < files->len; i++)
        g_ptr_array_add(g_regex_match(regex, ((const MrnMember *)files->pdata[i])->name, 0, NULL) ? found
                                                                                                  : rest,
                        files->pdata[i]);
    if (rest->len == 0)
        return;
    g_ptr_array_set_size(files, 0);
    g_ptr_array_extend(files, rest, NULL, NULL);
    g_ptr_array_extend(matching, found, NULL, NULL);
}

static void add_kind(GPtrArray *to, const GPtrArray *files, const char *const *suffixes)
{
    for (guint i = 0; i < files->len; i++)
        if (mrn_path_has_any_suffix(((const MrnMember *)files->pdata[i])->path, suffixes))
            g_ptr_array_add(to, files->pdata[i]);
}

/* A heightmap often comes with a mesh made of it. Beside a list of materials, a picture is the mesh's
 * texture. */
static bool has_lone_heightmap(const GPtrArray *known, const GPtrArray *all)
{
    g_autoptr(GPtrArray) pictures = g_ptr_array_new(), materials = g_ptr_array_new();
    add_kind(pictures, known, picture_suffixes);
    add_kind(materials, all, (const char *const[]){".mtl", ".gltf", NULL});
    return pictures->len == 1 &&
           (materials->len == 0 ||
            g_regex_match_simple(HEIGHTS_PATTERN, ((const MrnMember *)pictures->pdata[0])->name,
                                 G_REGEX_CASELESS | G_REGEX_RAW, 0));
}

static GPtrArray *choose_files(const MrnCollection *collection, bool as_picture, GPtrArray *passed_over)
{
    GPtrArray *files = g_ptr_array_new();
    g_autoptr(GPtrArray) all = g_ptr_array_new(), known = g_ptr_array_new(), surfaces = g_ptr_array_new();
    for (guint i = 0; i < collection->members->len; i++)
        if (!((const MrnMember *)collection->members->pdata[i])->is_unpacked)
            g_ptr_array_add(all, collection->members->pdata[i]);
    if (all->len == 1 && ((const MrnMember *)all->pdata[0])->is_any_kind) {
        g_ptr_array_add(files, all->pdata[0]);
        return files;
    }
    for (size_t kind = 0; kind < G_N_ELEMENTS(kinds); kind++)
        if (!as_picture || kind == 0 || kinds[kind] == picture_suffixes)
            add_kind(known, all, kinds[kind]);
    if (!as_picture)
        set_apart(known, COMPANION_PATTERN, passed_over);
    for (size_t kind = 0; kind < G_N_ELEMENTS(kinds) && files->len == 0; kind++)
        if (kinds[kind] != mesh_suffixes || !has_lone_heightmap(known, all))
            add_kind(files, known, kinds[kind]);
    for (guint i = 0, next = 0; i < known->len; i++)
        if (next < files->len && known->pdata[i] == files->pdata[next])
            next++;
        else if (!mrn_path_has_suffix(((const MrnMember *)known->pdata[i])->path, ".hdr"))
            g_ptr_array_add(passed_over, known->pdata[i]);
    /* Beside anything else, a text is for people. */
    if (files->len == 0) {
        add_kind(files, all, (const char *const[]){".txt", NULL});
        set_apart(files, COMPANION_PATTERN, passed_over);
    }
    set_apart(files, SURFACE_PATTERN, surfaces);
    g_ptr_array_extend(files, surfaces, NULL, NULL);
    return files;
}

static char *dup_names(const GPtrArray *files)
{
    GString *list = g_string_new(NULL);
    for (guint i = 0; i < MIN(files->len, MOST_LISTED); i++) {
        g_autofree char *name = g_path_get_basename(((const MrnMember *)files->pdata[i])->name);
        g_string_append_printf(list, "%s%s", i ? ", " : "", name);
    }
    return g_string_free(g_string_append(list, files->len > MOST_LISTED ? ", …" : ""), false);
}

/* Masks and previews on the map have colours, or bytes where the heights have more. */
static int rate(const MrnPiece *piece)
{
    return !piece->place.present                      ? 0
           : piece->has_colors                        ? 1
           : !piece->is_elevation || piece->has_bytes ? 2
                                                      : 3;
}

static bool covers_centre(const MrnPiece *piece, const MrnPiece *other)
{
    double box[4], centre[2] = {other->cells.x1 / 2.0, other->cells.y1 / 2.0};
    mrn_transform_find_box(piece->place.transform, piece->cells, box);
    mrn_transform_apply(other->place.transform, centre);
    return centre[0] > box[0] && centre[1] > box[1] && centre[0] < box[2] && centre[1] < box[3];
}

/* Bytes where there is nothing better are low ground, and no mask. */
static void trust_lone_bytes(MrnPiece *pieces, guint count)
{
    g_autoptr(GPtrArray) heights = g_ptr_array_new();
    for (guint i = 0; i < count; i++)
        if (rate(&pieces[i]) == 3)
            g_ptr_array_add(heights, &pieces[i]);
    for (guint i = 0; i < count && heights->len > 0; i++) {
        bool is_lone = rate(&pieces[i]) == 2 && pieces[i].is_elevation;
        for (guint other = 0; is_lone && other < heights->len; other++)
            is_lone = !covers_centre(heights->pdata[other], &pieces[i]);
        pieces[i].has_bytes &= !is_lone;
    }
}

/* Leaves the pieces that look most like elevation data. False if none has a georeference. */
static bool keep_best(MrnMosaic *mosaic, GPtrArray *passed_over)
{
    MrnPiece *pieces = (MrnPiece *)mosaic->pieces->data;
    trust_lone_bytes(pieces, mosaic->pieces->len);
    int best = 0;
    for (guint i = 0; i < mosaic->pieces->len; i++)
        best = MAX(best, rate(&pieces[i]));
    guint kept = 0;
    for (guint i = 0; i < mosaic->pieces->len; i++) {
        MrnPiece piece = pieces[i];
        if (rate(&piece) < best) {
            g_ptr_array_add(passed_over, (void *)piece.file);
            continue;
        }
        pieces[i] = pieces[kept];
        pieces[kept++] = piece;
    }
    g_array_set_size(mosaic->pieces, kept);
    return best > 0;
}

static bool decode_unplaced(GPtrArray *files, GPtrArray *passed_over, MrnDecoding *decoding, GError **error)
{
    g_autoptr(GPtrArray) heights = g_ptr_array_new();
    set_apart(files, HEIGHTS_PATTERN, heights);
    if (heights->len > 0)
        g_ptr_array_extend(passed_over, files, NULL, NULL);
    files = heights->len > 0 ? heights : files;
    if (files->len == 1)
        return mrn_decode_member(files->pdata[0], decoding, error);
    if (!decoding->as_picture && mrn_named_tiles_are_one_set(files))
        return mrn_named_tiles_decode(files, decoding, error);
    g_autofree char *names = dup_names(files);
    return mrn_fail(
        error, MRN_ERROR_UNSUPPORTED,
        _("it holds %u terrains that neither a georeference nor their names place (%s); open one"),
        files->len, names);
}

static bool decode_files(GPtrArray *files, GPtrArray *passed_over, bool are_all_tiles, MrnDecoding *decoding,
                         GError **error)
{
    if (files->len == 0)
        return mrn_fail(error, MRN_ERROR_UNSUPPORTED, _("it holds no terrain"));
    if (mrn_web_tiles_recognize(files) && !decoding->as_picture) {
        g_auto(MrnPiece) first = {files->pdata[0]};
        if (!mrn_piece_survey(&first, decoding->options, NULL, NULL) || !first.place.present)
            return mrn_web_tiles_decode(files, decoding, error);
    }
    if (files->len == 1)
        return mrn_decode_member(files->pdata[0], decoding, error);
    if (mrn_path_has_any_suffix(((const MrnMember *)files->pdata[0])->path, cloud_suffixes))
        return mrn_las_read_all(files, decoding, error);

    g_auto(MrnMosaic) mosaic = mrn_mosaic_make();
    for (guint i = 0; i < files->len; i++)
        if (!mrn_mosaic_add(&mosaic, files->pdata[i], error))
            return false;
    MrnProgress *whole = decoding->progress, surveying = mrn_progress_part(whole, 0, SURVEY_SHARE),
                rest = mrn_progress_part(whole, SURVEY_SHARE, 1);
    if (!mrn_mosaic_survey(&mosaic, decoding->options, &surveying, error))
        return false;
    bool are_placed = are_all_tiles || keep_best(&mosaic, passed_over);
    const MrnPiece *pieces = (const MrnPiece *)mosaic.pieces->data;
    /* Some programs give every tile the same corner, and then only the names tell where it lies. */
    if (!are_all_tiles && are_placed && mosaic.pieces->len == files->len &&
        mrn_piece_compare(&pieces[0], &pieces[1]) == MRN_NEIGHBOUR_SAME_PLACE)
        are_placed = !mrn_named_tiles_are_one_set(files);
    decoding->progress = &rest;
    bool good = !are_placed               ? decode_unplaced(files, passed_over, decoding, error)
                : mosaic.pieces->len == 1 ? mrn_decode_member(pieces[0].file, decoding, error)
                                          : mrn_mosaic_decode(&mosaic, decoding, error);
    decoding->progress = whole;
    return good;
}

/* `tile_suffix` is that of every tile, or NULL to choose among the files. */
static bool decode_collection(MrnCollection *collection, const char *tile_suffix, MrnDecoding *decoding,
                              GError **error)
{
    MrnProgress *whole = decoding->progress, unpacking = mrn_progress_part(whole, 0, UNPACKING_SHARE);
    if (!mrn_collection_unpack(collection, &unpacking, error))
        return false;
    g_autoptr(GPtrArray) passed_over = g_ptr_array_new();
    g_autoptr(GPtrArray) files = tile_suffix && !mrn_path_names_archive(tile_suffix)
                                     ? g_ptr_array_copy(collection->members, NULL, NULL)
                                     : choose_files(collection, decoding->as_picture, passed_over);
    g_ptr_array_set_free_func(files, NULL);
    MrnProgress rest = mrn_progress_part(whole, collection->unpacked_bytes > 0 ? UNPACKING_SHARE : 0, 1);
    decoding->progress = &rest;
    bool good = decode_files(files, passed_over, tile_suffix != NULL, decoding, error);
    decoding->progress = whole;
    g_autofree char *names = dup_names(passed_over);
    if (passed_over->len > 0)
        mrn_import_note(decoding->report,
                        g_dngettext(GETTEXT_PACKAGE, "%u file was passed over: %s",
                                    "%u files were passed over: %s", passed_over->len),
                        passed_over->len, names);
    return good;
}

bool mrn_archive_read(const MrnSource *source, MrnDecoding *decoding, GError **error)
{
    /* A collection has unpacked all that its members' names told it to. */
    if (source->neighbours && source->is_member)
        return mrn_fail(error, MRN_ERROR_UNSUPPORTED, _("it is an archive, which its name does not say"));
    g_autoptr(MrnCollection) collection = mrn_collection_new(source->path);
    mrn_collection_add_source(collection, source);
    return decode_collection(collection, NULL, decoding, error);
}

static bool decode_paths(const char *const *paths, const char *tile_suffix, MrnDecoding *decoding,
                         GError **error)
{
    g_autofree char *root =
        g_file_test(paths[0], G_FILE_TEST_IS_DIR) ? g_strdup(paths[0]) : g_path_get_dirname(paths[0]);
    g_autoptr(MrnCollection) collection = mrn_collection_new(root);
    for (; *paths; paths++) {
        g_autoptr(MrnSource) source = NULL;
        if (g_file_test(*paths, G_FILE_TEST_IS_DIR)) {
            if (!mrn_collection_add_folder(collection, *paths, decoding->progress, error))
                return false;
            continue;
        }
        const MrnMember *member = mrn_collection_add(collection, *paths, error);
        if (!member || (!(source = mrn_member_open(member, error)) && !mrn_member_blame(member, error)))
            return false;
    }
    return decode_collection(collection, tile_suffix, decoding, error);
}

bool mrn_paths_decode(const char *const *paths, MrnDecoding *decoding, GError **error)
{
    return decode_paths(paths, NULL, decoding, error);
}

bool mrn_namesakes_decode(const char *const *paths, MrnDecoding *decoding, GError **error)
{
    return decode_paths(paths, paths[0] + mrn_path_stem_length(paths[0]), decoding, error);
}

#include "io/import/sets/tile-set.h"

#include "io/files/archive.h"
#include "io/formats/formats.h"
#include "io/import/sets/choice.h"
#include "io/import/sets/mosaic-plan.h"
#include "io/import/sets/named-tiles.h"
#include "io/import/sets/namesakes.h"

/* Of the files named like one that is opened alone, this many are asked whether they adjoin it. */
#define MOST_PROBES 8

static bool survey(const char *path, const MrnDecoding *decoding, MrnPiece *piece, GError **error)
{
    MrnMember file = {(char *)path, path, .is_any_kind = true};
    MrnProgress none = mrn_progress_part(decoding->progress, 0, 0);
    piece->file = &file;
    bool good = mrn_piece_survey(piece, decoding->options, &none, error);
    piece->file = NULL;
    return good;
}

static MrnNeighbour compare(const MrnPiece *own, const char *path, const MrnDecoding *decoding)
{
    g_auto(MrnPiece) other = {0};
    return survey(path, decoding, &other, NULL) ? mrn_piece_compare(own, &other) : MRN_NEIGHBOUR_UNRELATED;
}

/* The names of archives and lists of points have to do, as their headers take long to read. */
static bool has_neighbour(const char *path, const GPtrArray *namesakes, const MrnDecoding *decoding)
{
    if (mrn_path_names_archive(path) ||
        mrn_path_has_any_suffix(path, (const char *const[]){".xyz", ".csv", ".txt", ".las", NULL}))
        return true;
    g_auto(MrnPiece) own = {0};
    bool is_known = survey(path, decoding, &own, NULL);
    for (guint i = 0; is_known && i < MIN(namesakes->len, MOST_PROBES); i++)
        if (compare(&own, namesakes->pdata[i], decoding) == MRN_NEIGHBOUR_ADJOINING)
            return true;
    return false;
}

static void note_set(const char *path, const GPtrArray *named, const MrnDecoding *tile)
{
    MrnImportReport *report = tile->report;
    int columns = 0, rows = 0;
    if (named->len > 1 && mrn_named_tiles_measure(named, &columns, &rows)) {
        report->tile_columns = columns;
        report->tile_rows = rows;
        report->guessed |= MRN_GUESSED_TILES;
        mrn_import_note(report, _("The file is one of %d × %d tiles, and was opened alone (--join-tiles)."),
                        columns, rows);
        return;
    }
    g_autoptr(GPtrArray) namesakes = tile->georeference.present ? mrn_list_namesakes(path) : NULL;
    if (namesakes && namesakes->len > 0 && has_neighbour(path, namesakes, tile)) {
        report->guessed |= MRN_GUESSED_TILES;
        mrn_import_note(
            report, _("The file is one of %u tiles with such names, and was opened alone (--join-tiles)."),
            namesakes->len + 1);
    }
}

static bool join_set(const MrnSource *source, const GPtrArray *named, MrnDecoding *decoding, GError **error)
{
    g_auto(MrnPiece) own = {0};
    if (!survey(source->path, decoding, &own, error))
        return false;
    g_autoptr(GPtrArray) namesakes = own.place.present ? mrn_list_namesakes(source->path) : NULL;
    /* Some programs give every tile the same corner, and then only the names tell where it lies. */
    bool by_place = namesakes && !(named->len > 1 && namesakes->len > 0 &&
                                   compare(&own, namesakes->pdata[0], decoding) == MRN_NEIGHBOUR_SAME_PLACE);
    if (!by_place && named->len == 0)
        return mrn_fail(
            error, MRN_ERROR_INVALID,
            _("--join-tiles needs a name like NAME_x0_y0.png or NAME_0_0.png, or a georeference"));
    if ((by_place ? namesakes->len + 1 : named->len) == 1) {
        mrn_import_note(decoding->report, _("No other tile lies beside the file."));
        return mrn_decode(source, decoding, error);
    }
    if (!by_place)
        return mrn_named_tiles_decode(named, decoding, error);
    if (decoding->options->tile_edges)
        mrn_import_note(decoding->report,
                        _("The georeference says where tiles overlap, so --tile-edges made no difference."));
    g_ptr_array_insert(namesakes, 0, g_strdup(source->path));
    g_ptr_array_add(namesakes, NULL);
    return mrn_namesakes_decode((const char *const *)namesakes->pdata, decoding, error);
}

bool mrn_tile_set_decode(const MrnSource *source, MrnDecoding *decoding, GError **error)
{
    g_autofree char *folder = g_path_get_dirname(source->path);
    g_autoptr(MrnCollection) named = mrn_collection_new(folder);
    g_autoptr(GPtrArray) paths = mrn_named_tiles_list(source->path);
    for (guint i = 0; i < paths->len; i++)
        mrn_collection_add(named, paths->pdata[i], NULL);
    if (decoding->options->join_tiles)
        return join_set(source, named->members, decoding, error);
    if (!mrn_decode(source, decoding, error))
        return false;
    MrnProgress *whole = decoding->progress, end = mrn_progress_part(whole, 1, 1);
    decoding->progress = &end;
    note_set(source->path, named->members, decoding);
    decoding->progress = whole;
    return true;
}

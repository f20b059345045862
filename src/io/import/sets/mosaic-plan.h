/* Where georeferenced tiles lie, told from their headers alone. Those whose cells line up form a sheet, and
 * one sheet's grid becomes the terrain's. */
#pragma once

#include "io/import/decoding.h"

#define MRN_MAX_TILE_FILES 65536

typedef struct {
    const MrnMember *file;
    MrnGeoreference place; /* of the file's first cell */
    MrnRect cells;         /* those of the file that count; empty until its header is read */
    bool is_elevation, has_colors, has_bytes;
    bool is_exact; /* the file must have just these cells */
    /* What a VRT says in place of the file. */
    bool is_described;
    int band;          /* or 0 */
    double void_value; /* or NaN */
    double scale, offset, unit;
    /* Set by the plan: the file's first cell, in the cells of its sheet. */
    int x, y;
} MrnPiece;

typedef struct {
    const MrnGeoreference *place; /* of its first piece */
    int system;                   /* the same number for sheets whose coordinates mean the same */
    double height_unit;           /* in metres, where the system says; else 0 */
    MrnRect extent;               /* in its own cells */
    GPtrArray *pieces;            /* borrowed */
    double cell;                  /* the side of a cell, in cells of the terrain */
    int coarseness;               /* the same for sheets with cells of about one size */
    bool is_aligned;              /* with the terrain's grid, in which its first cell is: */
    int x, y;
} MrnSheet;

typedef struct {
    GArray *pieces; /* of MrnPiece; where they overlap, the earlier counts unless it has a void there */
    /* The terrain's grid. If it is present before planning, it stays, and finer tiles do not go first. */
    MrnGeoreference place;
    MrnRect extent;
    GArray *sheets; /* of MrnSheet, in the order in which they count */
} MrnMosaic;

MrnMosaic mrn_mosaic_make(void);
void mrn_mosaic_clear(MrnMosaic *mosaic);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(MrnMosaic, mrn_mosaic_clear)

/* The result lasts until the next is added, and is NULL past the limit. */
MrnPiece *mrn_mosaic_add(MrnMosaic *mosaic, const MrnMember *file, GError **error);

/* Reads one header. */
bool mrn_piece_survey(MrnPiece *piece, const MrnImportOptions *options, MrnProgress *progress,
                      GError **error);
void mrn_piece_clear(MrnPiece *piece);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(MrnPiece, mrn_piece_clear)
/* Reads those of all pieces without cells, on all cores. */
bool mrn_mosaic_survey(MrnMosaic *mosaic, const MrnImportOptions *options, MrnProgress *progress,
                       GError **error);

/* Once every piece has its cells. */
bool mrn_mosaic_plan(MrnMosaic *mosaic, GError **error);

typedef enum {
    MRN_NEIGHBOUR_UNRELATED, /* on another grid, or far off */
    MRN_NEIGHBOUR_SAME_PLACE,
    MRN_NEIGHBOUR_ADJOINING,
} MrnNeighbour;

MrnNeighbour mrn_piece_compare(const MrnPiece *piece, const MrnPiece *other);

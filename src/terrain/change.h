/* What differs between two states of a terrain, for those who keep something derived from it. */
#pragma once

#include "terrain/terrain.h"

typedef enum {
    /* These hold inside the change's rectangle. */
    MRN_CHANGE_HEIGHTS = 1 << 0,
    MRN_CHANGE_WEIGHTS = 1 << 1, /* as mrn_weights_read() gives them, so rules are accounted for */
    MRN_CHANGE_COLOR = 1 << 2,
    MRN_CHANGE_HOLES = 1 << 3,
    MRN_CHANGE_SELECTION = 1 << 4,
    MRN_CHANGE_TRACES = 1 << 5, /* the flow, wear or sediment */
    MRN_CHANGE_MASKS = MRN_CHANGE_SELECTION | MRN_CHANGE_TRACES,
    /* These have no rectangle. */
    MRN_CHANGE_MATERIALS = 1 << 6, /* their number, looks or rules */
    MRN_CHANGE_LAYERS = 1 << 7,    /* their number or settings, or which is chosen */
    MRN_CHANGE_SETTINGS = 1 << 8,  /* the height range, colour balance or georeference */
    MRN_CHANGE_SHAPE = 1 << 9,     /* the size or spacing: start afresh */
    MRN_CHANGE_ALL = (1 << 10) - 1,
} MrnChangeFlags;

typedef struct {
    unsigned flags;
    MrnRect rect; /* in samples of the terrain, for the colour map too */
} MrnChange;

static inline MrnChange mrn_change_merge(MrnChange a, MrnChange b)
{
    return (MrnChange){a.flags | b.flags, mrn_rect_union(a.rect, b.rect)};
}

static inline MrnChange mrn_change_everything(const MrnTerrain *terrain)
{
    return (MrnChange){MRN_CHANGE_ALL, mrn_terrain_bounds(terrain)};
}

/* Widens a change of heights or masks by what the material rules make of it. */
MrnChange mrn_change_through_rules(MrnChange change, const MrnTerrain *terrain);

/* Found from which tiles the two share, so it is quick, and accurate to a tile. */
MrnChange mrn_change_between(const MrnTerrain *before, const MrnTerrain *after);

/* Where the weights may differ for any reason but the form of the ground. The two have one size. */
MrnRect mrn_change_find_repainted(const MrnTerrain *before, const MrnTerrain *after);

/* Whether all settings and all cells are the same, bit for bit. */
bool mrn_terrain_equal(const MrnTerrain *a, const MrnTerrain *b);

/* The memory that `terrain` holds and `other` does not share. */
uint64_t mrn_terrain_unshared_bytes(const MrnTerrain *terrain, const MrnTerrain *other);

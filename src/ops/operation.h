/* Every edit is an operation: a type from one table, and values for its parameters. */
#pragma once

#include "ops/brush.h"
#include "ops/parameter.h"
#include "terrain/document.h"

typedef enum {
    MRN_GROUP_BRUSH,
    MRN_GROUP_GENERATE,
    MRN_GROUP_ERODE,
    MRN_GROUP_FILTER,
    MRN_GROUP_GRID, /* changes the number or the order of the samples */
    MRN_GROUP_MATERIAL,
    MRN_GROUP_LAYER,
    MRN_GROUP_DOCUMENT,
    MRN_N_GROUPS
} MrnOperationGroup;

typedef enum {
    /* Also takes the mask parameters. */
    MRN_OPERATION_MASKED = 1 << 0,
    /* Its traces take the place of those that were there; otherwise they only add to them. */
    MRN_OPERATION_REPLACES_TRACES = 1 << 1,
    /* It goes over the whole terrain like a filter, although its group does not, and is offered with them. */
    MRN_OPERATION_SWEEPS = 1 << 2,
    /* It can stay as a live layer, although it is no generator, erosion or filter. */
    MRN_OPERATION_STAYS = 1 << 3,
    /* It changes no heights of the chosen layer, but looks at the whole stack, so live layers must be exact.
     */
    MRN_OPERATION_READS_GROUND = 1 << 4,
    /* A live layer of it gets handles in the view, for its position, `radius` and `angle`. */
    MRN_OPERATION_PLACED = 1 << 5,
} MrnOperationFlags;

/* How far away the ground may lie that decides what becomes of a sample. */
typedef enum {
    MRN_REACH_POINT,
    MRN_REACH_MARGIN, /* some way around it, as the parameters say */
    MRN_REACH_WHOLE,  /* anywhere on the terrain */
} MrnReach;

typedef struct {
    const char *name;
    const char *label, *summary; /* marked with N_() */
    MrnOperationGroup group;
    unsigned flags;
    /* What `apply` writes, as MrnChangeFlags; 0 for an operation that arranges the terrain's grids, layers or
     * settings. With MRN_CHANGE_HEIGHTS it gets the stack up to the chosen layer, and changes all of its
     * composite: masks and layers are applied afterwards, and what it did not declare is dropped. Paint and
     * the selection are written through mrn_operation_cover(). */
    unsigned changes;
    MrnReach reach;
    /* With MRN_REACH_MARGIN, optional: that way in samples. A live layer then hands it a cut-out of the
     * terrain, so it must not depend on where that lies. */
    int (*margin)(const MrnOperation *operation, const MrnTerrain *terrain);
    /* Optional: before it stays as a live layer, spells out the defaults that must move with the ground. */
    bool (*anchor)(MrnOperation *operation, const MrnTerrain *terrain, GError **error);
    /* Optional: before the spacing or the range changes under its layer, spells out those that depend on
     * them. */
    void (*pin)(MrnOperation *operation, const MrnTerrain *terrain);
    /* For one that cannot go tile by tile: the bytes that it holds for each sample of the whole terrain. */
    int working_bytes;
    const MrnParameter *parameters; /* its own; ends with {0}; may be NULL */

    /* One of these three. `apply` gets a copy that is thrown away if it fails. */
    bool (*apply)(const MrnOperation *operation, MrnTerrain *terrain, MrnProgress *progress, GError **error);
    const MrnBrush *brush; /* also takes the stroke parameters */
    int history_steps;     /* -1 for undo, 1 for redo */
} MrnOperationType;

/* The table, ending with NULL. */
const MrnOperationType *const *mrn_operation_types(void);
/* Fails with MRN_ERROR_USAGE. */
const MrnOperationType *mrn_operation_type_find(const char *name, GError **error);
/* Whether it takes `layer`, which keeps it as a live layer. */
bool mrn_operation_type_can_stay(const MrnOperationType *type);
/* All that it takes: those of strokes, its own, those of masks and `layer`. Elements are `const MrnParameter
 * *`. */
GPtrArray *mrn_operation_type_list_parameters(const MrnOperationType *type);

/* The parameters that masked operations share, and those that brushes share. Both end with {0}. */
extern const MrnParameter mrn_mask_parameters[];
extern const MrnParameter mrn_stroke_parameters[];

/* With only the fallbacks set. */
MrnOperation *mrn_operation_new(const MrnOperationType *type);
/* The same for a name that is known to be in the table. */
MrnOperation *mrn_operation_new_named(const char *name);
/* Reads `NAME key=value ...`; a value with spaces stands in quotes. Fails with MRN_ERROR_USAGE. */
MrnOperation *mrn_operation_parse(const char *line, GError **error);
MrnOperation *mrn_operation_copy(const MrnOperation *operation);
void mrn_operation_free(MrnOperation *operation);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MrnOperation, mrn_operation_free)

/* A line that mrn_operation_parse() reads back to the same values. */
char *mrn_operation_dup_line(const MrnOperation *operation);

const MrnOperationType *mrn_operation_get_type(const MrnOperation *operation);
/* Its parameters in order; NULL past the last. */
const MrnParameter *mrn_operation_get_parameter(const MrnOperation *operation, int index);
/* NULL if it takes no such parameter. */
const MrnParameter *mrn_operation_find_parameter(const MrnOperation *operation, const char *name);
/* The first with that role, or NULL. */
const MrnParameter *mrn_operation_find_role(const MrnOperation *operation, MrnParameterRole role);

/* A NULL `text` brings back the fallback. Both fail with MRN_ERROR_USAGE. */
bool mrn_operation_set(MrnOperation *operation, const char *name, const char *text, GError **error);
bool mrn_operation_set_number(MrnOperation *operation, const char *name, double number, GError **error);

/* Whether the parameter has a value, given or by fallback. */
bool mrn_operation_has(const MrnOperation *operation, const char *name);
/* Asking for a parameter that the type does not have, or for the number of one without a value, is a bug. */
const MrnValue *mrn_operation_get(const MrnOperation *operation, const char *name);
double mrn_operation_get_number(const MrnOperation *operation, const char *name);
double mrn_operation_get_number_or(const MrnOperation *operation, const char *name, double otherwise);
/* For integers, seeds, booleans, colours and choices. */
int mrn_operation_get_int(const MrnOperation *operation, const char *name);
/* NULL without a value. */
const char *mrn_operation_get_text(const MrnOperation *operation, const char *name);
/* The index of the material that a parameter names. Fails if the terrain has no such material. */
bool mrn_operation_get_material(const MrnOperation *operation, const char *name, const MrnTerrain *terrain,
                                int *index, GError **error);
/* The masks of a MRN_OPERATION_MASKED operation or a brush. */
bool mrn_operation_get_mask(const MrnOperation *operation, const MrnTerrain *terrain, MrnMask *mask,
                            GError **error);
/* Sets the mask parameters to those that give `mask`. */
void mrn_operation_set_mask(MrnOperation *operation, const MrnTerrain *terrain, const MrnMask *mask);

/* The samples whose heights are asked for. An operation of MRN_REACH_POINT may leave the other tiles. */
MrnRect mrn_operation_get_area(const MrnOperation *operation, const MrnTerrain *terrain);
void mrn_operation_set_area(MrnOperation *operation, MrnRect area);

/* The heights that stand in for the file of a parameter, if any. The operation owns them, and drops them when
 * it is given another file. See ops/heightmap.h. */
MrnHeightmap *mrn_operation_get_heightmap(const MrnOperation *operation, const MrnParameter *file);

/* Fails, naming the first, unless all required parameters have values. */
bool mrn_operation_check_complete(const MrnOperation *operation, GError **error);

/* Changes a tile as far as `passed` says: 0 to 1, in rows of MRN_TILE_SIZE, and free to be overwritten. */
typedef void (*MrnCoverFunc)(MrnTerrain *terrain, const MrnTerrain *before, const MrnTilePart *part,
                             float *passed, void *data);
/* Calls `func` on all cores, for each tile where the operation's masks let anything through. */
bool mrn_operation_cover(const MrnOperation *operation, MrnTerrain *terrain, MrnCoverFunc func, void *data,
                         MrnProgress *progress, GError **error);

/* Fails with MRN_ERROR_LIMIT, and says what size would fit, if the operation needs the whole terrain in
 * memory at once and there is no room for that. */
bool mrn_operation_check_fit(const MrnOperationType *type, int width, int height, GError **error);

/* The bare edit of an operation that changes heights: through its masks, into the chosen layer, within its
 * area. On failure the terrain is fit only to be freed. */
bool mrn_operation_edit_heights(const MrnOperation *operation, MrnTerrain *terrain, MrnBlend blend,
                                MrnProgress *progress, GError **error);

/* Changes `terrain`, or fails and leaves it as it was. It first works out the live layers that it reads, and
 * leaves stale those that it affects (ops/live/evaluate.h). Errors start with the operation's name. */
bool mrn_operation_apply(const MrnOperation *operation, MrnTerrain *terrain, MrnProgress *progress,
                         GError **error);

/* Takes `result` as the document's next step, made by `operation`. */
void mrn_operation_commit(const MrnOperation *operation, MrnDocument *document, MrnTerrain *result);

/* Applies and commits; or, for undo and redo, moves through the history. */
bool mrn_operation_run(const MrnOperation *operation, MrnDocument *document, MrnProgress *progress,
                       GError **error);

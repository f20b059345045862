/* A terrain with its history. Each step keeps a snapshot, so undo returns every bit; to stay within a
 * byte budget, the oldest snapshots lose the results of their live layers, and then are dropped. */
#pragma once

#include "terrain/change.h"

#define MRN_DEFAULT_UNDO_BYTES ((uint64_t)1 << 30)

typedef struct MrnDocument MrnDocument;

/* Takes the terrain. */
MrnDocument *mrn_document_new(MrnTerrain *terrain);
void mrn_document_free(MrnDocument *document);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MrnDocument, mrn_document_free)

/* A copy for another thread to read: it tells of every step, but holds only the present state, and so can
 * neither jump nor commit. */
MrnDocument *mrn_document_dup_outline(const MrnDocument *document);

/* The present state. Borrowed until the next commit or jump. */
const MrnTerrain *mrn_document_get_terrain(const MrnDocument *document);

/* Takes `terrain` as the new present state and drops the steps that could have been redone. `label` is
 * for people; `script` is the operation, or the lines of operations, that led here. */
void mrn_document_commit(MrnDocument *document, MrnTerrain *terrain, const char *label, const char *script);

/* Takes `terrain` in place of the present state, of which it is the same with live layers worked out further.
 */
void mrn_document_amend(MrnDocument *document, MrnTerrain *terrain);

/* Position 0 is the terrain as it was opened, and position N the state after step N. */
int mrn_document_get_position(const MrnDocument *document);
int mrn_document_get_n_steps(const MrnDocument *document);
/* The earliest position that the budget has kept. */
int mrn_document_get_oldest(const MrnDocument *document);
/* Steps are counted from 1. */
const char *mrn_document_get_label(const MrnDocument *document, int step);

/* Goes to a position, or to the nearest that is kept. Undo is a jump to the position before. */
void mrn_document_jump(MrnDocument *document, int position);

/* The operations that lead from the opened terrain to the present one, a line each. */
char *mrn_document_dup_script(const MrnDocument *document);

/* One step can always be undone, whatever it costs. */
void mrn_document_set_budget(MrnDocument *document, uint64_t bytes);
uint64_t mrn_document_get_undo_bytes(const MrnDocument *document);

/* A number for the present state that no other state of this document ever has. It tells whether that
 * state is the one that was saved. 0 is no state. */
uint64_t mrn_document_get_revision(const MrnDocument *document);

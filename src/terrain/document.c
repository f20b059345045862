#include "terrain/document.h"

#include "terrain/layers/cache.h"

typedef struct {
    MrnTerrain *terrain;  /* NULL once the budget has dropped it */
    char *label, *script; /* GRefStrings; NULL in the first state */
    uint64_t revision;
    uint64_t undo_bytes; /* what the state before holds and this one does not */
    bool is_stripped;    /* by mrn_cache_forget() */
} State;

struct MrnDocument {
    GArray *states;
    int position, oldest;
    uint64_t budget;
    uint64_t last_revision;
};

static State *state_at(const MrnDocument *document, int position)
{
    return &g_array_index(document->states, State, position);
}

static void clear_state(void *data)
{
    State *state = data;
    mrn_terrain_free(state->terrain);
    g_clear_pointer(&state->label, g_ref_string_release);
    g_clear_pointer(&state->script, g_ref_string_release);
}

MrnDocument *mrn_document_new(MrnTerrain *terrain)
{
    MrnDocument *document = g_new0(MrnDocument, 1);
    document->states = g_array_new(FALSE, TRUE, sizeof(State));
    g_array_set_clear_func(document->states, clear_state);
    document->budget = MRN_DEFAULT_UNDO_BYTES;
    State first = {.terrain = terrain, .revision = ++document->last_revision};
    g_array_append_val(document->states, first);
    return document;
}

void mrn_document_free(MrnDocument *document)
{
    if (document)
        g_array_unref(document->states);
    g_free(document);
}

MrnDocument *mrn_document_dup_outline(const MrnDocument *document)
{
    MrnDocument *outline = g_memdup2(document, sizeof *document);
    outline->states = g_array_copy(document->states);
    g_array_set_clear_func(outline->states, clear_state);
    for (int position = 0; position <= mrn_document_get_n_steps(outline); position++) {
        State *state = state_at(outline, position);
        state->terrain = position == outline->position ? mrn_terrain_copy(state->terrain) : NULL;
        if (position > 0) {
            g_ref_string_acquire(state->label);
            g_ref_string_acquire(state->script);
        }
    }
    return outline;
}

const MrnTerrain *mrn_document_get_terrain(const MrnDocument *document)
{
    return state_at(document, document->position)->terrain;
}

uint64_t mrn_document_get_undo_bytes(const MrnDocument *document)
{
    uint64_t bytes = 0;
    for (int step = document->oldest + 1; step <= mrn_document_get_n_steps(document); step++)
        bytes += state_at(document, step)->undo_bytes;
    return bytes;
}

/* After the state at `position` has changed. */
static void measure_around(MrnDocument *document, int position)
{
    int last = MIN(position + 1, mrn_document_get_n_steps(document));
    for (int step = MAX(position, document->oldest + 1); step <= last; step++)
        state_at(document, step)->undo_bytes = mrn_terrain_unshared_bytes(
            state_at(document, step - 1)->terrain, state_at(document, step)->terrain);
}

static void keep_budget(MrnDocument *document)
{
    uint64_t bytes = mrn_document_get_undo_bytes(document);
    for (int position = document->oldest; bytes > document->budget && position < document->position - 1;
         position++) {
        State *state = state_at(document, position);
        if (state->is_stripped || !mrn_cache_forget(state->terrain))
            continue;
        state->is_stripped = true;
        measure_around(document, position);
        bytes = mrn_document_get_undo_bytes(document);
    }
    while (bytes > document->budget && document->oldest < document->position - 1) {
        g_clear_pointer(&state_at(document, document->oldest)->terrain, mrn_terrain_free);
        bytes -= state_at(document, ++document->oldest)->undo_bytes;
    }
}

void mrn_document_commit(MrnDocument *document, MrnTerrain *terrain, const char *label, const char *script)
{
    State state = {terrain, g_ref_string_new(label), g_ref_string_new(script), ++document->last_revision,
                   mrn_terrain_unshared_bytes(mrn_document_get_terrain(document), terrain)};
    g_array_set_size(document->states, ++document->position);
    g_array_append_val(document->states, state);
    keep_budget(document);
}

void mrn_document_amend(MrnDocument *document, MrnTerrain *terrain)
{
    State *state = state_at(document, document->position);
    mrn_terrain_free(state->terrain);
    state->terrain = terrain;
    measure_around(document, document->position);
    keep_budget(document);
}

int mrn_document_get_position(const MrnDocument *document)
{
    return document->position;
}

int mrn_document_get_n_steps(const MrnDocument *document)
{
    return (int)document->states->len - 1;
}

int mrn_document_get_oldest(const MrnDocument *document)
{
    return document->oldest;
}

const char *mrn_document_get_label(const MrnDocument *document, int step)
{
    return state_at(document, step)->label;
}

void mrn_document_jump(MrnDocument *document, int position)
{
    const MrnTerrain *left = mrn_document_get_terrain(document);
    document->position = CLAMP(position, document->oldest, mrn_document_get_n_steps(document));
    State *state = state_at(document, document->position);
    if (!state->is_stripped)
        return;
    mrn_cache_restore(state->terrain, left);
    state->is_stripped = false;
    measure_around(document, document->position);
}

char *mrn_document_dup_script(const MrnDocument *document)
{
    GString *script = g_string_new(NULL);
    for (int step = 1; step <= document->position; step++)
        g_string_append_printf(script, "%s\n", state_at(document, step)->script);
    return g_string_free(script, FALSE);
}

void mrn_document_set_budget(MrnDocument *document, uint64_t bytes)
{
    document->budget = bytes;
    keep_budget(document);
}

uint64_t mrn_document_get_revision(const MrnDocument *document)
{
    return state_at(document, document->position)->revision;
}

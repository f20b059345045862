#include "ops/script.h"

#include "base/memory.h"
#include "io/files/text.h"
#include "ops/live/evaluate.h"

#include <string.h>

/* The part of the progress. */
#define BEFORE_LIVE_LAYERS 0.4

/* Lines are kept as text, which is a hundredth of the size of an operation, and read again to be run. */
typedef struct {
    const char *text, *source;
    int number;
} Line;

struct MrnScript {
    GArray *lines;
    GStringChunk *texts;
    bool uses_history, adds_live_layers;
};

MrnScript *mrn_script_new(void)
{
    MrnScript *script = g_new0(MrnScript, 1);
    script->lines = g_array_new(FALSE, FALSE, sizeof(Line));
    script->texts = g_string_chunk_new(4096);
    return script;
}

void mrn_script_free(MrnScript *script)
{
    if (!script)
        return;
    g_array_unref(script->lines);
    g_string_chunk_free(script->texts);
    g_free(script);
}

static bool fail_at(const Line *line, GError **error)
{
    if (line->source)
        g_prefix_error(error, "%s:%d: ", line->source, line->number);
    return false;
}

/* Takes off what a spreadsheet puts around a row: empty cells, and quotes. */
static char *unwrap(char *text)
{
    size_t length = strlen(text = g_strchug(text));
    while (length > 0 && strchr(" \t\r;", text[length - 1]))
        text[--length] = '\0';
    if (length < 2 || text[0] != '"' || text[length - 1] != '"')
        return text;
    text[length - 1] = '\0';
    char *to = text;
    for (const char *from = text + 1; *from; from++) {
        from += from[0] == '"' && from[1] == '"';
        *to++ = *from;
    }
    *to = '\0';
    return g_strchug(text);
}

static bool add_line(MrnScript *script, Line line, GError **error)
{
    if (script->lines->len == MRN_MAX_SCRIPT_OPERATIONS)
        return mrn_fail(error, MRN_ERROR_LIMIT, _("a script is limited to %d operations"),
                        MRN_MAX_SCRIPT_OPERATIONS);
    g_autoptr(MrnOperation) operation = mrn_operation_parse(line.text, error);
    if (!operation)
        return false;
    const MrnOperationType *type = mrn_operation_get_type(operation);
    if (!mrn_operation_check_complete(operation, error)) {
        g_prefix_error(error, "%s: ", type->name);
        return false;
    }
    script->adds_live_layers |= mrn_operation_has(operation, "layer");
    script->uses_history |= type->history_steps != 0;
    line.text = g_string_chunk_insert(script->texts, line.text);
    g_array_append_val(script->lines, line);
    return true;
}

bool mrn_script_add_text(MrnScript *script, const char *text, const char *name, GError **error)
{
    Line line = {.source = name ? g_string_chunk_insert(script->texts, name) : NULL};
    while (*text) {
        size_t length = strcspn(text, "\n");
        g_autofree char *copy = g_strndup(text, length);
        text += length + (text[length] == '\n');
        line.text = unwrap(copy);
        line.number++;
        if (*line.text && *line.text != '#' && !add_line(script, line, error))
            return fail_at(&line, error);
    }
    return true;
}

bool mrn_script_add_file(MrnScript *script, const char *path, GError **error)
{
    g_autofree char *text = mrn_text_read_file(path, MRN_MAX_SCRIPT_BYTES, error);
    return text && mrn_script_add_text(script, text, path, error);
}

bool mrn_script_is_empty(const MrnScript *script)
{
    return script->lines->len == 0;
}

/* On `document` if there is one, else on `terrain`. */
static bool run_lines(const MrnScript *script, MrnDocument *document, MrnTerrain *terrain,
                      MrnProgress *progress, GError **error)
{
    double count = script->lines->len;
    for (guint index = 0; index < script->lines->len; index++) {
        const Line *line = &g_array_index(script->lines, Line, index);
        MrnProgress part = mrn_progress_part(progress, index / count, (index + 1) / count);
        g_autoptr(MrnOperation) operation = mrn_operation_parse(line->text, NULL);
        if (!(document ? mrn_operation_run(operation, document, &part, error)
                       : mrn_operation_apply(operation, terrain, &part, error)))
            return fail_at(line, error);
    }
    return true;
}

static bool edit(const MrnScript *script, MrnTerrain **terrain, MrnProgress *progress, GError **error)
{
    if (!script->uses_history)
        return run_lines(script, NULL, *terrain, progress, error);
    g_autoptr(MrnDocument) document = mrn_document_new(*terrain);
    mrn_document_set_budget(document, MAX(MRN_DEFAULT_UNDO_BYTES, mrn_memory_available() / 2));
    bool done = run_lines(script, document, NULL, progress, error);
    *terrain = mrn_terrain_copy(mrn_document_get_terrain(document));
    return done;
}

bool mrn_script_apply(const MrnScript *script, MrnTerrain **terrain, MrnProgress *progress, GError **error)
{
    bool is_live = script->adds_live_layers;
    for (int index = 0; index < (*terrain)->n_layers; index++)
        is_live |= (*terrain)->layers[index].kind == MRN_LAYER_LIVE;
    double share = is_live ? BEFORE_LIVE_LAYERS : 1.0;
    MrnProgress editing = mrn_progress_part(progress, 0.0, share),
                settling = mrn_progress_part(progress, share, 1.0);
    return edit(script, terrain, &editing, error) && mrn_live_settle(*terrain, &settling, error);
}

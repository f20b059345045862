/* After the heading, each line has a CRC-32, a length in bytes, and a name escaped as in a URI. */
#include "io/export/leftovers/manifest.h"

#include "io/files/text.h"

#include <string.h>

#define HEADING                                                                                              \
    "Moraine wrote these files. Its next export here removes those it no longer needs, unless changed.\n"
#define MOST_BYTES ((size_t)256 << 20)

static bool stays_in_folder(const char *name)
{
    g_auto(GStrv) parts = g_strsplit(name, G_DIR_SEPARATOR_S, -1);
    for (char **part = parts; *part; part++)
        if (**part == '\0' || g_str_equal(*part, ".") || g_str_equal(*part, ".."))
            return false;
    return parts[0] != NULL;
}

static void parse_line(GHashTable *entries, const char *line)
{
    g_auto(GStrv) words = g_strsplit(line, " ", 3);
    guint64 checksum = 0, bytes = 0;
    if (g_strv_length(words) != 3 ||
        !g_ascii_string_to_unsigned(words[0], 16, 0, UINT32_MAX, &checksum, NULL) ||
        !g_ascii_string_to_unsigned(words[1], 10, 0, UINT64_MAX, &bytes, NULL))
        return;
    g_autofree char *name = g_uri_unescape_string(words[2], NULL);
    MrnManifestEntry entry = {.bytes = bytes, .checksum = (uint32_t)checksum};
    if (name && stays_in_folder(name))
        g_hash_table_insert(entries, g_steal_pointer(&name), g_memdup2(&entry, sizeof entry));
}

GHashTable *mrn_manifest_read(const char *path)
{
    g_autofree char *text =
        g_file_test(path, G_FILE_TEST_IS_REGULAR) ? mrn_text_read_file(path, MOST_BYTES, NULL) : NULL;
    if (!text || !g_str_has_prefix(text, HEADING))
        return NULL;
    GHashTable *entries = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    for (char *line = text + strlen(HEADING), *end = NULL; (end = strchr(line, '\n')); line = end + 1) {
        *end = '\0';
        parse_line(entries, line);
    }
    return entries;
}

static int compare_names(const void *a, const void *b)
{
    return strcmp(a, b);
}

bool mrn_manifest_write(MrnOutputSet *set, const char *path, GHashTable *outputs, GError **error)
{
    g_autoptr(GString) text = g_string_new(HEADING);
    g_autoptr(GList) names = g_list_sort(g_hash_table_get_keys(outputs), compare_names);
    for (const GList *name = names; name; name = name->next) {
        MrnOutput *output = g_hash_table_lookup(outputs, name->data);
        if (!mrn_output_close(output, error))
            return false;
        /* Read back, since libraries write some files themselves. */
        g_autoptr(MrnSource) source = mrn_source_open(mrn_output_get_temporary_path(output), NULL);
        uint32_t checksum = 0;
        if (!source || !mrn_source_checksum(source, &checksum, NULL))
            continue;
        g_string_append_printf(text, "%08x %" G_GUINT64_FORMAT " ", checksum, source->size);
        g_string_append_c(g_string_append_uri_escaped(text, name->data, G_DIR_SEPARATOR_S, FALSE), '\n');
    }
    return mrn_output_set_add_bytes(set, path, text->str, text->len, error);
}

bool mrn_manifest_entry_matches(const MrnManifestEntry *entry, const char *path)
{
    g_autoptr(MrnSource) source = mrn_source_open(path, NULL);
    uint32_t checksum = 0;
    return source && source->size == entry->bytes && mrn_source_checksum(source, &checksum, NULL) &&
           checksum == entry->checksum;
}

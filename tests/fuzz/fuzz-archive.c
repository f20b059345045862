/* The names in an archive, which choose its terrain and place web tiles. Each line of the input is one. */
#include "fuzz/decode.h"
#include "fuzz/fuzz.h"
#include "support/samples.h"

#include <archive.h>
#include <archive_entry.h>

#define MOST_NAMES 8

void fuzz_input(GBytes *input)
{
    g_autofree char *text = g_strndup(g_bytes_get_data(input, NULL) ?: "", MIN(g_bytes_get_size(input), 400));
    g_auto(GStrv) names = g_strsplit(text, "\n", MOST_NAMES);
    g_autoptr(GBytes) picture = samples_pgm(4, 4, 255, false);
    static char bytes[65536];
    size_t size = 0;
    struct archive *archive = archive_write_new();
    archive_write_set_format_gnutar(archive);
    archive_write_open_memory(archive, bytes, sizeof bytes, &size);
    for (char **name = names; *name; name++) {
        struct archive_entry *entry = archive_entry_new();
        archive_entry_set_pathname(entry, *name);
        archive_entry_set_size(entry, (la_int64_t)g_bytes_get_size(picture));
        archive_entry_set_filetype(entry, AE_IFREG);
        if (**name && archive_write_header(archive, entry) >= ARCHIVE_WARN)
            archive_write_data(archive, g_bytes_get_data(picture, NULL), g_bytes_get_size(picture));
        archive_entry_free(entry);
    }
    archive_write_free(archive);
    g_autoptr(GBytes) tar = g_bytes_new(bytes, size);
    /* As a preview, so that tiles far apart cost little. */
    fuzz_decode("a.tar", tar, mrn_decode, &(MrnImportOptions){.most_samples = 10000});
}

void fuzz_make_seeds(GPtrArray *seeds)
{
    static const char *const texts[] = {"3/1/2.png\n3/2/2.png\n2/0/0.png\ntilemapresource.xml",
                                        "a/t_x0_y0.pgm\na/t_x1_y0.pgm\npreview.png",
                                        "height.tif\nb.tif\nb.hdr\nc_num.tif\n.d.tif"};
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++)
        g_ptr_array_add(seeds, g_bytes_new_static(texts[i], strlen(texts[i])));
}

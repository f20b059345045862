/* The 3D Manufacturing Format: XML in a ZIP archive. The archive is written here because the model is
 * streamed and must do without ZIP64 fields and data descriptors, which not every slicer reads. */
#include "io/export/meshes/mesh-file.h"
#include "io/export/meshes/records.h"

#define ZLIB_CONST
#include <zlib.h>

#define LOCAL_SIGNATURE 0x04034b50
#define CENTRAL_SIGNATURE 0x02014b50
#define END_SIGNATURE 0x06054b50
#define ZIP_VERSION 20
#define METHOD_DEFLATE 8
/* 1 January 1980, so that equal meshes give equal files. */
#define DOS_TIME 0x00210000
#define LOCAL_HEADER_BYTES 30
#define CENTRAL_HEADER_BYTES 46
#define END_BYTES 22
#define COMPRESSION_LEVEL 2

#define XML_START "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
#define MODEL_PATH "3D/3dmodel.model"

typedef struct {
    const char *name;
    MrnOutput *output;
    z_stream stream;
    uint32_t offset, checksum;
    uint64_t size, packed_size;
} Member;

typedef struct {
    const MrnMeshFile *file;
    int places[3];
} Model;

static bool pack(Member *member, const void *bytes, size_t size, int flush, GError **error)
{
    member->checksum = size ? (uint32_t)crc32_z(member->checksum, bytes, size) : member->checksum;
    member->size += size;
    member->stream.next_in = bytes;
    member->stream.avail_in = (uInt)size;
    do {
        Bytef packed[16384];
        member->stream.next_out = packed;
        member->stream.avail_out = sizeof packed;
        deflate(&member->stream, flush);
        size_t length = sizeof packed - member->stream.avail_out;
        member->packed_size += length;
        if (!mrn_output_write(member->output, packed, length, error))
            return false;
    } while (member->stream.avail_out == 0);
    return true;
}

static bool send_to_member(void *member, const void *bytes, size_t size, GError **error)
{
    return pack(member, bytes, size, Z_NO_FLUSH, error);
}

/* The fields that both of a member's headers have. Pairs of 16-bit fields are written as one number. */
static char *put_shared_fields(char *out, const Member *member)
{
    out = mrn_put_u32(out, ZIP_VERSION);
    *out++ = METHOD_DEFLATE;
    *out++ = 0;
    out = mrn_put_u32(mrn_put_u32(out, DOS_TIME), member->checksum);
    out = mrn_put_u32(mrn_put_u32(out, (uint32_t)member->packed_size), (uint32_t)member->size);
    return mrn_put_u32(out, (uint32_t)strlen(member->name));
}

static bool write_member(Member *member, const char *text, const MrnRecords *runs, size_t n_runs,
                         const Model *model, MrnProgress *progress, GError **error)
{
    MrnOutput *output = member->output;
    char header[LOCAL_HEADER_BYTES] = {0};
    member->offset = (uint32_t)mrn_output_get_size(output);
    if (deflateInit2(&member->stream, COMPRESSION_LEVEL, Z_DEFLATED, -MAX_WBITS, 8, Z_DEFAULT_STRATEGY) !=
        Z_OK)
        return mrn_fail(error, MRN_ERROR_LIMIT, _("%s: not enough memory"), mrn_output_get_path(output));
    bool written = mrn_output_write(output, header, sizeof header, error) &&
                   mrn_output_write(output, member->name, strlen(member->name), error) &&
                   send_to_member(member, text, strlen(text), error) &&
                   mrn_records_send(send_to_member, member, runs, n_runs, model, progress, error) &&
                   pack(member, NULL, 0, Z_FINISH, error);
    deflateEnd(&member->stream);
    put_shared_fields(mrn_put_u32(header, LOCAL_SIGNATURE), member);
    return written && mrn_output_write_at(output, member->offset, header, sizeof header, error);
}

static bool write_directory(MrnOutput *output, const Member *members, uint32_t count, GError **error)
{
    uint32_t start = (uint32_t)mrn_output_get_size(output);
    for (const Member *member = members; member < members + count; member++) {
        char header[CENTRAL_HEADER_BYTES] = {0};
        *mrn_put_u32(header, CENTRAL_SIGNATURE) = ZIP_VERSION;
        put_shared_fields(header + 6, member);
        mrn_put_u32(header + CENTRAL_HEADER_BYTES - 4, member->offset);
        if (!mrn_output_write(output, header, sizeof header, error) ||
            !mrn_output_write(output, member->name, strlen(member->name), error))
            return false;
    }
    char end[END_BYTES] = {0};
    char *out = mrn_put_u32(mrn_put_u32(mrn_put_u32(end, END_SIGNATURE), 0), count << 16 | count);
    mrn_put_u32(mrn_put_u32(out, (uint32_t)mrn_output_get_size(output) - start), start);
    return mrn_output_write(output, end, sizeof end, error);
}

static char *encode_vertices(size_t first, size_t count, char *out, const void *data)
{
    const Model *model = data;
    for (size_t i = first; i < first + count; i++) {
        double position[3];
        mrn_placement_apply(&model->file->placement, mrn_mesh_get_vertex(model->file->mesh, i), position);
        out = mrn_put_decimal(mrn_put_text(out, "<vertex x=\""), position[0], model->places[0]);
        out = mrn_put_decimal(mrn_put_text(out, "\" y=\""), position[1], model->places[1]);
        out = mrn_put_decimal(mrn_put_text(out, "\" z=\""), position[2], model->places[2]);
        out = mrn_put_text(out, "\"/>\n");
    }
    return out;
}

static char *encode_triangles(size_t first, size_t count, char *out, const void *data)
{
    const Model *model = data;
    for (size_t i = first; i < first + count; i++) {
        MrnTriangle triangle = mrn_mesh_get_triangle(model->file->mesh, i);
        out = mrn_put_integer(mrn_put_text(out, "<triangle v1=\""), triangle.corners[0]);
        out = mrn_put_integer(mrn_put_text(out, "\" v2=\""), triangle.corners[1]);
        out = mrn_put_integer(mrn_put_text(out, "\" v3=\""), triangle.corners[2]);
        out = mrn_put_text(out, "\"/>\n");
    }
    return out;
}

static char *encode_middle(size_t first, size_t count, char *out, const void *data)
{
    return mrn_put_text(out, "</vertices>\n<triangles>\n");
}

static char *encode_end(size_t first, size_t count, char *out, const void *data)
{
    return mrn_put_text(
        out, "</triangles>\n</mesh></object></resources>\n<build><item objectid=\"1\"/></build>\n</model>\n");
}

uint64_t mrn_3mf_model_bytes(uint64_t vertices, uint64_t triangles)
{
    /* A coordinate has nine significant digits and a sign, a point and an exponent at most. */
    return vertices * (25 + 3 * 15) + triangles * (30 + 3 * 8) + 1024;
}

bool mrn_3mf_write(const MrnMeshFile *file, MrnOutput *output, MrnProgress *progress, GError **error)
{
    static const char types[] =
        XML_START "<Types xmlns=\"http://schemas.openxmlformats.org/package/2006/content-types\">"
                  "<Default Extension=\"rels\" "
                  "ContentType=\"application/vnd.openxmlformats-package.relationships+xml\"/>"
                  "<Default Extension=\"model\" "
                  "ContentType=\"application/vnd.ms-package.3dmanufacturing-3dmodel+xml\"/>"
                  "</Types>\n";
    static const char relationships[] =
        XML_START "<Relationships xmlns=\"http://schemas.openxmlformats.org/package/2006/relationships\">"
                  "<Relationship Target=\"/" MODEL_PATH "\" Id=\"model\" "
                  "Type=\"http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel\"/></Relationships>\n";
    /* The format has a type for open surfaces too, but slicers refuse files with it. */
    g_autofree char *start = g_markup_printf_escaped(
        XML_START "<model unit=\"millimeter\" xml:lang=\"en-US\" "
                  "xmlns=\"http://schemas.microsoft.com/3dmanufacturing/core/2015/02\">\n"
                  "<metadata name=\"Application\">Moraine " MRN_VERSION "</metadata>\n"
                  "<resources><object id=\"1\" name=\"%s\" type=\"model\"><mesh>\n<vertices>\n",
        file->name);

    Model model = {file};
    mrn_mesh_file_find_places(file, model.places);
    MrnRecords runs[] = {
        {file->mesh->n_vertices, 32 + 3 * MRN_MAX_DECIMAL_BYTES, encode_vertices},
        {1, 128, encode_middle},
        {file->mesh->n_triangles, 32 + 3 * MRN_MAX_INTEGER_BYTES, encode_triangles},
        {1, 128, encode_end},
    };
    Member members[] = {{"[Content_Types].xml", output}, {"_rels/.rels", output}, {MODEL_PATH, output}};
    return write_member(&members[0], types, NULL, 0, NULL, NULL, error) &&
           write_member(&members[1], relationships, NULL, 0, NULL, NULL, error) &&
           write_member(&members[2], start, runs, G_N_ELEMENTS(runs), &model, progress, error) &&
           write_directory(output, members, G_N_ELEMENTS(members), error);
}

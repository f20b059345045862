#include "io/project/record.h"

#include <errno.h>
#include <libdeflate.h>
#include <string.h>

/* The settings of 256 splines of 4096 points fit. */
#define MAX_RECORD_BYTES (128u << 20)

static bool put(MrnRecordWriter *writer, const void *bytes, size_t size, GError **error)
{
    writer->size += size;
    return size == 0 || writer->write(writer->sink, bytes, size, error);
}

static bool put_summed(MrnRecordWriter *writer, const void *bytes, size_t size, GError **error)
{
    if (size > 0)
        writer->checksum = libdeflate_crc32(writer->checksum, bytes, size);
    return put(writer, bytes, size, error);
}

bool mrn_record_write_start(MrnRecordWriter *writer, const char *signature, GError **error)
{
    uint8_t version[4];
    mrn_put_number(version, MRN_FORMAT_VERSION);
    return put_summed(writer, signature, MRN_SIGNATURE_SIZE, error) && put_summed(writer, version, 4, error);
}

bool mrn_record_write(MrnRecordWriter *writer, const char *kind, const void *bytes, size_t size,
                      GError **error)
{
    g_assert(size <= MAX_RECORD_BYTES);
    uint8_t number[4];
    mrn_put_number(number, (uint32_t)size);
    if (!put_summed(writer, kind, 4, error) || !put_summed(writer, number, 4, error) ||
        !put_summed(writer, bytes, size, error))
        return false;
    mrn_put_number(number, writer->checksum);
    return put(writer, number, 4, error);
}

static bool take(MrnRecordReader *reader, void *bytes, size_t size, GError **error)
{
    if (fread(bytes, 1, size, reader->file) == size)
        return true;
    if (ferror(reader->file))
        return mrn_fail(error, MRN_ERROR_IO, "%s", g_strerror(errno));
    return mrn_fail(error, MRN_ERROR_DAMAGED, _("the project is cut off or damaged"));
}

static bool take_summed(MrnRecordReader *reader, void *bytes, size_t size, GError **error)
{
    if (!take(reader, bytes, size, error))
        return false;
    reader->checksum = libdeflate_crc32(reader->checksum, bytes, size);
    return true;
}

bool mrn_record_refuse(GError **error, const char *what)
{
    /* Translators: %s is the name of a part of the file, such as "checksum". */
    return mrn_fail(error, MRN_ERROR_DAMAGED, _("the project is damaged (%s)"), what);
}

bool mrn_record_read_start(MrnRecordReader *reader, const char *signature, GError **error)
{
    uint8_t start[MRN_SIGNATURE_SIZE + 4];
    if (!take_summed(reader, start, sizeof start, error))
        return false;
    uint32_t version = mrn_take_number(start + MRN_SIGNATURE_SIZE);
    if (memcmp(start, signature, MRN_SIGNATURE_SIZE) != 0 || version == 0)
        return mrn_record_refuse(error, "signature");
    if (version > MRN_FORMAT_VERSION)
        return mrn_fail(error, MRN_ERROR_UNSUPPORTED,
                        _("a newer version of Moraine wrote this (format %u; this version reads up to %d)"),
                        version, MRN_FORMAT_VERSION);
    return true;
}

bool mrn_record_read(MrnRecordReader *reader, MrnRecord *record, GError **error)
{
    uint8_t number[4];
    mrn_record_clear(record);
    if (!take_summed(reader, record->kind, 4, error) || !take_summed(reader, number, 4, error))
        return false;
    record->size = mrn_take_number(number);
    record->bytes = record->size <= MAX_RECORD_BYTES ? g_try_malloc(record->size + 1) : NULL;
    if (!record->bytes)
        return mrn_record_refuse(error, "length");
    record->bytes[record->size] = 0;
    if (!take_summed(reader, record->bytes, record->size, error) || !take(reader, number, 4, error))
        return false;
#ifdef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION
    /* A fuzzer would never get past the checksums. */
    return true;
#else
    return mrn_take_number(number) == reader->checksum || mrn_record_refuse(error, "checksum");
#endif
}

void mrn_record_clear(MrnRecord *record)
{
    g_free(record->bytes);
    *record = (MrnRecord){0};
}

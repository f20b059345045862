/* The checksummed records that projects and journals are made of; see docs/project-format.md. */
#pragma once

#include "base/error.h"

#include <stdint.h>
#include <stdio.h>

#define MRN_SIGNATURE_SIZE 8
#define MRN_FORMAT_VERSION 1

typedef bool (*MrnSinkFunc)(void *sink, const void *bytes, size_t size, GError **error);

typedef struct {
    MrnSinkFunc write;
    void *sink;
    uint32_t checksum; /* of all so far */
    uint64_t size;
} MrnRecordWriter;

/* Each record's kind is four letters. */
bool mrn_record_write_start(MrnRecordWriter *writer, const char *signature, GError **error);
bool mrn_record_write(MrnRecordWriter *writer, const char *kind, const void *bytes, size_t size,
                      GError **error);

typedef struct {
    FILE *file;
    uint32_t checksum;
} MrnRecordReader;

typedef struct {
    char kind[5];
    uint8_t *bytes; /* followed by a zero */
    size_t size;
} MrnRecord;

/* Errors do not name the file. */
bool mrn_record_read_start(MrnRecordReader *reader, const char *signature, GError **error);
/* Replaces `record` by the next one. */
bool mrn_record_read(MrnRecordReader *reader, MrnRecord *record, GError **error);

void mrn_record_clear(MrnRecord *record);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(MrnRecord, mrn_record_clear)

static inline bool mrn_record_is(const MrnRecord *record, const char *kind)
{
    return g_str_equal(record->kind, kind);
}

/* Fails with "the file is damaged", for records that have the right checksum and make no sense. */
bool mrn_record_refuse(GError **error, const char *what);

static inline void mrn_put_number(uint8_t *bytes, uint32_t number)
{
    for (int i = 0; i < 4; i++)
        bytes[i] = (uint8_t)(number >> (8 * i));
}

static inline uint32_t mrn_take_number(const uint8_t *bytes)
{
    return bytes[0] | (uint32_t)bytes[1] << 8 | (uint32_t)bytes[2] << 16 | (uint32_t)bytes[3] << 24;
}

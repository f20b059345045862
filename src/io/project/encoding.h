/* Numbers as projects and journals spell them, and the errors for what makes no sense. */
#pragma once

#include "tiles/store/tile-file.h"

/* The settings of 256 splines of 4096 points fit. */
#define MRN_MAX_PIECE_BYTES (128u << 20)

static inline void mrn_put_number(GByteArray *bytes, uint32_t number)
{
    number = GUINT32_TO_LE(number);
    g_byte_array_append(bytes, (const uint8_t *)&number, sizeof number);
}

static inline void mrn_put_long(GByteArray *bytes, uint64_t number)
{
    mrn_put_number(bytes, (uint32_t)number);
    mrn_put_number(bytes, (uint32_t)(number >> 32));
}

static inline void mrn_put_extent(GByteArray *bytes, MrnExtent extent)
{
    mrn_put_long(bytes, extent.offset);
    mrn_put_number(bytes, extent.size);
    mrn_put_number(bytes, extent.checksum);
}

static inline uint32_t mrn_take_number(const uint8_t *bytes)
{
    return bytes[0] | (uint32_t)bytes[1] << 8 | (uint32_t)bytes[2] << 16 | (uint32_t)bytes[3] << 24;
}

static inline uint64_t mrn_take_long(const uint8_t *bytes)
{
    return mrn_take_number(bytes) | (uint64_t)mrn_take_number(bytes + 4) << 32;
}

static inline MrnExtent mrn_take_extent(const uint8_t *bytes)
{
    return (MrnExtent){mrn_take_long(bytes), mrn_take_number(bytes + 8), mrn_take_number(bytes + 12)};
}

static inline bool mrn_refuse_damaged(GError **error, const char *what)
{
    /* Translators: %s is the name of a part of the file, such as "checksum". */
    return mrn_fail(error, MRN_ERROR_DAMAGED, _("the project is damaged (%s)"), what);
}

static inline bool mrn_refuse_cut_off(GError **error)
{
    return mrn_fail(error, MRN_ERROR_DAMAGED, _("the project is cut off or damaged"));
}

static inline bool mrn_refuse_newer(GError **error, const char *what)
{
    g_autofree char *valid = g_utf8_make_valid(what, (gssize)strnlen(what, 64));
    return mrn_fail(error, MRN_ERROR_UNSUPPORTED,
                    _("a newer version of Moraine wrote this, and this version does not know “%s”"), valid);
}

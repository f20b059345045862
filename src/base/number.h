/* Numbers as files, scripts and options spell them: with a decimal point in every locale. */
#pragma once

#include <glib.h>
#include <stdbool.h>

typedef struct {
    char text[G_ASCII_DTOSTR_BUF_SIZE];
} MrnNumberText;

/* The shortest text that reads back as the same double. Use as `mrn_number_text(x).text`. */
MrnNumberText mrn_number_text(double value);

/* Two such numbers with a separator between them, such as "2:3". */
char *mrn_numbers_dup_pair(double first, char separator, double second);

/* Reads finite numbers joined by any one of `separators`, such as "2:3" or "65x65". Returns how many
 * there were, or 0 if the text is anything else or holds more than `most`. */
int mrn_numbers_parse(const char *text, const char *separators, double *values, int most);

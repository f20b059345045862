/* Which of a file's bands holds the heights. `names` has one for each band, empty where it has none. */
#pragma once

#include "io/import/report.h"
#include "terrain/terrain.h"

/* The number from 1 of the band with that name in any letter case, or 0. */
int mrn_band_find_name(const char *const *names, const char *name);

/* The number of the band that --band names, or 0 with an error that lists them. */
int mrn_band_find(const char *const *names, const char *wanted, GError **error);

/* For bands that are not the colours of a picture: the one that --channel red, green or blue stands for, or
 * else the first; or `by_name`, the first that is called like a height. 0 with an error if there is no such
 * band. Says in the report which it is. */
int mrn_band_guess(const char *const *names, MrnChannel channel, bool by_name, MrnImportReport *report,
                   GError **error);

/* Lists the bands in the report, if there is a choice. `band` is the one read, or 0 for several together. */
void mrn_band_report(const char *const *names, int band, MrnImportReport *report);

/* A band as a person reads it: its number, and its name if it has one. */
char *mrn_band_dup_label(const char *const *names, int band);

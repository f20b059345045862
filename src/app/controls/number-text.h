/* Numbers as the window shows and reads them: in the user's locale, with their unit. */
#pragma once

#include "ops/parameter.h"

char *mrn_number_dup_shown(double value, MrnUnit unit);

/* Takes the locale's decimal mark or a point, and a unit after the number. Lengths may be in km, cm,
 * mm or ft. */
bool mrn_number_read_shown(const char *text, MrnUnit unit, double *value);

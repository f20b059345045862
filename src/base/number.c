#include "base/number.h"

#include <math.h>
#include <string.h>

MrnNumberText mrn_number_text(double value)
{
    static const char *const formats[] = {"%.15g", "%.16g", "%.17g"};
    MrnNumberText number;
    for (size_t i = 0; i < G_N_ELEMENTS(formats); i++) {
        g_ascii_formatd(number.text, sizeof number.text, formats[i], value);
        if (g_ascii_strtod(number.text, NULL) == value)
            break;
    }
    return number;
}

char *mrn_numbers_dup_pair(double first, char separator, double second)
{
    return g_strdup_printf("%s%c%s", mrn_number_text(first).text, separator, mrn_number_text(second).text);
}

int mrn_numbers_parse(const char *text, const char *separators, double *values, int most)
{
    for (int count = 0; count < most;) {
        text += strspn(text, " \t");
        /* Copied out, because strtod would read the size "0x5" as hexadecimal. */
        char digits[64];
        size_t length = strspn(text, "+-0123456789.eE");
        if (length == 0 || length >= sizeof digits)
            return 0;
        memcpy(digits, text, length);
        digits[length] = '\0';

        char *end = NULL;
        values[count] = g_ascii_strtod(digits, &end);
        if (*end != '\0' || !isfinite(values[count++]))
            return 0;
        text += length;
        text += strspn(text, " \t");
        if (*text == '\0')
            return count;
        if (!strchr(separators, *text++))
            return 0;
    }
    return 0;
}

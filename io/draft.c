#include "io/draft.h"

#include <inttypes.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void bw_draft_add(bw_draft *draft, const char *text, size_t length)
{
    draft->has_failed = draft->has_failed || !BW_RESERVE(draft->text, length + 1);
    if (draft->has_failed || !length)
        return;
    memcpy(draft->text.at + draft->text.count, text, length);
    draft->text.count += length;
}

void bw_draft_print(bw_draft *draft, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *text;
    const int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    draft->has_failed |= length < 0;
    if (length < 0)
        return;
    bw_draft_add(draft, text, (size_t)length);
    free(text);
}

void bw_draft_number(bw_draft *draft, double x)
{
    const char *sign = x < 0 ? "-" : "";
    const double size = fabs(x);
    uint64_t bits;
    memcpy(&bits, &size, sizeof bits);
    if (isinf(x))
        bw_draft_print(draft, "%soo", sign);
    else if (size == floor(size) && size <= 0x1p53)
        bw_draft_print(draft, "%s%" PRIu64, sign, (uint64_t)size);
    else
        bw_draft_print(draft, "%s#%016" PRIx64, sign, bits);
}

char *bw_draft_finish(bw_draft *draft)
{
    bw_draft_add(draft, "", 1);
    char *text = draft->has_failed ? NULL : draft->text.at;
    if (!text)
        free(draft->text.at);
    *draft = (bw_draft){0};
    return text;
}

#include "io/draft.h"

#include <inttypes.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/error.h"

/* For that many more bytes, and a NUL. */
static bool make_room(bw_draft *draft, size_t length)
{
    draft->is_too_long |= draft->limit && draft->text.count + length > draft->limit;
    draft->has_failed =
        draft->has_failed || draft->is_too_long || !BW_RESERVE(draft->text, length + 1);
    return !draft->has_failed;
}

void bw_draft_add(bw_draft *draft, const char *text, size_t length)
{
    if (!make_room(draft, length) || !length)
        return;
    memcpy(draft->text.at + draft->text.count, text, length);
    draft->text.count += length;
}

void bw_draft_print(bw_draft *draft, const char *format, ...)
{
    char piece[256];
    va_list arguments;
    va_start(arguments, format);
    const int length = vsnprintf(piece, sizeof piece, format, arguments);
    va_end(arguments);
    draft->has_failed |= length < 0;
    if ((size_t)length < sizeof piece) {
        bw_draft_add(draft, piece, (size_t)length);
    } else if (length >= 0 && make_room(draft, (size_t)length)) {
        va_start(arguments, format);
        vsnprintf(draft->text.at + draft->text.count, (size_t)length + 1, format, arguments);
        va_end(arguments);
        draft->text.count += (size_t)length;
    }
}

void bw_draft_number(bw_draft *draft, double x)
{
    const double size = fabs(x);
    uint64_t bits;
    memcpy(&bits, &size, sizeof bits);
    /* The caller may have set the processor to compare subnormals as zero. */
    const char *sign = signbit(x) && bits ? "-" : "";
    if (isinf(x))
        bw_draft_print(draft, "%soo", sign);
    else if (!bits || (size >= 1 && size == floor(size) && size <= 0x1p53))
        bw_draft_print(draft, "%s%" PRIu64, sign, (uint64_t)size);
    else
        bw_draft_print(draft, "%s#%016" PRIx64, sign, bits);
}

char *bw_draft_finish(bw_draft *draft)
{
    char *text = make_room(draft, 0) ? draft->text.at : NULL;
    if (text)
        text[draft->text.count] = '\0';
    else
        free(draft->text.at);
    *draft = (bw_draft){0};
    return text;
}

char *bw_draft_finish_model(bw_draft *draft, const char *name, bw_error *error)
{
    const bool is_too_long = draft->is_too_long;
    char *text = bw_draft_finish(draft);
    if (is_too_long)
        bw_fail_too_long(error, name);
    else if (!text)
        bw_fail_memory(error);
    return text;
}

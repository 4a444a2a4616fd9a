#include "io/text_buffer.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/error.h"

/* For that many more bytes, and a NUL. */
static bool make_room(bw_text_buffer *buffer, size_t length)
{
    buffer->is_too_long |= buffer->limit && buffer->text.count + length > buffer->limit;
    buffer->has_failed =
        buffer->has_failed || buffer->is_too_long || !BW_RESERVE(buffer->text, length + 1);
    return !buffer->has_failed;
}

void bw_text_buffer_add(bw_text_buffer *buffer, const char *text, size_t length)
{
    if (!make_room(buffer, length) || !length)
        return;
    memcpy(buffer->text.at + buffer->text.count, text, length);
    buffer->text.count += length;
}

void bw_text_buffer_print(bw_text_buffer *buffer, const char *format, ...)
{
    char piece[256];
    va_list arguments;
    va_start(arguments, format);
    const int length = vsnprintf(piece, sizeof piece, format, arguments);
    va_end(arguments);
    buffer->has_failed |= length < 0;
    if ((size_t)length < sizeof piece) {
        bw_text_buffer_add(buffer, piece, (size_t)length);
    } else if (length >= 0 && make_room(buffer, (size_t)length)) {
        va_start(arguments, format);
        vsnprintf(buffer->text.at + buffer->text.count, (size_t)length + 1, format, arguments);
        va_end(arguments);
        buffer->text.count += (size_t)length;
    }
}

char *bw_text_buffer_finish(bw_text_buffer *buffer)
{
    char *text = make_room(buffer, 0) ? buffer->text.at : NULL;
    if (text)
        text[buffer->text.count] = '\0';
    else
        free(buffer->text.at);
    *buffer = (bw_text_buffer){0};
    return text;
}

char *bw_text_buffer_finish_model(bw_text_buffer *buffer, const char *name, bw_error *error)
{
    const bool is_too_long = buffer->is_too_long;
    char *text = bw_text_buffer_finish(buffer);
    if (is_too_long)
        bw_fail_too_long(error, name);
    else if (!text)
        bw_fail_memory(error);
    return text;
}

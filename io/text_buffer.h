/* A text that grows. A failure is remembered, so that it is checked once, at the end. */
#ifndef BW_TEXT_BUFFER_H
#define BW_TEXT_BUFFER_H

#include "core/base/array.h"
#include "io/text.h"

typedef struct {
    BW_ARRAY(char) text;
    size_t limit; /* in bytes; 0 for none */
    bool has_failed, is_too_long;
} bw_text_buffer;

void bw_text_buffer_add(bw_text_buffer *buffer, const char *text, size_t length);
__attribute__((format(printf, 2, 3))) void bw_text_buffer_print(bw_text_buffer *buffer,
                                                                const char *format, ...);

/* Hands over the string and empties the buffer. NULL if it has failed. */
char *bw_text_buffer_finish(bw_text_buffer *buffer);

/* For a model's source. */
static inline bw_text_buffer bw_model_text_buffer(void)
{
    return (bw_text_buffer){.limit = BW_MAX_TEXT_BYTES};
}
/* As bw_text_buffer_finish, and says why it has failed. */
char *bw_text_buffer_finish_model(bw_text_buffer *buffer, const char *name, bw_error *error);

#endif

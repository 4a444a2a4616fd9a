/* A text that grows. A failure is remembered, so that it is checked once, at the end. */
#ifndef BW_DRAFT_H
#define BW_DRAFT_H

#include "core/array.h"
#include "io/text.h"

typedef struct {
    BW_ARRAY(char) text;
    size_t limit; /* in bytes; 0 for none */
    bool has_failed, is_too_long;
} bw_draft;

void bw_draft_add(bw_draft *draft, const char *text, size_t length);
__attribute__((format(printf, 2, 3))) void bw_draft_print(bw_draft *draft, const char *format, ...);
/* Exactly this double, in Minibex. It must not be NaN. */
void bw_draft_number(bw_draft *draft, double x);

/* Hands over the string and empties the draft. NULL if it has failed. */
char *bw_draft_finish(bw_draft *draft);

/* For a model's source. */
static inline bw_draft bw_model_draft(void) { return (bw_draft){.limit = BW_MAX_TEXT_BYTES}; }
/* As bw_draft_finish, and says why it has failed. */
char *bw_draft_finish_model(bw_draft *draft, const char *name, bw_error *error);

#endif

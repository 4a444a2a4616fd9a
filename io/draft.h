/* A text that grows. A failure is remembered, so that it is checked once, at the end. */
#ifndef BW_DRAFT_H
#define BW_DRAFT_H

#include "core/array.h"

typedef struct {
    BW_ARRAY(char) text;
    bool has_failed;
} bw_draft;

void bw_draft_add(bw_draft *draft, const char *text, size_t length);
__attribute__((format(printf, 2, 3))) void bw_draft_print(bw_draft *draft, const char *format, ...);
/* Exactly this double, in Minibex. It must not be NaN. */
void bw_draft_number(bw_draft *draft, double x);

/* Hands over the string and empties the draft. NULL if memory ran out. */
char *bw_draft_finish(bw_draft *draft);

#endif
